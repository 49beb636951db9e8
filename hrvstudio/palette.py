"""Colours that mean the same on screen and on paper. They build on Okabe and Ito's colour-blind safe set."""

from hrvstudio.model import BeatClass

SERIES_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f6bb3", "#8c6d31")
EXCLUDED_COLOR = "#8a949f"
BEAT_COLORS = {
    BeatClass.NORMAL: "#1f6fa8",
    BeatClass.SUPRAVENTRICULAR: "#009e73",
    BeatClass.VENTRICULAR: "#d55e00",
    BeatClass.FUSION: "#cc79a7",
    BeatClass.PACED: "#7f6bb3",
    BeatClass.UNKNOWN: "#b58a00",
}
_RHYTHM_COLORS = {
    "N": "#c5d9e8",
    "AFIB": "#e69f00",
    "AFL": "#f0e442",
    "SVTA": "#009e73",
    "AB": "#8fd6bd",
    "VT": "#d55e00",
    "VFL": "#8f2d00",
    "IVR": "#f0a587",
    "B": "#cc79a7",
    "T": "#8e3f6c",
    "J": "#7f6bb3",
    "NOD": "#7f6bb3",
    "P": "#4b3f80",
    "SBR": "#56b4e9",
    "BII": "#00558a",
}


def rhythm_color(label: str) -> str:
    """Related rhythms have related colours."""
    return _RHYTHM_COLORS.get(label, "#8c6d31")


def series_color(place: int) -> str:
    return SERIES_COLORS[place % len(SERIES_COLORS)]
