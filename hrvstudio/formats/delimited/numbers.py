"""Cells as numbers, in the ways that people and their programs spell them."""

import datetime
import math
import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from hrvstudio.model import FloatArray

DAY_S = 86400
MISSING = re.compile(r"\s*(n/?a|nan|null|-?inf(inity)?|#.*|-+)\s*", re.IGNORECASE)
ONE_VALUE = re.compile(r"[\d.,]+ m?s|\d+([\xa0\u202f]\d{3})+([.,]\d+)?|\d+[-./]\d+[-./]\d+ \d+:[\d:.,+Z-]+")
DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d.*")
# Whether the day or the month comes first cannot be told, so only the time of such a date is used.
_CLOCK = re.compile(r"\[?(?:\d+[./-]\d+[./-]\d+,? +)?(?:(\d{1,4}):)?(\d{1,4}):(\d\d(?:[.,]\d+)?) ?([ap]m)?\]?", re.I)
_UNIT = re.compile(r"(?<=\d) ?(ms|s)$")
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}\b)")
_GROUPED = {",": re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?"), ".": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d+)?")}


@dataclass(frozen=True, eq=False)
class Parsed:
    values: FloatArray
    note: str = ""
    """How commas and points were read, if not in the plain way."""
    unit: str = ""
    """The unit typed beside the numbers."""
    clock: bool = False
    """Whether the cells are timestamps or times of day, which become seconds."""


def parse(cells: list[str]) -> Parsed:
    """A column's numbers, with NaN for the cells that hold none."""
    mark = _thousands_mark([_plain(cell) for cell in cells[:2000]])
    if mark:
        cells = [plain.replace(mark, "") if _GROUPED[mark].fullmatch(plain := _plain(cell)) else cell for cell in cells]
    try:
        values = np.array(cells, dtype=np.float64)
    except ValueError:
        values = np.array([number(cell) for cell in cells])
    values = np.where(np.abs(values) < 1e20, values, np.nan)
    known = np.flatnonzero(np.isfinite(values))
    sample = [cells[row].strip() for row in known[:200]]
    clock = 2 * sum(":" in cell for cell in sample) > len(sample)
    if clock and values[known].max() <= DAY_S:
        values[known[1:]] += DAY_S * np.cumsum(np.diff(values[known]) < -DAY_S / 2)
    note = "commas were read as decimal marks" if any("," in cell for cell in sample) else ""
    if mark:
        note = f"{'commas' if mark == ',' else 'points'} were read as dividing thousands"
    units = {found[1] for cell in sample if (found := _UNIT.search(cell))}
    return Parsed(values, note, units.pop() if len(units) == 1 else "", clock)


def number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        cell = _plain(cell)
    try:
        if DATE_AND_TIME.fullmatch(cell):
            moment = datetime.datetime.fromisoformat(cell)
            return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp()
        if clock := _CLOCK.fullmatch(cell):
            hours = int(clock[1] or 0)
            if clock[4]:
                hours = hours % 12 + 12 * (clock[4].lower() == "pm")
            return hours * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
        for mark, grouped in _GROUPED.items():
            if grouped.fullmatch(cell) and cell.count(",") + cell.count(".") > 1:
                cell = cell.replace(mark, "")
                break
        return float(cell.replace(",", "."))
    except (ValueError, OverflowError):
        return math.nan


def _plain(cell: str) -> str:
    return _GROUPING_SPACE.sub("", _UNIT.sub("", unicodedata.normalize("NFKC", cell).strip().replace("−", "-")))


def _thousands_mark(cells: list[str]) -> str:
    """The mark in `1,012`, where the values around it, such as 987, show that it is no decimal mark."""
    for mark, grouped in _GROUPED.items():
        marked = [cell for cell in cells if mark in cell]
        if not marked or not all(map(grouped.fullmatch, marked)):
            continue
        small = [value for cell in cells if mark not in cell and math.isfinite(value := number(cell))]
        if any(cell.count(",") + cell.count(".") > 1 for cell in marked) or (
            small and np.median(small) >= 100 and max(small) < 1000 and min(map(number, marked)) < 10
        ):
            return mark
    return ""
