"""Garmin FIT activities. Their `hrv` messages carry no time, so the messages around them show the pauses."""

import datetime
import io
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.delimited.intervals import Clock
from hrvstudio.formats.devices.series import recording_of
from hrvstudio.formats.files import read_start, read_whole
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Recording

_EPOCH = datetime.datetime(1989, 12, 31)
_FIRST_REAL_TIMESTAMP = 0x10000000
"""Smaller timestamps count from when the device was turned on."""


@dataclass
class _Activity:
    intervals_s: list[float] = field(default_factory=list)
    stamps_s: list[float] = field(default_factory=list)
    """For each interval, the timestamp that follows it; the one before it may be from before a pause."""
    utc_offset_s: float | None = None

    def take(self, message: Any) -> None:
        if message.name == "hrv":
            values = message.get_raw_value("time", fallback=None)
            values = values if isinstance(values, tuple) else (values,)
            self.intervals_s += [value / 1000 for value in values if isinstance(value, int)]
        elif isinstance(stamp := message.get_raw_value("timestamp", fallback=None), int) and 0 <= stamp < 2**32:
            if message.name in ("record", "event"):
                self._stamp(stamp)
            elif message.name == "activity":
                local = message.get_raw_value("local_timestamp", fallback=None)
                if isinstance(local, int) and abs(local - stamp) < 86400:
                    self.utc_offset_s = local - stamp

    def _stamp(self, stamp_s: float) -> None:
        waiting = np.array(self.intervals_s[len(self.stamps_s) :])
        self.stamps_s += (stamp_s - waiting.sum() + waiting.cumsum()).tolist()


def _read(path: Path, options: ReadOptions) -> Recording:
    import fitdecode

    activity, warnings = _Activity(), []
    stream = io.BytesIO(read_whole(path))
    try:
        for frame in fitdecode.FitReader(
            stream, processor=None, check_crc=fitdecode.CrcCheck.READONLY, error_handling=fitdecode.ErrorHandling.IGNORE
        ):
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                activity.take(frame)
            elif frame.frame_type == fitdecode.FIT_FRAME_CRC and not frame.matched:
                warnings = ["the checksum does not match, so some values may be damaged"]
    # On damaged definitions the library raises built-in errors of many kinds, as well as its own.
    except Exception:
        warnings = ["the file is damaged or cut short, and was read as far as it goes"]
    if not activity.intervals_s:
        if warnings:
            raise InputError(f"{path.name}: the FIT file is damaged before any beat-to-beat interval; copy it again")
        raise InputError(
            f"{path.name}: this FIT file has no beat-to-beat intervals; turn on Log HRV on the device "
            "(under System, Data Recording, or under Physiological Metrics) and record with a chest strap"
        )
    intervals_s = np.array(activity.intervals_s)
    stamps_s = np.array(activity.stamps_s + [math.nan] * (len(intervals_s) - len(activity.stamps_s)))
    start, notes = None, []
    if stamps_s[0] >= _FIRST_REAL_TIMESTAMP:
        start = _EPOCH + datetime.timedelta(seconds=round(stamps_s[0] - intervals_s[0] + (activity.utc_offset_s or 0)))
        if activity.utc_offset_s is None:
            notes.append("the file gives no time zone, so the start time is in UTC")
    return recording_of(path, "Garmin FIT", intervals_s, start, Clock(stamps_s, exact=False), warnings, notes)


def _claims(path: Path) -> bool:
    try:
        return read_start(path, 12)[8:] == b".FIT"
    except (InputError, OSError):
        return False


FIT = Format("Garmin FIT files", _claims, _read, lambda files: [(path, ()) for path in files if _claims(path)])
