"""A delimited table with a column for each channel as a Recording."""

import datetime
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.files import recording_name
from hrvstudio.formats.options import ReadOptions
from hrvstudio.formats.signal_text import rows, timing
from hrvstudio.formats.signal_text.layout import Layout, find_layout
from hrvstudio.formats.signals import channels_from_matrix, millivolts_per
from hrvstudio.model import ChannelKind, FloatArray, Recording, Spans

_TIME = re.compile(r".*(time|zeit|temps|tiempo|elapsed).*|t|ts|[mn]?s|secs?|seconds|date", re.IGNORECASE)
_COUNTER = re.compile(r"(sample|index|idx|row|n|nr|no|#)s?[ _]?(#|n[ro]\.?|number|index)?", re.IGNORECASE)
_PER_SECOND = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e3, "msec": 1e3, "us": 1e6, "μs": 1e6, "ns": 1e9}


def read_signal_table(path: Path, options: ReadOptions) -> Recording:
    layout = find_layout(path)
    width = len(layout.names)
    start = rows.parse(path, next(rows.batches(path, len(layout.titles)), ["-"]), layout.separator, width)
    clocks = [column for column in range(width) if width > 1 and _is_clock(layout, column, start[:, column])]
    signals = _choose_signals(path, layout, start, clocks, options.column)
    timed = [column for column in clocks if not _counts_rows(layout, column, start[:, column])]
    # A device's own counter is steadier than the time at which a phone got the sample.
    clock = min(timed, key=lambda column: ":" in layout.first_row[column], default=None)
    rate_hz = layout.rate_hz if options.rate_hz is None else options.rate_hz
    question = AmbiguousInput(f"{path.name}: this looks like a signal, but nothing gives its sampling rate", "rate_hz")
    if rate_hz is None and clock is None:
        raise question

    parts, times = [], []
    for lines in rows.batches(path, len(layout.titles)):
        batch = rows.parse(path, lines, layout.separator, width)
        parts.append(batch[:, signals].astype(np.float32))
        if clock is not None:
            times.append(batch[:, clock].copy())
    values = rows.join(path, parts)
    notes, warnings = [], rows.damage(values)
    lost_s: dict[int, float] = {}
    if clock is not None:
        measured = timing.measure(np.concatenate(times))
        if measured.period > 1e-12:
            per_second = _per_second(layout, clock, measured.period, rate_hz)
            measured_hz, rounding = measured.rate_hz(per_second)
            lost_s = {row: time / per_second for row, time in measured.lost.items()}
            if rate_hz is None:
                rate_hz = measured_hz
                notes.append(
                    f"the rate of {rate_hz:g} Hz comes from column {layout.names[clock] or clock + 1}{rounding}"
                )
            elif abs(rate_hz - measured_hz) > 0.01 * measured_hz:
                warnings.append(f"the rate was taken as {rate_hz:g} Hz, but the times suggest {measured_hz:g} Hz")
        else:
            warnings.append("the times do not rise steadily, so they were not used")
    if rate_hz is None:
        raise question
    values, gaps = timing.open_gaps(path, values, rate_hz, lost_s)

    if options.unit and millivolts_per(options.unit) is None:
        raise InputError(f"{path.name}: {options.unit} is no unit of a signal; give V, mV or uV with --unit")
    units = [_unit(layout.units[column], options.unit) for column in signals]
    if not all(units):
        notes.append("values with no stated unit are shown as they are; --unit gives one")
    channels = channels_from_matrix(values, [layout.names[column] for column in signals], rate_hz, units, path)
    if len(signals) == 1 and not layout.names[signals[0]]:
        channels = (replace(channels[0], name="ECG", kind=ChannelKind.ECG),)
        notes.append("the one unnamed signal was taken as an ECG")
    stamps = [float(start[0, column]) for column in clocks if re.search(r"\d-\d.*:", layout.first_row[column])]
    began = rows.EPOCH + datetime.timedelta(seconds=stamps[0]) if stamps and 0 < stamps[0] < 1e10 else None
    return Recording(
        name=recording_name(path),
        format="Signal text",
        duration_s=len(values) / rate_hz,
        spans=Spans(gaps),
        channels=channels,
        files=(path,),
        start_time=began.time() if began else None,
        start_date=began.date() if began else None,
        comments=tuple(line.strip() for line in layout.titles[:100] if line.strip()),
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _unit(stated: str, given: str | None) -> str:
    return given if given and (not stated or millivolts_per(stated)) else stated


def _is_clock(layout: Layout, column: int, values: FloatArray) -> bool:
    name = layout.names[column]
    if not np.isfinite(values).any():
        return False
    if _TIME.fullmatch(name) or _COUNTER.fullmatch(name) or ":" in layout.first_row[column]:
        return True
    steps = np.diff(values, prepend=-np.inf)
    return column == 0 and bool(np.mean(steps >= 0) > 0.995 and np.mean(steps > 0) > 0.2)


def _counts_rows(layout: Layout, column: int, values: FloatArray) -> bool:
    """Steps of 1 may be sample numbers or milliseconds; only a stated unit tells them apart."""
    if layout.units[column].casefold() in _PER_SECOND or layout.names[column].casefold() in _PER_SECOND:
        return False
    steps = np.diff(values)
    return bool(_COUNTER.fullmatch(layout.names[column])) or bool(2 * (steps == 1).sum() > len(steps))


def _per_second(layout: Layout, column: int, period: float, rate_hz: float | None) -> float:
    if ":" in layout.first_row[column]:
        return 1.0
    if stated := _PER_SECOND.get((layout.units[column] or layout.names[column]).casefold()):
        return stated
    # Units are a thousand apart, so only one gives a rate between 16 Hz and 16 kHz.
    likely_hz = rate_hz if rate_hz and rate_hz > 0 else 500.0
    return min((1.0, 1e3, 1e6, 1e9), key=lambda per_second: abs(math.log(per_second / period) - math.log(likely_hz)))


def _choose_signals(path: Path, layout: Layout, start: FloatArray, clocks: list[int], wanted: str | None) -> list[int]:
    signals = [column for column, values in enumerate(start.T) if column not in clocks and np.isfinite(values).any()]
    if not signals:
        raise InputError(f"{path.name}: no column holds a signal; save it with a column for each channel")
    if wanted is None:
        return signals
    for column in signals:
        name, unit = layout.names[column], layout.units[column]
        spellings = (name, str(column + 1), f"{name} ({unit})", f"{name} [{unit}]", f"{name}_{unit}")
        if wanted.strip().casefold() in map(str.casefold, spellings):
            return [column]
    choices = [layout.names[column] or str(column + 1) for column in signals]
    raise AmbiguousInput(
        f"{path.name}: there is no signal column {wanted}, only {', '.join(choices)}", "column", choices
    )
