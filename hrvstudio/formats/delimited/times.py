"""A column of times: its unit, its gaps, and the clock time at which it starts."""

import datetime
import re
from dataclasses import replace

import numpy as np

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.delimited import columns, numbers
from hrvstudio.formats.delimited.table import Column
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import FloatArray, IntArray, Recording, Span, SpanKind, Spans

# From 1995 to 2096.
_EARLIEST_EPOCH_S, _LATEST_EPOCH_S = 8e8, 4e9
_SCALES = {"s": 1.0, "ms": 1e3, "µs": 1e6, "ns": 1e9}
_USUAL_RATES = ("250", "128", "256", "360", "500", "1000")
_LONGEST_PAUSE_S = 30.0


def choose_scale(column: Column, options: ReadOptions, file_name: str) -> tuple[float, str]:
    """The units in a second, and how that is known."""
    values = column.values[np.isfinite(column.values)]
    step, whole = float(np.median(np.diff(values))), bool((values % 1 == 0).all())
    heading = set(columns.words(column.heading))
    if options.unit and not column.parsed.clock:
        unit = columns.asked_unit(options.unit, file_name)
        return _SCALES[unit], f"in {unit}, as asked"
    if whole and step <= 5:
        raise InputError(
            f"{file_name}: the values rise by about {step:g}, too coarse for beat times; save intervals in ms"
        )
    if column.parsed.clock:
        return 1.0, "by the clock"
    stated = columns.stated_unit(column)
    if heading & {"sample", "samples", "index", "idx"} or (options.rate_hz and whole and not stated):
        return sample_rate(options, file_name)
    for unit, scale in _SCALES.items():
        if (0.05 if unit == "s" else 0.15) <= step / scale <= 5 and stated in (None, unit):
            if stated:
                return scale, f"in {unit}, as the heading says"
            if not whole or heading & {"time", "timestamp"} or _is_epoch(values[0] / scale):
                return scale, f"in {unit}, judging by their median step of {step:g}"
    if whole and not stated:
        return sample_rate(options, file_name)
    question = f"{file_name}: the values rise like beat times, but their unit is not clear from steps of {step:g}"
    raise AmbiguousInput(question, "unit", ("ms", "s"))


def sample_rate(options: ReadOptions, file_name: str) -> tuple[float, str]:
    if not options.rate_hz:
        question = (
            f"{file_name}: the values seem to count samples, and the sampling rate is not known (1000 if they are ms)"
        )
        raise AmbiguousInput(question, "rate_hz", _USUAL_RATES)
    return options.rate_hz, f"in samples at {options.rate_hz:g} Hz"


def origin_s(column: Column, first_s: float) -> float:
    """Times that count from the start of the recording stay as they are; others count from the first beat."""
    return first_s if first_s < 0 or first_s > (3600 if column.parsed.clock else 30 * numbers.DAY_S) else 0.0


def gaps(times_s: FloatArray, rows_lost: IntArray) -> Spans:
    """Where a row could not be read, or no heart could have paused for so long. `rows_lost` is a running count."""
    before = np.flatnonzero((np.diff(rows_lost) != 0) | (np.diff(times_s) > _LONGEST_PAUSE_S))
    return Spans([Span(SpanKind.GAP, float(times_s[beat]), float(times_s[beat + 1])) for beat in before])


def with_start(recording: Recording, column: Column, zero_s: float) -> Recording:
    """The recording with its start, if the column tells it. `zero_s` is the column's value at the recording's 0 s."""
    # Empatica heads its column of times with the start.
    if re.fullmatch(r"\d{9,10}(\.\d*)?", column.heading):
        zero_s += float(column.heading)
    if _is_epoch(zero_s):
        first = column.cells[int(np.argmax(np.isfinite(column.values)))].strip()
        try:
            zone, notes = datetime.datetime.fromisoformat(first if ":" in first else "").tzinfo, recording.notes
        except ValueError:
            zone, notes = None, (*recording.notes, "the start is in UTC, since the file names no time zone")
        start = datetime.datetime.fromtimestamp(round(zero_s, 3), zone or datetime.UTC)
        return replace(recording, start_date=start.date(), start_time=start.time(), notes=notes)
    if column.parsed.clock and 3600 <= zero_s < numbers.DAY_S:
        return replace(
            recording, start_time=(datetime.datetime.min + datetime.timedelta(seconds=round(zero_s, 3))).time()
        )
    if abs(zero_s) > 0.01:
        return replace(recording, notes=(*recording.notes, "time is counted from the first beat"))
    return recording


def _is_epoch(time_s: float) -> bool:
    return _EARLIEST_EPOCH_S < time_s < _LATEST_EPOCH_S
