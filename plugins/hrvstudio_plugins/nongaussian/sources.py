"""The two even series: the intervals through a cubic spline (rr), and the point-process mean (pp).

Each comes in unbroken stretches, and can be made again from other intervals, which is how a surrogate takes the
same steps as the recording.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np
from scipy.interpolate import CubicSpline

from hrvstudio.plugin import CannotAnalyze, Intervals, Progress, Segment, progress_part
from hrvstudio_plugins.multifractal.leaders import Floats
from hrvstudio_plugins.pointprocess.mean import Model, instantaneous_mean
from hrvstudio_plugins.pointprocess.sweep import MU, SPARE_INTERVALS
from hrvstudio_plugins.pointprocess.tracking import Stretch, find_stretches, track_all

_LEAST_KNOTS = 4
_SAMPLES_PER_CALL = 200_000
# A knot's pull on a cubic spline at least halves from one knot to the next.
_MARGIN_KNOTS = 60
# Intervals that differ by under 0.01 ms differ by rounding.
_LEAST_RANGE_S = 1e-5
_TOLERATED_SHARE = 0.05
_PAUSE_OF_MEDIAN = 3


@dataclass(frozen=True, eq=False)
class Source:
    stretches: Sequence[Floats]
    """The series, in seconds at `rate_hz`."""
    rate_hz: float
    intervals_s: Floats
    """Those that it was made from, end to end."""
    runs: Sequence[slice]
    """The intervals of each stretch."""
    warnings: Sequence[str]

    surrogate_samples: ClassVar[int]
    surrogate_s: ClassVar[float]
    """No surrogate is longer than either of these, which bounds its cost."""

    def remake(self, intervals_s: Floats, run: slice, length_s: float, progress: Progress) -> Floats:
        """Up to `length_s` of a run's stretch, as it would be with these intervals in place of the source's."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Resampled(Source):
    bridged_s: Floats
    """The time left out before each interval."""

    surrogate_samples = 400_000
    surrogate_s = np.inf

    def remake(self, intervals_s: Floats, run: slice, length_s: float, progress: Progress) -> Floats:
        times_s = np.cumsum(intervals_s[run] + self.bridged_s[run])
        stop = max(int(np.searchsorted(times_s, times_s[0] + length_s)) + 1, _LEAST_KNOTS)
        return resample(times_s[:stop], intervals_s[run][:stop], self.rate_hz, progress)


@dataclass(frozen=True, eq=False)
class Modelled(Source):
    model: Model

    surrogate_samples = 60_000
    surrogate_s = 3600.0

    def remake(self, intervals_s: Floats, run: slice, length_s: float, progress: Progress) -> Floats:
        beats_s = np.concatenate(([0.0], np.cumsum(intervals_s[run])))
        start_s = max(self.model.window_s, float(beats_s[SPARE_INTERVALS]))
        beats_s = beats_s[: np.searchsorted(beats_s, start_s + length_s) + 1]
        if beats_s[-1] <= start_s:
            return np.empty(0)
        stretch = Stretch(beats_s, intervals_s[run][: len(beats_s) - 1], start_s)
        try:
            mu_s: Floats = track_all([stretch], self.model, 1 / self.rate_hz, (), progress)[0].output[MU]
        except CannotAnalyze:
            return np.empty(0)
        return mu_s


def resample(times_s: Floats, values: Floats, rate_hz: float, progress: Progress = lambda fraction: None) -> Floats:
    """The not-a-knot cubic spline through the points, sampled from the first. Long ones are fitted piece by piece."""
    series = np.empty(int((times_s[-1] - times_s[0]) * rate_hz + 1e-6) + 1)
    for first in range(0, len(series), _SAMPLES_PER_CALL):
        progress(first / len(series))
        grid_s = times_s[0] + np.arange(first, min(first + _SAMPLES_PER_CALL, len(series))) / rate_hz
        low, high = np.searchsorted(times_s, grid_s[[0, -1]])
        knots = slice(max(low - _MARGIN_KNOTS, 0), high + _MARGIN_KNOTS)
        series[first : first + len(grid_s)] = CubicSpline(times_s[knots], values[knots])(grid_s)
    return series


def resampled(segment: Segment, kept: Intervals, rate_hz: float, max_bridge_s: float, progress: Progress) -> Resampled:
    """The spline crosses a few left-out beats, but never a gap or an excluded span."""
    kept_s = kept.values_s
    usable = segment.intervals(normal_only=False)
    unusable_before = kept.positions - np.searchsorted(usable.positions, kept.positions)
    steps_s = np.diff(kept.times_s)
    bridged_s = np.where(kept.adjacent, 0.0, steps_s - kept_s[1:])
    breaks = (np.diff(unusable_before) > 0) | (bridged_s > max_bridge_s) | (steps_s <= 0)
    edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(kept)]
    runs = [slice(first, stop) for first, stop in pairwise(edges) if stop - first >= _LEAST_KNOTS]
    if not runs:
        raise CannotAnalyze(f"needs {_LEAST_KNOTS} intervals in a row, and the longest run has {np.diff(edges).max()}")
    _check_varies(kept_s)
    stretches = [resample(kept.times_s[run], kept_s[run], rate_hz, part) for run, part in _parts(runs, progress)]
    share = bridged_s[~breaks].sum() / steps_s[~breaks].sum()
    bridges = f"{share:.1%} of the interval series is bridged across left-out beats, which makes it look burstier"
    warnings = [bridges] if share > _TOLERATED_SHARE else []
    if pauses := np.count_nonzero(kept_s > _PAUSE_OF_MEDIAN * np.median(kept_s)):
        warnings.append(
            f"intervals over {_PAUSE_OF_MEDIAN} times the median ({pauses:,}, the longest {kept_s.max():.1f} s) "
            "can dominate the indices; exclude those that are lost signal"
        )
    return Resampled(stretches, rate_hz, kept_s, runs, warnings, np.concatenate(([0.0], bridged_s)))


def modelled(segment: Segment, model: Model, rate_hz: float, progress: Progress) -> Modelled:
    """It reads one window before the segment, where the recording has it."""
    parts_s = [stretch.intervals_s for stretch in find_stretches(segment, model.window_s)]
    intervals_s = np.concatenate(parts_s)
    _check_varies(intervals_s)
    progress(0.0)
    means = instantaneous_mean(segment, 1 / rate_hz, progress, model)
    runs = [slice(first, stop) for first, stop in pairwise(np.cumsum([0, *map(len, parts_s)]).tolist())]
    warnings = []
    if ectopic := len(segment.intervals(normal_only=False)) - len(segment.intervals()):
        warnings.append(
            f"the point-process mean includes {ectopic:,} interval{'' if ectopic == 1 else 's'} not between two "
            "normal beats; even one ectopic beat can lower its indices"
        )
    progress(1.0)
    failed = 1 - np.concatenate([mean.converged for mean in means]).mean()
    if failed > _TOLERATED_SHARE:
        warnings.append(f"the point-process fit did not converge at {failed:.0%} of its steps, so doubt its indices")
    return Modelled([mean.mu_s for mean in means], rate_hz, intervals_s, runs, warnings, model)


def _check_varies(intervals_s: Floats) -> None:
    if np.ptp(intervals_s) < _LEAST_RANGE_S:
        raise CannotAnalyze("needs intervals that vary, and these are constant")


def _parts(runs: Sequence[slice], progress: Progress) -> Iterator[tuple[slice, Progress]]:
    for run in runs:
        yield run, progress_part(progress, run.start / runs[-1].stop, run.stop / runs[-1].stop)
