"""The intervals as an even series at 2 Hz (Leonarduzzi 2016). Cheap to import, for any plugin's description."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import BeatClass, CannotAnalyze, Choice, Integer, Intervals, Number, Parameters, Progress, Segment

RATE_HZ = 2.0

SERIES_PARAMETERS = (
    Choice(
        "beats",
        "normal",
        label="Beats",
        choices=("normal", "all"),
        help="Intervals between two normal beats (the conducted beats of AF are normal), or between any two beats.",
    ),
    Number(
        "min_interval_ms",
        350.0,
        label="Shortest interval",
        unit="ms",
        minimum=0,
        maximum=60_000,
        help="Shorter intervals are left out.",
    ),
    Number(
        "max_interval_ms",
        3500.0,
        label="Longest interval",
        unit="ms",
        minimum=0,
        maximum=60_000,
        help="Longer intervals are left out.",
    ),
    Number(
        "outlier_factor",
        2.5,
        label="Outlier factor",
        unit="×",
        minimum=1,
        maximum=100,
        advanced=True,
        help="Intervals over this many times the local 90th percentile are left out.",
    ),
    Integer(
        "outlier_window",
        101,
        label="Outlier window",
        unit="intervals",
        minimum=11,
        maximum=1001,
        advanced=True,
        help="How many intervals, centred on each, give its local 90th percentile.",
    ),
)

_LONGEST_DAYS = 45
_WARNED_SHARE = 0.05
_INTERVALS_PER_CALL = 100_000


@dataclass(frozen=True, eq=False)
class Series:
    """Intervals in seconds, at `RATE_HZ` from `start_s`. Pass its warnings and exclusions on in the result."""

    start_s: float
    values_s: NDArray[np.float64]
    warnings: tuple[str, ...]
    exclusions: tuple[str, ...]


def even_series(segment: Segment, parameters: Parameters, progress: Progress = lambda fraction: None) -> Series:
    """Drop the outlying intervals and join the rest by straight lines. `parameters` holds `SERIES_PARAMETERS`."""
    intervals = _without_outliers(segment.intervals(normal_only=parameters["beats"] == "normal"), parameters, progress)
    if len(intervals) < 2:
        left_out = "".join(f"; {sentence}" for sentence in intervals.exclusions)
        raise CannotAnalyze(f"needs at least 2 intervals within the limits, and has {len(intervals)}{left_out}")
    start_s, duration_s = float(intervals.times_s[0]), float(intervals.times_s[-1] - intervals.times_s[0])
    if duration_s > _LONGEST_DAYS * 86400:
        raise CannotAnalyze(f"takes up to {_LONGEST_DAYS} days at once, and the segment has {duration_s / 86400:.1f}")
    progress(1.0)
    grid_s = start_s + np.arange(int(duration_s * RATE_HZ + 1e-6) + 1) / RATE_HZ
    values_s = np.interp(grid_s, intervals.times_s, intervals.values_s)
    progress(1.0)

    shares = {
        "of the time has no usable interval and is bridged by straight lines": 1
        - intervals.values_s[1:].sum() / duration_s,
        "of the beats are ventricular": _ventricular_share(segment),
    }
    progress(1.0)
    warnings = tuple(
        f"{share:.1%} {what}; the paper left out records with over {_WARNED_SHARE:.0%}"
        for what, share in shares.items()
        if share > _WARNED_SHARE
    )
    return Series(start_s, values_s, warnings, intervals.exclusions)


def _without_outliers(intervals: Intervals, parameters: Parameters, progress: Progress) -> Intervals:
    shortest_ms, longest_ms = parameters["min_interval_ms"], parameters["max_interval_ms"]
    factor = parameters["outlier_factor"]
    outlying = intervals.values_s > factor * _local_percentile(
        intervals.values_s, parameters["outlier_window"], progress
    )
    outlying_positions = intervals.positions[outlying]
    intervals = intervals.without(intervals.values_s < shortest_ms / 1000, f"under {shortest_ms:g} ms")
    intervals = intervals.without(intervals.values_s > longest_ms / 1000, f"over {longest_ms:g} ms")
    reason = f"over {factor:g} times the local 90th percentile"
    return intervals.without(np.isin(intervals.positions, outlying_positions), reason)


def _local_percentile(values: NDArray[np.float64], window: int, progress: Progress) -> NDArray[np.float64]:
    """The 90th percentile around each value. Near an end the window stops sliding, so that it stays full."""
    from scipy.ndimage import percentile_filter

    if len(values) <= window:
        return np.full(len(values), np.percentile(values, 90) if len(values) else np.nan)
    before, after = window // 2, (window - 1) // 2
    parts = []
    for first in range(0, len(values) - window + 1, _INTERVALS_PER_CALL):
        progress(first / len(values))
        parts.append(
            percentile_filter(values[first : first + _INTERVALS_PER_CALL + window - 1], 90, window)[before:-after]
        )
    return np.pad(np.concatenate(parts), (before, after), "edge")


def _ventricular_share(segment: Segment) -> float:
    """Among the beats that end an interval outside gaps and excluded spans."""
    usable = np.searchsorted(segment.beats.times_s, segment.intervals(normal_only=False).times_s)
    return float(np.mean(segment.beats.classes[usable] == BeatClass.VENTRICULAR))
