"""How the user wants reports, remembered between launches."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from PySide6.QtCore import QLocale

from hrvstudio.export.report.options import PAPERS, SECTIONS, ReportOptions
from hrvstudio.gui import settings

KINDS = ("PDF", "HTML")
# The territories with US Letter in the paper sizes of the Unicode CLDR.
_LETTER = {"BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE"}


@dataclass(frozen=True)
class Choices:
    paper: str
    kind: str
    left_out: tuple[str, ...]
    """Of the sections, so that one which is new to a version is shown."""
    anonymous: bool

    @classmethod
    def recall(cls) -> Choices:
        paper, kind = settings.get("report_paper", ""), settings.get("report_kind", "")
        saved: list[object] = settings.get("report_left_out", [])
        left_out = tuple(name for name in SECTIONS if name in saved)
        return cls(
            paper if paper in PAPERS else paper_of(QLocale()),
            kind if kind in KINDS else KINDS[0],
            left_out if len(left_out) < len(SECTIONS) else (),
            settings.get("report_anonymous", False),
        )

    def remember(self) -> None:
        for name, value in asdict(self).items():
            settings.put(f"report_{name}", value)

    @property
    def options(self) -> ReportOptions:
        return ReportOptions(self.paper, [name for name in SECTIONS if name not in self.left_out], self.anonymous)


def paper_of(locale: QLocale) -> str:
    return "Letter" if QLocale.territoryToCode(locale.territory()) in _LETTER else "A4"
