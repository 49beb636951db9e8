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
    color: labels
    for color, *labels in (
        ("#9dbdd6", "N"),
        ("#e69f00", "AFIB"),
        ("#f0e442", "AFL"),
        ("#009e73", "SVTA", "AB"),
        ("#d55e00", "VT", "VFL", "IVR"),
        ("#cc79a7", "B", "T"),
        ("#7f6bb3", "J", "NOD", "P"),
        ("#56b4e9", "SBR", "BII"),
    )
}


def rhythm_color(label: str) -> str:
    """Related rhythms share a colour."""
    return next((color for color, labels in _RHYTHM_COLORS.items() if label in labels), "#8c6d31")


def series_color(place: int) -> str:
    return SERIES_COLORS[place % len(SERIES_COLORS)]
