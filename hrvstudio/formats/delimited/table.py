"""Splitting text into named columns of cells. Nothing here knows what the numbers mean."""

import csv
import math
import re
import statistics
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hrvstudio.formats.delimited import numbers
from hrvstudio.model import FloatArray

_COMMENT_MARKS = ("#", "%", "//", "```")
_SAMPLE_LINES = 200
_ERROR_CELL = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)")
_HEADING = re.compile(r"\b(time|rr|ibi|interval|label|sample)", re.IGNORECASE)
_MOST_FOOTER_LINES = 30
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[;,]*', re.IGNORECASE)
_SUMMARY = re.compile(r"\W*(mean|average|median|total|sum|summe|count|min|max|sd|std|sdnn|rmssd|mittelwert)\b", re.I)
_UNITS = re.compile(r"(\W*\b(m?s|m?secs?|(milli)?seconds|bpm|[mu]v|samples|hh:mm:ss)\b)+\W*", re.IGNORECASE)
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
    def parsed(self) -> numbers.Parsed:
        return numbers.parse(self.cells)

    @property
    def values(self) -> FloatArray:
        """The cells as numbers, timestamps in seconds, and NaN for the rest."""
        return self.parsed.values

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
    footer: list[str] = field(default_factory=list)
    cut_line: str = ""
    """The last line, if the text stops in the middle of its number. It is not among the rows."""


def split_table(text: str, separator: str | None = None) -> Table:
    """The table in a text. It has no columns if no line holds numbers."""
    every_line = [line.strip(" \x1a\ufeff") for line in text.split("\n")]
    if declared := _SEPARATOR_LINE.fullmatch(every_line[0]):
        separator, every_line[0] = declared[1], ""
    comments = [line.lstrip("#%/` \t") for line in every_line if _is_comment(line)]
    kept = [number for number, line in enumerate(every_line, 1) if line.strip('\t,; "\xa0') and not _is_comment(line)]
    lines = [every_line[number - 1] for number in kept]
    separator = separator or _separator(lines[:_SAMPLE_LINES])
    sample = _split(lines[:_SAMPLE_LINES], separator)
    first = _first_row(sample)
    if first is None:
        return Table([], [], lines, comments)

    cut_line = lines.pop() if kept[-1] == len(every_line) and _stops_in_a_number(lines[first:][-50:], separator) else ""
    stop = _footer_start(lines, first, separator)
    body = lines[first:stop]
    rows = _split(body, separator)
    width = statistics.mode(map(len, rows[:_SAMPLE_LINES]))
    above = lines[:first] or [line.lstrip("#%/ ") for line in every_line[: kept[0] - 1] if line][-1:]
    headings = _headings(above[-1], separator, width) if above else []
    if not first and (len(headings) != width or any(len(heading.split()) > 2 for heading in headings)):
        headings = []
    if first > 1 and _UNITS.fullmatch(above[-1]) and (names := _headings(above[-2], separator, width)):
        headings = [f"{name} {unit}".strip() for name, unit in zip(names, headings + [""] * len(names), strict=False)]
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
    return Table(columns, kept[first:stop], lines[:first], comments, lines[stop:], cut_line)


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENT_MARKS) and not _ERROR_CELL.match(line)


def _is_damaged_row(headings: list[str], row: list[str]) -> bool:
    """Whether a line between the headings and the first whole row is a row too, so that its fault gets reported."""
    headed = len(headings) == len(row) and _HEADING.search(" ".join(headings)) and not _pattern(headings)
    valued = any(not cell.strip() or numbers.MISSING.fullmatch(cell) or re.search(r"\d[.,]?\d", cell) for cell in row)
    line = " ".join(row)
    return bool(
        headed
        and valued
        and not re.fullmatch(r"[\s-]*-[\s-]*", line)
        and not _UNITS.fullmatch(line)
        and not _HEADING.search(line)
    )


def _stops_in_a_number(lines: list[str], separator: str | None) -> bool:
    """Whether the last number has lost digits: decimals that all others have, or a power of ten."""
    cells = [row[-1].strip() for row in _split(lines, separator) if row]
    if len(cells) < 6 or not all(re.fullmatch(r"\d+([.,]\d*)?", cell) for cell in cells):
        return False
    *decimals, last_decimals = (len(cell.replace(",", ".").partition(".")[2]) for cell in cells)
    *values, last = numbers.parse(cells).values
    return (len(set(decimals)) == 1 and last_decimals < decimals[0] and len(cells) > 10) or bool(
        last < 0.15 * statistics.median(values) and last < 0.5 * min(values)
    )


def _footer_start(lines: list[str], first: int, separator: str | None) -> int:
    """Where the closing remarks and summaries begin."""
    usual = set(_pattern(_split([lines[first]], separator)[0]))
    stop = len(lines)
    while stop > max(first + 1, len(lines) - _MOST_FOOTER_LINES):
        line = lines[stop - 1]
        worded = re.match(r"\W*(?!nan|inf)[^\W\d]{3}|[-=_*]{3}", line, re.IGNORECASE)
        if not (_SUMMARY.match(line) or (worded and not usual <= set(_pattern(_split([line], separator)[0])))):
            break
        stop -= 1
    return stop


def _separator(lines: list[str]) -> str | None:
    """What most lines are divided by; None stands for spaces, and for a single column."""
    lines = [re.sub(r'"[^"]*"', lambda quoted: re.sub("[,;\t]", "", quoted[0]), line) for line in lines]
    rows = [line for line in lines if re.match(r'[\s"+.-]*\d', line)] or lines
    for separator in (";", "\t", "|", ","):
        divided = sum(separator in row for row in rows)
        # Under a line of headings, rows may leave out their empty last cells.
        if 2 * divided > len(rows) or (divided and separator in lines[0] and lines[0] not in rows):
            if separator == "," and _is_one_column(rows, lines):
                return None
            commas_are_decimal = separator == "," and all(
                _SECONDS_WITH_COMMA.fullmatch(row) or re.fullmatch(r"\d+,\d+( +\d+(,\d+)?)+", row) or "," not in row
                for row in rows
            )
            # Rows numbered 1, 2, 3 look the same, but no whole part repeats in them.
            numbered = len({row.partition(",")[0] for row in rows}) == len(rows) and " " not in rows[0]
            return None if commas_are_decimal and not numbered else separator
    return None


def _is_one_column(rows: list[str], lines: list[str]) -> bool:
    """Whether lines such as `812,5` are single numbers: under one heading, or rising as times do."""
    if not all(re.fullmatch(r"\d+(,\d+)?", row) for row in rows):
        return False
    if lines[0] not in rows and re.fullmatch(r"(?i)(rri?|nn|ibi)\b[^,]{0,16}", lines[lines.index(rows[0]) - 1]):
        return True
    wholes = [row.partition(",")[0] for row in rows]
    return len(set(wholes)) < len(rows) and bool((np.diff(numbers.parse(rows).values) > 0).all())


def _split(lines: list[str], separator: str | None) -> list[list[str]]:
    if separator is None:
        return [_quoted(line, None) if '"' in line else _spaced(line) for line in lines]
    return [_quoted(line, separator) if '"' in line else line.split(separator) for line in lines]


def _spaced(line: str) -> list[str]:
    """A unit, a date and its time, and digits grouped by a no-break space do not start a new cell."""
    cells = line.split()
    return [line] if len(cells) > 1 and numbers.ONE_VALUE.fullmatch(line) else cells


def _pattern(row: list[str]) -> tuple[int, ...]:
    return tuple(position for position, cell in enumerate(row) if not math.isnan(numbers.number(cell)))


def _quoted(line: str, separator: str | None) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    except csv.Error:
        return [line]


def _first_row(rows: list[list[str]]) -> int | None:
    """The first row with numbers where the rows below have theirs."""
    patterns = [_pattern(row) for row in rows]
    with_numbers = [pattern for pattern in patterns if pattern]
    if not with_numbers:
        return None
    usual = max(reversed(with_numbers), key=with_numbers.count)
    for position, (row, pattern) in enumerate(zip(rows, patterns, strict=True)):
        words = [cell for place, cell in enumerate(row) if place not in pattern and cell.strip()]
        if pattern == usual or (pattern and all(map(numbers.MISSING.fullmatch, words))):
            return position - (position > 1 and _is_damaged_row(rows[position - 2], rows[position - 1]))
    return None


def _headings(line: str, separator: str | None, width: int) -> list[str]:
    if separator is None and width == 1:
        return [line.strip('"\t ')]
    # A unit in brackets belongs to the word before it.
    cells = re.split(r"\s+(?![\s(\[])", line.strip()) if separator is None else _quoted(line, separator)
    return [cell.strip('"\t ') for cell in cells] if separator or len(cells) == width else []
