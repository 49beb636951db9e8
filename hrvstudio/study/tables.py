"""Tables of recordings, as people save them: named columns of text, and the numbers in them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.delimited.cells import read_table

_MISSING = {"na", "n/a", "n.a.", "nan", "null", "<na>", "#n/a", "#nv", "#div/0!", "#num!", "#value!", "#null!", "."}
_MISSING |= {"", "-", "--", "–", "—", "?", "unknown", "missing", "inf", "-inf"}
# A spreadsheet's ways to keep text as text: ="04015" and '04015. Our own CSV guards formulas with the second.
_GUARDED = re.compile(r"""="(.*)"|'([=+\-@\d].*)""")
_NUMBERS = {
    mark: re.compile(rf"[+-]?((\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?")
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    cells: Sequence[str]
    source: str
    """The name of its file."""

    @cached_property
    def key(self) -> str:
        return key_of(self.name)

    def take(self, rows: Iterable[int | None]) -> Column:
        return Column(self.name, ["" if row is None else self.cells[row] for row in rows], self.source)


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: Mapping[str, Column]
    """By key. One is `recording`."""

    def __len__(self) -> int:
        return len(self.columns["recording"].cells)

    def cells(self, key: str) -> Sequence[str]:
        """Empty ones, if there is no such column."""
        return self.columns[key].cells if key in self.columns else [""] * len(self)

    def row(self, number: int) -> tuple[str, ...]:
        return tuple(column.cells[number] for column in self.columns.values())


def key_of(name: str) -> str:
    """What the spellings of a heading share: `Heart failure` and `heart_failure`, `CHA₂DS₂-VASc` and `cha2ds2_vasc`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_") or name


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def read_recordings_table(path: Path) -> Table:
    """The columns under the row that has the heading `recording`. Titles above it are passed over."""
    if not path.exists() or path.is_dir():
        cause = "this is a folder" if path.exists() else "there is no such file"
        raise InputError(f"{path}: {cause}; give a table, as CSV or xlsx")
    rows = [[_plain(cell) for cell in row] for row in read_table(path)]
    if not rows:
        raise InputError(f"{path.name}: the table is empty; check the file")
    headed = [place for place, row in enumerate(rows[:50]) if "recording" in map(key_of, row)]
    if not headed:
        found = listed([cell for cell in max(rows[:10], key=lambda row: sum(map(bool, row))) if cell])
        raise InputError(
            f"{path.name}: no column is headed `recording` (found {found}); "
            "give that heading to the column of the recordings' names"
        )
    header = rows[headed[0]]
    body = [row for row in rows[headed[0] + 1 :] if row != header]
    if not body:
        raise InputError(f"{path.name}: there are no rows under the headings; check the file")
    columns: dict[str, Column] = {}
    for name, cells in zip(header, zip(*body, strict=True), strict=True):
        column = Column(name, cells, path.name)
        if name and columns.setdefault(column.key, column).cells != cells:
            raise InputError(f"{path.name}: two columns are headed {name!r}; rename one")
    return Table(path.name, columns)


def number(cell: str, marks: str = ".,") -> float | None:
    """The cell's number, by the first of these decimal marks with which it is one."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")
    for mark in marks:
        if _NUMBERS[mark].fullmatch(cell):
            return float(re.sub(rf"[^\d{mark}eE+-]", "", cell).replace(",", "."))
    return None


def decimal_mark(cells: Iterable[str]) -> str:
    """That of the first number that can be read one way only, as `0,5` can and `1,500` cannot. Empty if none can."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return ""


def listed(names: Iterable[str], most: int = 8) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names) if len(names) <= most else f"{', '.join(names[:most])} and {len(names) - most:,} more"


def _plain(cell: str) -> str:
    if cell.isascii() and not cell.startswith(("=", "'")) and "\n" not in cell:
        return cell
    cell = " ".join(re.sub("[\u200b\u200e\u200f\ufeff]", "", unicodedata.normalize("NFC", cell)).split())
    guarded = _GUARDED.fullmatch(cell)
    return (guarded[1] or guarded[2] or "") if guarded else cell
