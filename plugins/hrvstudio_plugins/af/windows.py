"""Gadhoumi 2018: bagged trees on the multifractal spectrum and the moments of 5-minute windows."""

import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import CannotAnalyze, Intervals, Progress, Segment
from hrvstudio_plugins.af.episodes import Floats, Judged
from hrvstudio_plugins.multifractal.leaders import wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import leader_spectrum

Trees = Mapping[str, NDArray[Any]]
"""The nodes of all trees: `feature`, `threshold`, `left`, `right` and `probability`; and each tree's node in `roots`.

A leaf is its own left and right child.
"""

WINDOW_S = 300.0
FEATURES = ("width", "c1", "c2", "c3", "variance", "skewness", "kurtosis")
TREES_PATH = Path(__file__).with_name("trees.npz")
# The fewest that give two levels of leaders.
_LEAST_INTERVALS = 248
NEEDS = f"{_LEAST_INTERVALS} varying intervals in a 5-minute window"


def window_features(values_s: Floats) -> Floats | None:
    """The values of `FEATURES`, or None if the intervals are too few or vary too little."""
    if len(values_s) < _LEAST_INTERVALS:
        return None
    try:
        spectrum = leader_spectrum(wavelet_leaders(values_s))
    except CannotAnalyze:
        return None
    second, third, fourth = (np.mean((values_s - values_s.mean()) ** order) for order in (2, 3, 4))
    return np.array([spectrum.width, *spectrum.cumulants[:3], second, third / second**1.5, fourth / second**2])


def tree_probability(trees: Trees, features: Floats) -> Floats:
    """For each row of features, the mean over the trees of its leaf's share of AF."""
    # scikit-learn grew the trees on single-precision features.
    single, rows = features.astype(np.float32), np.arange(len(features))[:, None]
    nodes = np.tile(trees["roots"], (len(features), 1))
    while (trees["left"][nodes] != nodes).any():
        goes_left = single[rows, trees["feature"][nodes]] <= trees["threshold"][nodes]
        nodes = np.where(goes_left, trees["left"][nodes], trees["right"][nodes])
    probability: Floats = trees["probability"][nodes].mean(axis=1, dtype=np.float64)
    return probability


def judge_windows(intervals: Intervals, segment: Segment, shortest_s: float, progress: Progress) -> Judged:
    """Give each interval its window's probability. Windows are counted from the start of the recording."""
    duration_s = segment.snapshot.recording.duration_s
    numbers = range(math.floor(segment.start_s / WINDOW_S), math.ceil(segment.end_s / WINDOW_S))
    probability = np.full(len(intervals), np.nan)
    for done, number in enumerate(numbers):
        progress(done / len(numbers))
        # What is left at the end of the recording is judged by the last five minutes.
        end_s = min((number + 1) * WINDOW_S, duration_s)
        start_s = max(end_s - WINDOW_S, 0.0)
        if start_s < segment.start_s or end_s > segment.end_s:
            continue
        first, own, stop = np.searchsorted(intervals.times_s, (start_s, number * WINDOW_S, end_s), "right")
        if (features := window_features(intervals.values_s[first:stop])) is not None:
            probability[own:stop] = tree_probability(_shipped_trees(), features[None])[0]

    judged = Judged(intervals.times_s, intervals.values_s, probability, probability > 0.5)[np.isfinite(probability)]
    return judged.without_episodes_under(shortest_s)


@cache
def _shipped_trees() -> Trees:
    with np.load(TREES_PATH, allow_pickle=False) as arrays:
        return dict(arrays)
