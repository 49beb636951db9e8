"""Rows of numbers from a text file of any size, a batch at a time."""

import codecs
import csv
import datetime
import gzip
import math
import re
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.files import read_start
from hrvstudio.formats.limits import MOST_CHANNELS, check_loaded
from hrvstudio.model import FloatArray

EPOCH = datetime.datetime(1970, 1, 1)
_HEAD_BYTES = 2**18
_BATCH_CHARACTERS = 2**19
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):(\d\d(?:\.\d*)?)")


def head(path: Path, size: int = _HEAD_BYTES) -> list[str]:
    """The first whole lines."""
    start = read_start(path, size)
    lines = decode(start).split("\n")
    return lines[:-1] if len(start) == size else lines


def cells(line: str, separator: str | None) -> list[str]:
    """A separator of None is any run of blanks."""
    if separator and '"' in line and len(line) < csv.field_size_limit():
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    return [cell.strip().strip("'\"") for cell in line.split(separator)]


def number(cell: str) -> float:
    """A number with either decimal mark, or a clock time or ISO timestamp in seconds; otherwise NaN."""
    cell = cell.replace(",", ".")
    try:
        return value if math.isfinite(value := float(cell)) else math.nan
    except ValueError:
        cell = cell.strip("[]'\" ")
    if ":" not in cell:
        return math.nan
    if clock := _CLOCK.fullmatch(cell):
        return int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3])
    try:
        return (datetime.datetime.fromisoformat(cell).replace(tzinfo=None) - EPOCH).total_seconds()
    except ValueError:
        return math.nan


def batches(path: Path, skip: int) -> Iterator[list[str]]:
    """The lines after the first `skip`, less the blank ones."""
    start = read_start(path)
    encoding = "utf-16" if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig"
    with path.open("rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    size = 0
    try:
        with opener(path, "rt", encoding=encoding, errors="replace") as stream:
            for _ in islice(stream, skip):
                pass
            while block := stream.read(_BATCH_CHARACTERS):
                block += stream.readline(_BATCH_CHARACTERS)
                check_loaded(path, size := size + len(block))
                if lines := list(filter(str.strip, block.split("\n"))):
                    yield lines
    except (EOFError, gzip.BadGzipFile, zlib.error, UnicodeError) as error:
        raise InputError(f"{path.name}: the file is damaged or cut short; copy it again") from error


def parse(path: Path, lines: list[str], separator: str | None, width: int) -> FloatArray:
    """A row for each line. What is missing or unreadable is NaN, so that later samples keep their times."""
    if not 0 < width <= MOST_CHANNELS or len(lines) * width > 16 * _BATCH_CHARACTERS:
        raise InputError(f"{path.name}: the rows do not hold {width:,} columns of samples; export the file again")
    plain = lines if separator == "," else [line.replace(",", ".") for line in lines]
    try:
        values = np.loadtxt(plain, delimiter=separator, usecols=range(width), comments=None, ndmin=2)
    except ValueError:
        values = np.full((len(lines), width), np.nan)
        for row, line in zip(values, lines, strict=True):
            found = cells(line, separator)[:width]
            row[: len(found)] = [number(cell) for cell in found]
    values[np.abs(values) > 1e30] = np.nan
    return values


def join(path: Path, parts: list[NDArray[np.float32]]) -> NDArray[np.float32]:
    """The batches as one array. The list is emptied on the way, so the samples are never held twice."""
    count = sum(map(len, parts))
    if count < 2:
        raise InputError(f"{path.name}: there are no rows of samples; export the file again")
    check_loaded(path, sum(part.nbytes for part in parts))
    values = np.empty((count, parts[0].shape[1]), np.float32)
    while parts:
        part = parts.pop()
        values[count - len(part) : count] = part
        count -= len(part)
    return values


def read_samples(path: Path, skip: int, separator: str | None, width: int) -> NDArray[np.float32]:
    """All rows, in single precision, which holds a 24-bit converter's values exactly."""
    return join(path, [parse(path, lines, separator, width).astype(np.float32) for lines in batches(path, skip)])


def damage(values: NDArray[np.float32], stated_count: float = math.nan) -> list[str]:
    """Warnings about unreadable values, and about a length other than the header's."""
    warnings = []
    if missing := int(np.isnan(values).sum()):
        warnings.append(f"{text.count(missing, 'value')} missing or unreadable, and left blank")
    if math.isfinite(stated_count) and stated_count != len(values):
        warnings.append(f"the header states {stated_count:,.0f} samples, but the file holds {len(values):,}")
    return warnings
