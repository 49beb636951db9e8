"""Statistics of the NN intervals and of their successive differences."""

import math

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Feature, Intervals, Progress

Floats = NDArray[np.float64]

HISTOGRAM_BIN_S = 1 / 128
CONSTANT = "the intervals are constant"
# Intervals are rounded to 1 ns, so those that are equal on the recorder's clock may differ by that much.
ROUNDING_S = 1e-8
_BLOCK_S = 300.0


def features(intervals: Intervals, start_s: float, rate_intervals: int, progress: Progress) -> list[Feature]:
    progress(0.0)
    values_ms = 1000 * intervals.values_s
    found = [
        Feature("nn_count", len(intervals), "", "NN intervals"),
        Feature("mean_nn_ms", values_ms.mean(), "ms", "Mean NN"),
        *_heart_rates(intervals, rate_intervals),
        Feature("sdnn_ms", deviation(values_ms), "ms", "SDNN", reason="needs 2 NN intervals"),
    ]
    progress(0.3)
    found += _five_minute_blocks(intervals, start_s)
    found += _differences(np.diff(values_ms)[intervals.adjacent], len(intervals))
    progress(0.7)
    triangular = Feature("triangular_index", len(intervals) / histogram(intervals)[1].max(), "", "Triangular index")
    return [*found, triangular, *_moments(intervals)]


def is_constant(intervals: Intervals) -> bool:
    return bool(np.ptp(intervals.values_s) < ROUNDING_S)


def deviation(values: Floats) -> float:
    """The sample standard deviation, exactly 0 for equal values and NaN for fewer than two."""
    return float(np.std(values - values[0], ddof=1)) if len(values) > 1 else math.nan


def starts_pattern(adjacent: NDArray[np.bool_], length: int) -> NDArray[np.bool_]:
    """For each position that `length` intervals can start from, whether they are all adjacent."""
    unbroken = np.ones(max(len(adjacent) + 2 - length, 0), dtype=bool)
    for offset in range(length - 1):
        unbroken &= adjacent[offset : offset + len(unbroken)]
    return unbroken


def histogram(intervals: Intervals) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """The numbers of the Task Force's 1/128 s bins that hold intervals, and how many each holds."""
    return np.unique(((intervals.values_s + ROUNDING_S) / HISTOGRAM_BIN_S).astype(np.int64), return_counts=True)


def _heart_rates(intervals: Intervals, length: int) -> list[Feature]:
    elapsed_s = np.concatenate(([0.0], np.cumsum(intervals.values_s)))
    spans_s = (elapsed_s[length:] - elapsed_s[:-length])[starts_pattern(intervals.adjacent, length)]
    lowest, highest = (60 * length / spans_s.max(), 60 * length / spans_s.min()) if len(spans_s) else (None, None)
    reason = f"needs {length} adjacent NN intervals"
    return [
        Feature("mean_hr_bpm", 60 / intervals.values_s.mean(), "bpm", "Mean heart rate"),
        Feature("min_hr_bpm", lowest, "bpm", "Lowest heart rate", reason=reason),
        Feature("max_hr_bpm", highest, "bpm", "Highest heart rate", reason=reason),
    ]


def _five_minute_blocks(intervals: Intervals, start_s: float) -> list[Feature]:
    numbers = np.ceil((intervals.times_s - start_s) / _BLOCK_S)
    firsts = np.flatnonzero(np.diff(numbers, prepend=-math.inf))
    counts = np.diff(firsts, append=len(intervals))
    # Less its block's first interval, so that a constant block has exactly no deviation.
    changes_s = intervals.values_s - intervals.values_s[firsts].repeat(counts)
    sums_s, squares_s2 = np.add.reduceat(changes_s, firsts), np.add.reduceat(changes_s**2, firsts)
    filled = (counts > 1) & (np.add.reduceat(intervals.values_s, firsts) >= _BLOCK_S / 2)
    sdann = deviation(1000 * (intervals.values_s[firsts] + sums_s / counts)[filled])
    variances_s2 = (squares_s2 - sums_s**2 / counts)[filled] / (counts[filled] - 1)
    index = 1000 * float(np.sqrt(variances_s2).mean()) if len(variances_s2) > 1 else None
    reason = "needs two 5-minute blocks that are at least half filled with NN intervals"
    return [
        Feature("sdann_ms", sdann, "ms", "SDANN", reason=reason),
        Feature("sdnn_index_ms", index, "ms", "SDNN index", reason=reason),
    ]


def _differences(steps_ms: Floats, nn_count: int) -> list[Feature]:
    rmssd = pnn50 = None
    if len(steps_ms):
        rmssd = math.sqrt(np.mean(steps_ms**2))
        pnn50 = 100 * np.count_nonzero(np.abs(steps_ms) > 50 + 1000 * ROUNDING_S) / nn_count
    reason = "needs 2 adjacent NN intervals"
    return [
        Feature("rmssd_ms", rmssd, "ms", "RMSSD", reason=reason),
        Feature(
            "sdsd_ms", deviation(steps_ms), "ms", "SDSD", reason="needs 2 pairs of adjacent NN intervals", detail=True
        ),
        Feature("pnn50_pct", pnn50, "%", "pNN50", reason=reason),
    ]


def _moments(intervals: Intervals) -> list[Feature]:
    values_ms = 1000 * intervals.values_s
    skewness = kurtosis = None
    reason = "needs 4 NN intervals" if len(intervals) < 4 else CONSTANT if is_constant(intervals) else ""
    if not reason:
        scores = (values_ms - values_ms.mean()) / values_ms.std()
        squares = scores**2
        skewness, kurtosis = np.mean(squares * scores), np.mean(squares**2)
    return [
        Feature(
            "variance_ms2", deviation(values_ms) ** 2, "ms²", "Variance", reason="needs 2 NN intervals", detail=True
        ),
        Feature("skewness", skewness, "", "Skewness", reason=reason),
        Feature("kurtosis", kurtosis, "", "Kurtosis", reason=reason),
    ]
