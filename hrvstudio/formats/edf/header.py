"""The header, after Kemp et al. 1992 (EDF) and Kemp and Olivan 2003 (EDF+)."""

import datetime
import math
import re
from dataclasses import dataclass
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats import limits
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.stored import first_bytes

_BLOCK = 256
# Label, transducer, unit, physical range, digital range, filters, samples in a record.
_FIELD_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8)


@dataclass(frozen=True)
class Signal:
    name: str
    unit: str
    scale: tuple[float, float] | None
    """Gain and offset from stored to physical values; None if the header's ranges give none."""
    samples_per_record: int
    first_byte: int
    """Within a record."""

    @property
    def holds_annotations(self) -> bool:
        return self.name.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    path: Path
    format: str
    sample_bytes: int
    header_bytes: int
    record_bytes: int
    record_s: float
    record_count: int
    """The whole records in the file."""
    stated_count: int
    spare_bytes: int
    signals: tuple[Signal, ...]
    start_time: datetime.time | None
    start_date: datetime.date | None


def is_edf(path: Path) -> bool:
    start = first_bytes(path, _BLOCK)
    if start.startswith(b"\xffBIOSEMI"):
        return True
    return start[:8].rstrip(b" \0") == b"0" and start[1:2] in b" \0" and b"\n" not in start[168:] and len(start) > 8


def read_header(path: Path) -> Header:
    try:
        return _parse(path)
    except ValueError as error:
        raise InputError(f"{path.name}: the EDF header is damaged or cut short; copy or export it again") from error


def _parse(path: Path) -> Header:
    start = first_bytes(path, _BLOCK)
    count, record_s = int(_text(start[252:])), _number(_text(start[244:252]))
    limits.check_signals(path, count, 1.0, 0)
    header_bytes, sample_bytes = _BLOCK * (count + 1), 3 if start[0] == 255 else 2
    content = first_bytes(path, header_bytes)
    if len(content) < header_bytes or not 0 <= record_s <= limits.MOST_DURATION_S:
        raise ValueError
    columns, place = [], _BLOCK
    for width in _FIELD_WIDTHS:
        columns.append([_text(content[place + width * row :][:width]) for row in range(count)])
        place += width * count
    signals, record_bytes = [], 0
    for number, (name, _, unit, *ranges, _, size) in enumerate(zip(*columns, strict=True), 1):
        signals.append(Signal(name or f"Signal {number}", unit, _scale(ranges), int(size), record_bytes))
        record_bytes += int(size) * sample_bytes
    if not record_bytes or any(signal.samples_per_record < 0 for signal in signals):
        raise ValueError
    held, spare_bytes = divmod(path.stat().st_size - header_bytes, record_bytes)
    stated = int(_text(start[236:244]) or -1)
    variant = re.match(rb"[EB]DF(\+[CD])", start[192:])
    name = ("BDF" if sample_bytes == 3 else "EDF") + (variant[1].decode() if variant else "")
    sizes = (sample_bytes, header_bytes, record_bytes, record_s, held, stated, spare_bytes)
    return Header(path, name, *sizes, tuple(signals), _clock(start), _calendar(start))


def _text(field: bytes) -> str:
    return decode(field.replace(b"\0", b" ")).strip()


def _number(written: str) -> float:
    return float(written.replace(",", "."))


def _scale(ranges: list[str]) -> tuple[float, float] | None:
    try:
        low, high, stored_low, stored_high = map(_number, ranges)
        gain = (high - low) / (stored_high - stored_low)
    except (ValueError, ZeroDivisionError):
        return None
    offset = low - gain * stored_low
    return (gain, offset) if 0 < abs(gain) < 1e30 and math.isfinite(offset) and abs(offset) < 1e30 else None


def _clock(start: bytes) -> datetime.time | None:
    try:
        hour, minute, second = map(int, re.findall(rb"\d+", start[176:184]))
        return datetime.time(hour, minute, second)
    except ValueError:
        return None


def _calendar(start: bytes) -> datetime.date | None:
    if start[88:168].split()[:2] == [b"Startdate", b"X"]:
        return None
    full_year = re.match(rb"Startdate \d\d-\w{3}-(\d{4})", start[88:168])
    try:
        day, month = int(start[168:170]), int(start[171:173])
        # Two digits stand for 1985 to 2084.
        return datetime.date(int(full_year[1]) if full_year else 1985 + (int(start[174:176]) - 85) % 100, month, day)
    except ValueError:
        return None
