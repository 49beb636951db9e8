"""What a report holds, and on what paper."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from hrvstudio.errors import UsageError

PAPERS = ("A4", "Letter")
HTML_SUFFIXES = (".html", ".htm")
SUFFIXES = (".pdf", *HTML_SUFFIXES)
SECTIONS = {
    "summary": "Summary page",
    "details": "Recording in detail",
    "hourly": "Hourly table",
    "strips": "Pinned strips",
    "analyses": "Analyses",
    "comments": "Reviewer's comments",
    "methods": "Methods",
}


@dataclass(frozen=True)
class ReportOptions:
    paper: str = "A4"
    sections: Collection[str] = tuple(SECTIONS)
    """Keys of SECTIONS. In place of `analyses`, which is all of them, the names of some analyses."""
    anonymous: bool = False
    alias: str = ""
    """What an anonymous report calls the recording, if it is one of several."""

    def __post_init__(self) -> None:
        if self.paper not in PAPERS:
            raise UsageError(f"there is no paper {self.paper!r}; choose {' or '.join(PAPERS)}")
        if not self.sections:
            raise UsageError(f"a report needs a section; choose from {', '.join(SECTIONS)}")

    def shows_analysis(self, name: str) -> bool:
        return "analyses" in self.sections or name in self.sections

    def check_sections(self, analyses: Collection[str]) -> None:
        """Refuse a section that is neither one of SECTIONS nor one of these analyses."""
        known = [*SECTIONS, *analyses]
        for name in self.sections:
            if name not in known:
                raise UsageError(f"this report has no section {name!r}; choose from {', '.join(known)}")
