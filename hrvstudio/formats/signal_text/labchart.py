"""ADInstruments LabChart text: blocks of samples, each under its own header."""

import datetime
import math
import re
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text import rows, timing
from hrvstudio.formats.signal_text.signature import text_format
from hrvstudio.formats.signals import channels_from_matrix, millivolts_per
from hrvstudio.model import Recording, Spans

_HEADER_LINE = re.compile(r"[A-Za-z]+=")
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "min": 60.0}
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
_UNKNOWN_PAUSE_S = 1.0


@dataclass
class _Block:
    header: dict[str, list[str]] = field(default_factory=dict)
    parts: list[NDArray[np.float32]] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    count: int = 0
    leading: int = 0
    """How many columns of date and time come before the channels."""
    offset_s: float = 0.0
    """How far into the block the exported selection starts."""

    def first(self, key: str) -> str:
        return (self.header.get(key) or [""])[0]

    def width(self) -> int:
        return len(self.header.get("channeltitle") or self.header.get("range") or [])

    def period_s(self) -> float:
        value, _, unit = self.first("interval").partition(" ")
        return rows.number(value) * _SECONDS.get(unit.casefold() or "s", math.nan)

    def start_s(self) -> float:
        return rows.number(self.first("exceldatetime")) * 86400 + self.offset_s

    def units(self) -> list[str]:
        """A converted channel has a unit's name; any other is in the unit of its range."""
        names, ranges = (self.header.get(key, []) + [""] * self.width() for key in ("unitname", "range"))
        return [
            names[column] if names[column] != "*" and "unitname" in self.header else ranges[column].partition(" ")[2]
            for column in range(self.width())
        ]

    def add(self, path: Path, lines: list[str]) -> None:
        if not self.count:
            found = lines[0].partition("\t#")[0].rstrip().split("\t")
            self.leading = max(len(found) - self.width(), 0)
            if self.leading and self.first("timeformat").lower() == "startofblock":
                self.offset_s = rows.number(found[self.leading - 1])
        self.comments += [
            (self.count + row, line.partition("#")[2].lstrip("* ").strip())
            for row, line in enumerate(lines)
            if "#" in line
        ]
        self.parts.append(
            rows.parse(path, lines, "\t", self.leading + self.width())[:, self.leading :].astype(np.float32)
        )
        self.count += len(lines)


def _blocks(path: Path) -> list[_Block]:
    blocks = [_Block()]
    for batch in rows.batches(path, 0):
        for is_header, lines in groupby(batch, lambda line: bool(_HEADER_LINE.match(line))):
            if not is_header:
                blocks[-1].add(path, list(lines))
                continue
            if blocks[-1].count:
                blocks.append(_Block())
            for line in lines:
                key, _, value = line.partition("=")
                blocks[-1].header[key.lower()] = [
                    cell.strip() for cell in value.rstrip().removeprefix("\t").split("\t")
                ]
    return [block for block in blocks if block.count]


def _read(path: Path, options: ReadOptions) -> Recording:
    blocks = _blocks(path)
    if not blocks or not blocks[0].width() or not blocks[0].period_s() > 0:
        raise InputError(
            f"{path.name}: the LabChart header or its samples are missing; export it with the block header"
        )
    first = blocks[0]
    period_s, units = first.period_s(), first.units()
    parts, comments, notes = [], [], []
    lost_s: dict[int, float] = {}
    count, elapsed_s, previous_end_s = 0, 0.0, math.nan
    for number, block in enumerate(blocks, 1):
        if block.period_s() != period_s or block.width() != first.width():
            raise InputError(f"{path.name}: block {number} has another rate or other channels; export it by itself")
        if count:
            pause_s = block.start_s() - previous_end_s
            if not 0 < pause_s < 3600:
                pause_s = _UNKNOWN_PAUSE_S
                notes.append(f"the pause before block {number} is unknown or over an hour, and is shown as 1 s")
            lost_s[count] = pause_s
            elapsed_s += pause_s
        # The range, and with it the unit, may be changed between blocks.
        for column, (unit, wanted) in enumerate(zip(block.units(), units, strict=True)):
            if unit != wanted and (have := millivolts_per(unit)) and (want := millivolts_per(wanted)):
                for part in block.parts:
                    part[:, column] *= have / want
        comments += [f"{elapsed_s + row * period_s:.3f} s: {comment}" for row, comment in block.comments]
        parts += block.parts
        block.parts = []
        count, elapsed_s = count + block.count, elapsed_s + block.count * period_s
        previous_end_s = block.start_s() + block.count * period_s
    values = rows.join(path, parts)
    warnings = rows.damage(values)
    rate_hz = options.rate_hz or 1 / period_s
    values, gaps = timing.open_gaps(path, values, rate_hz, lost_s)
    start = _EXCEL_EPOCH + datetime.timedelta(seconds=first.start_s()) if 0 < first.start_s() < 1e10 else None
    names = first.header.get("channeltitle") or [""] * first.width()
    return Recording(
        name=recording_name(path),
        format="LabChart text",
        channels=channels_from_matrix(values, names, rate_hz, units, path),
        duration_s=len(values) / rate_hz,
        spans=Spans(gaps),
        files=(path,),
        start_time=start.time() if start else None,
        start_date=start.date() if start else None,
        comments=tuple(comments),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


LABCHART = text_format("LabChart text exports", r"\A\s*interval=\t", _read)
