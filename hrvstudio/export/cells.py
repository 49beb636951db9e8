"""The one CSV dialect of every export: UTF-8, commas, full precision, text that stays text."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from numpy.typing import NDArray

from hrvstudio.export.files import write_whole

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]')
_ROWS_AT_ONCE = 5000


def cell(value: object) -> str:
    """A value as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        return repr(float(value)).removesuffix(".0") if math.isfinite(value) else ""
    text = str(value)
    if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def line(values: Iterable[object]) -> str:
    return ",".join(map(cell, values)) + "\n"


def column_lines(columns: Sequence[NDArray[Any]]) -> Iterator[str]:
    """The lines of columns of one length, some thousands at a time, so that memory stays bounded."""
    for first in range(0, len(columns[0]), _ROWS_AT_ONCE):
        cells = [_cells(column[first : first + _ROWS_AT_ONCE]) for column in columns]
        # A lone empty cell is quoted, because readers skip blank lines.
        yield "".join([(",".join(row) or '""') + "\n" for row in zip(*cells, strict=True)])


def write_lines(lines: Iterable[str], destination: Path | TextIO) -> None:
    if isinstance(destination, Path):
        with write_whole(destination) as file:
            file.writelines(text.encode("utf-8", "backslashreplace") for text in lines)
    else:
        destination.writelines(lines)


def _cells(column: NDArray[Any]) -> list[str]:
    if column.dtype.kind == "b":
        column = column.astype(np.uint8)
    if column.dtype.kind not in "fiu":
        values = column.tolist()
        if column.dtype.kind != "U":
            return list(map(cell, values))
        known = {value: cell(value) for value in set(values)}
        return [known[value] for value in values]
    cells = list(map(repr, column.tolist()))
    for position in np.flatnonzero(~np.isfinite(column)).tolist():
        cells[position] = ""
    return cells
