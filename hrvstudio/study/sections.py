"""What a part of a study found, as data. The report, the window and the output folder all read this."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

from hrvstudio.analysis.figures import Figure, Points

Cell = str | int | float | None


@dataclass(frozen=True, eq=False)
class RowPoints(Points):
    """Points that each stand for a row of the cohort, so that a click can open its recording."""

    _: KW_ONLY
    rows: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table, written whole as `<name>.csv`. The report may show only its first rows, so the telling ones lead."""

    name: str
    title: str
    columns: Sequence[str]
    """Lower-case names, as in the CSV."""
    rows: Sequence[Sequence[Cell]]
    _: KW_ONLY
    shown: Mapping[str, str] = field(default_factory=dict)
    """The columns that a reader sees, with their headings. If empty, the sheet is only a file."""
    caption: str = ""


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    _: KW_ONLY
    sentences: Sequence[str] = ()
    """What was done and what came out."""
    warnings: Sequence[str] = ()
    sheets: Sequence[Sheet] = ()
    figures: Sequence[Figure] = ()
    summary: Mapping[str, object] = field(default_factory=dict)
    """Entries for the top level of summary.json."""
