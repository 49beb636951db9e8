"""The `.hea` file, after the WFDB Applications Guide, header(5)."""

import datetime
import re
from dataclasses import dataclass
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats import limits
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.files import read_whole

_DEFAULT_RATE_HZ = 250.0
_DEFAULT_GAIN = 200.0
_STORAGE = re.compile(r"(\d+)(?:x(\d{1,6}))?(?::(\d{1,9}))?(?:\+(\d{1,15}))?")
_CALIBRATION = re.compile(r"([^(/]+)(?:\((-?\d+)\))?(?:/(.*))?")


@dataclass(frozen=True)
class Signal:
    file_name: str
    storage: int
    """The WFDB format number, such as 212."""
    samples_per_frame: int
    skew_frames: int
    offset_bytes: int
    gain: float
    baseline: float
    unit: str
    name: str


@dataclass(frozen=True)
class Header:
    path: Path
    frame_rate_hz: float
    frame_count: int = 0
    """Zero if the header does not say."""
    signals: tuple[Signal, ...] = ()
    segments: tuple[tuple[str, int], ...] = ()
    """The name and frame count of each part of a multi-segment record."""
    start_time: datetime.time | None = None
    start_date: datetime.date | None = None
    comments: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def beside(self, name: str) -> Path:
        return in_any_case(self.path.with_name(name))


def in_any_case(path: Path) -> Path:
    """The file as it is spelt on disk, since discs and old systems change the case of names."""
    names = (path.name, path.stem + path.suffix.upper(), path.name.upper(), path.name.lower())
    return next((path.with_name(name) for name in names if path.with_name(name).is_file()), path)


def read_header(path: Path) -> Header:
    lines = [line.strip() for line in decode(read_whole(path)).split("\n")]
    comments = tuple(comment for line in lines if line.startswith("#") and (comment := line.lstrip("# \t")))
    lines = [line for line in lines if line and not line.startswith("#")]
    try:
        return _parse(path, lines, comments)
    except (ValueError, OverflowError) as error:
        cause = error if isinstance(error, _Malformed) else "a field that must be a number is not one"
        raise InputError(f"{path.name}: this is no valid WFDB header ({cause}); copy the record again") from error


class _Malformed(ValueError):
    """A fault that can be named to the user."""


def _parse(path: Path, lines: list[str], comments: tuple[str, ...]) -> Header:
    fields = lines[0].split() if lines else []
    if len(fields) < 2:
        raise _Malformed("it has no record line")
    record, signal_count, rate, length, time, date = (*fields, "", "", "", "")[:6]
    rate_hz = float(rate.partition("/")[0]) if rate else _DEFAULT_RATE_HZ
    segment_count = record.partition("/")[2]
    line_count, frame_count = int(segment_count or signal_count), int(length or 0)
    if not 1e-6 < rate_hz < 1e9 or not 0 <= frame_count < 2**48:
        raise _Malformed("its sampling rate or length is impossible")
    if not 0 <= line_count < len(lines):
        raise _Malformed(f"it describes {len(lines) - 1} of {line_count} {'segments' if segment_count else 'signals'}")
    limits.check_signals(path, int(signal_count), rate_hz, frame_count)
    body = lines[1 : 1 + line_count]
    signals = () if segment_count else tuple(_signal(line, number) for number, line in enumerate(body, 1))
    segments = tuple(map(_segment, body)) if segment_count else ()
    limits.check_signals(path, 0, rate_hz, sum(count for _, count in segments))
    for signal in signals:
        limits.check_signals(path, 0, rate_hz * signal.samples_per_frame, 0)

    start_time, start_date = _clock(time), _calendar(date)
    warnings = [
        f"the header's start {what} ({written}) is not valid and was left out"
        for what, written, value in (("time", time, start_time), ("date", date, start_date))
        if value is None and written.strip("0/")
    ]
    notes = () if rate else (f"the header gives no sampling rate, which in WFDB means {_DEFAULT_RATE_HZ:g} Hz",)
    return Header(
        path, rate_hz, frame_count, signals, segments, start_time, start_date, comments, notes, tuple(warnings)
    )


def _signal(line: str, number: int) -> Signal:
    file_name, layout, scale, _, zero, _, _, _, name = (*line.split(None, 8), *[""] * 8)[:9]
    storage, calibration = _STORAGE.fullmatch(layout), _CALIBRATION.fullmatch(scale or "0")
    if not storage or not calibration or not _is_gain(gain := float(calibration[1])):
        raise _Malformed(f"the line of signal {number} is damaged")
    return Signal(
        file_name=_in_same_folder(file_name),
        storage=int(storage[1]),
        samples_per_frame=int(storage[2] or 1) or 1,
        skew_frames=int(storage[3] or 0),
        offset_bytes=int(storage[4] or 0),
        gain=gain or _DEFAULT_GAIN,
        baseline=float(int(calibration[2] or zero or 0)),
        unit=calibration[3] or "mV",
        name=name or f"Signal {number}",
    )


def _is_gain(gain: float) -> bool:
    return not gain or 1e-30 < abs(gain) < 1e30


def _segment(line: str) -> tuple[str, int]:
    name, length = line.split()[:2]
    if not 0 <= int(length) < 2**48:
        raise _Malformed(f"the length of segment {name} is impossible")
    return _in_same_folder(name), int(length)


def _in_same_folder(name: str) -> str:
    if re.search(r"[/\\:\x00]", name) or not name.strip(".") or len(name.encode()) > 250:
        raise _Malformed("it names a file outside its own folder")
    return name


def _clock(written: str) -> datetime.time | None:
    """A time of day; hours, or hours and minutes, may be left out."""
    try:
        hours, minutes, seconds = ["0", "0", *written.split(":")][-3:]
        whole, microseconds = divmod(round(float(seconds) * 1e6), 10**6)
        return datetime.time(int(hours), int(minutes), whole, microseconds)
    except (ValueError, OverflowError):
        return None


def _calendar(written: str) -> datetime.date | None:
    try:
        day, month, year = map(int, written.split("/"))
        return datetime.date(year, month, day)
    except (ValueError, OverflowError):
        return None
