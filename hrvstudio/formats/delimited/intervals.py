"""Beats from a column of intervals, with gaps where a value is unusable or a time column shows a pause."""

from dataclasses import dataclass

import numpy as np

from hrvstudio.model import Beats, FloatArray, Span, SpanKind

# A clock that only notes when each interval arrived is late by up to a beat or two.
_ARRIVAL_JITTER_S = 2.5


@dataclass(frozen=True, eq=False)
class Clock:
    """A time column, matched to the intervals beside it."""

    ends_s: FloatArray
    """When each row's interval ends."""
    exact: bool
    """Whether these are beat times, rather than the times at which a logger got the values."""


def match_clock(times: FloatArray, intervals_s: FloatArray) -> Clock | None:
    """The times in seconds if, in some unit, they advance by the intervals. They may mark either end of one."""
    best, best_error_s = None, np.inf
    for per_second in (1.0, 1e3, 1e6, 1e9):
        for ends_s in (times / per_second, times / per_second + intervals_s):
            errors_s = np.abs(np.diff(ends_s) - intervals_s[1:])
            errors_s = errors_s[np.isfinite(errors_s)]
            # The mean settles the choice of end where most intervals equal their neighbours.
            if len(errors_s) and (error_s := np.median(errors_s) + errors_s.clip(max=0.05).mean() / 100) < best_error_s:
                best, best_error_s = ends_s, error_s
    if best is None or best_error_s > 0.7 * np.nanmedian(intervals_s):
        return None
    return Clock(best, exact=bool(best_error_s < 0.003))


def place_beats(intervals_s: FloatArray, clock: Clock | None) -> tuple[Beats, list[Span]]:
    """Beats that are exactly the intervals apart, and the gaps between runs of them. NaN marks an unusable row."""
    rows = np.flatnonzero(np.isfinite(intervals_s))
    usable_s = intervals_s[rows]
    typical_s = float(np.median(usable_s))
    pauses_s = np.zeros(len(rows))
    if clock:
        pauses_s[1:] = _clock_pauses_s(clock.ends_s[rows], usable_s, clock.exact, typical_s)
    # An unusable row breaks the series even if nothing says for how long.
    skipped = np.diff(rows, prepend=rows[0] - 1) - 1
    pauses_s = np.where(pauses_s > 0, pauses_s, skipped * typical_s)

    steps_s = np.column_stack((pauses_s, usable_s)).ravel()
    times_s = np.cumsum(steps_s) + (_lead_in_s(clock.ends_s[rows], usable_s) if clock and clock.exact else 0.0)
    is_beat = steps_s > 0
    is_beat[0] = True
    resumed = 2 * np.flatnonzero(pauses_s)
    gaps = [Span(SpanKind.GAP, float(times_s[step - 1]), float(times_s[step])) for step in resumed]
    return Beats(times_s[is_beat]), gaps


def _clock_pauses_s(ends_s: FloatArray, intervals_s: FloatArray, exact: bool, typical_s: float) -> FloatArray:
    """The time before each interval but the first that the intervals do not account for."""
    lag_s = ends_s - np.cumsum(intervals_s)
    # A late row is followed by punctual ones; after a real pause every row is late.
    pauses_s = np.nan_to_num(np.diff(np.fmin.accumulate(lag_s[::-1])[::-1]))
    if exact:
        jumps_s = np.diff(lag_s)
        pauses_s = np.where(np.isfinite(jumps_s), jumps_s, pauses_s)
        # One mistyped time jumps away and straight back, which is no pause.
        around_s = np.pad(np.nan_to_num(jumps_s).clip(max=0.0), 1)
        pauses_s += around_s[:-2] + around_s[2:]
    return np.where(pauses_s > (0.25 * typical_s if exact else _ARRIVAL_JITTER_S), pauses_s, 0.0)


def _lead_in_s(ends_s: FloatArray, intervals_s: FloatArray) -> float:
    """The time of the first beat, if the clock counts from the start of the recording and not from some epoch."""
    first_s = round(float(ends_s[0] - intervals_s[0]), 9)
    return first_s if 0 < first_s < 3600 else 0.0
