"""Splitting text into named columns of cells. Nothing here knows what the numbers mean."""

import csv
import datetime
import math
import re
import statistics
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hrvstudio.model import FloatArray

_COMMENT_MARKS = ("#", "%", "//")
_SAMPLE_LINES = 200
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d.*")
_SECONDS_WITH_COMMA = re.compile(r"-?\d(,\d+)?")


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    """From 1."""
    heading: str
    cells: list[str]

    @property
    def title(self) -> str:
        return self.heading if any(map(str.isalpha, self.heading)) else str(self.number)

    @cached_property
    def values(self) -> FloatArray:
        """The cells as numbers, timestamps in seconds, and NaN for the rest."""
        try:
            values = np.array(self.cells, dtype=np.float64)
        except ValueError:
            values = np.array([_number(cell) for cell in self.cells])
        return np.where(np.abs(values) < 1e20, values, np.nan)

    @property
    def is_numeric(self) -> bool:
        return 2 * int(np.isfinite(self.values).sum()) >= len(self.cells)


@dataclass(frozen=True, eq=False)
class Table:
    columns: list[Column]
    line_numbers: list[int]
    """The line of the file that each row came from."""
    preamble: list[str]
    """The lines above the first row, apart from comments. The last may hold the headings."""
    comments: list[str]
    decimal_comma: bool = False


def split_table(text: str) -> Table:
    """The table in a text. It has no columns if no line holds numbers."""
    every_line = [line.strip(" \x1a") for line in text.split("\n")]
    comments = [line.lstrip("#%/ \t") for line in every_line if line.startswith(_COMMENT_MARKS)]
    numbers = [
        number
        for number, line in enumerate(every_line, 1)
        if line.strip("\t,;") and not line.startswith(_COMMENT_MARKS)
    ]
    lines = [every_line[number - 1] for number in numbers]
    separator = _separator(lines[:_SAMPLE_LINES])
    sample = _split(lines[:_SAMPLE_LINES], separator)
    first = _first_row(sample)
    if first is None:
        return Table([], [], lines, comments)

    body = lines[first:]
    decimal_comma = separator != "," and any(re.search(r"\d,\d", line) for line in body[:_SAMPLE_LINES])
    rows = _split([line.replace(",", ".") for line in body] if decimal_comma else body, separator)
    width = statistics.mode(map(len, rows[:_SAMPLE_LINES]))
    headings = _headings(lines[first - 1], separator, width) if first else []
    width = max(width, min(len(headings), max(map(len, rows[:_SAMPLE_LINES]))))
    if set(map(len, rows)) != {width}:
        # In a row with too many fields no cell can be trusted, so each shows the whole line.
        rows = [
            [f"{line} …"] * width if "".join(row[width:]).strip() else row + [""] * width
            for line, row in zip(body, rows, strict=True)
        ]
    cells = [[row[position] for row in rows] for position in range(width)]
    headings += [""] * width
    columns = [Column(position + 1, headings[position], column) for position, column in enumerate(cells) if any(column)]
    return Table(columns, numbers[first:], lines[:first], comments, decimal_comma)


def _separator(lines: list[str]) -> str | None:
    """What most lines are divided by; None stands for spaces, and for a single column."""
    rows = [line for line in lines if re.match(r'[\s"+.-]*\d', line)] or lines
    for separator in (";", "\t", ","):
        divided = sum(separator in row for row in rows)
        # Under a line of headings, rows may leave out their empty last cells.
        if 2 * divided > len(rows) or (divided and separator in lines[0] and lines[0] not in rows):
            commas_are_decimal = separator == "," and all(
                _SECONDS_WITH_COMMA.fullmatch(row) or re.fullmatch(r"\d+,\d+( +\d+(,\d+)?)+", row) or "," not in row
                for row in rows
            )
            # Rows numbered 1, 2, 3 look the same, but no whole part repeats in them.
            numbered = len({row.partition(",")[0] for row in rows}) == len(rows) and " " not in rows[0]
            return None if commas_are_decimal and not numbered else separator
    return None


def _split(lines: list[str], separator: str | None) -> list[list[str]]:
    return [_quoted(line, separator) if '"' in line else line.split(separator) for line in lines]


def _quoted(line: str, separator: str | None) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def _first_row(rows: list[list[str]]) -> int | None:
    """The first row with numbers where the rows below have theirs."""
    patterns = [tuple(i for i, cell in enumerate(row) if not math.isnan(_number(cell))) for row in rows]
    with_numbers = [pattern for pattern in patterns if pattern]
    if not with_numbers:
        return None
    usual = max(reversed(with_numbers), key=with_numbers.count)
    for position, (row, pattern) in enumerate(zip(rows, patterns, strict=True)):
        if pattern == usual or (pattern and len(pattern) == sum(bool(cell.strip()) for cell in row)):
            return position
    return None


def _headings(line: str, separator: str | None, width: int) -> list[str]:
    if separator is None and width == 1:
        return [line.strip('"\t ')]
    # A unit in brackets belongs to the word before it.
    cells = re.split(r"\s+(?![\s(\[])", line.strip()) if separator is None else _quoted(line, separator)
    return [cell.strip('"\t ') for cell in cells] if separator or len(cells) == width else []


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        pass
    cell = cell.strip()
    try:
        if _DATE_AND_TIME.fullmatch(cell):
            moment = datetime.datetime.fromisoformat(cell)
            return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp()
        hours, minutes, seconds = cell.split(":")
        return int(hours) * 3600 + int(minutes) * 60 + float(seconds)
    except (ValueError, OverflowError):
        return math.nan
