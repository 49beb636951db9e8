"""The Poincaré plot's axes, detrended fluctuation, sample entropy, and deceleration capacity."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Feature, Intervals, Progress, kernel
from hrvstudio_plugins.hrv.sample_entropy import sample_entropy
from hrvstudio_plugins.hrv.time_domain import CONSTANT, ROUNDING_S, Floats, deviation, is_constant, starts_pattern

_BOX_SIZES = np.arange(4, 65)
_LEAST_BOXES = 4
_LEAST_FOR_ENTROPY = 50
_LARGEST_ANCHOR_CHANGE = 0.05


@dataclass(frozen=True)
class Poincare:
    """Each NN interval that has an adjacent next one, and that one."""

    current_ms: Floats
    next_ms: Floats
    sd1_ms: float
    sd2_ms: float

    @classmethod
    def from_intervals(cls, intervals: Intervals) -> Poincare:
        values_ms, adjacent = 1000 * intervals.values_s, intervals.adjacent
        current, following = values_ms[:-1][adjacent], values_ms[1:][adjacent]
        across, along = deviation(following - current), deviation(following + current)
        return cls(current, following, across / math.sqrt(2), along / math.sqrt(2))

    def features(self) -> list[Feature]:
        reason = "needs 2 pairs of adjacent NN intervals"
        return [
            Feature("sd1_ms", self.sd1_ms, "ms", "Poincaré SD1", reason=reason),
            Feature("sd2_ms", self.sd2_ms, "ms", "Poincaré SD2", reason=reason),
        ]


@dataclass(frozen=True)
class Fluctuation:
    """Detrended fluctuation (Peng 1995), at the box sizes where there is any and enough boxes fit."""

    sizes: NDArray[np.int64]
    values_ms: Floats
    largest_size: int
    ranges: dict[int, tuple[int, int]]
    """The smallest and largest box of α1 and of α2."""

    @classmethod
    def from_intervals(
        cls, intervals: Intervals, stretches: list[slice], split: int, progress: Progress
    ) -> Fluctuation:
        profile_ms = np.cumsum(1000 * (intervals.values_s - intervals.values_s.mean()))
        edges = np.array([0, *(stretch.stop for stretch in stretches)])
        values_ms = np.empty(len(_BOX_SIZES))
        for place, size in enumerate(_BOX_SIZES.tolist()):
            progress(place / len(_BOX_SIZES))
            values_ms[place] = _fluctuation(profile_ms, edges, size)
        fluctuating = values_ms > 1000 * ROUNDING_S
        largest_size = _BOX_SIZES[np.isfinite(values_ms)].max(initial=0)
        ranges = {1: (_BOX_SIZES[0], split), 2: (split + 1, _BOX_SIZES[-1])}
        return cls(_BOX_SIZES[fluctuating], values_ms[fluctuating], largest_size, ranges)

    def fit(self, smallest: int, largest: int) -> tuple[float, float]:
        """Slope and intercept of ln F over ln size; NaN unless each size of the range has a value."""
        inside = (self.sizes >= smallest) & (self.sizes <= largest)
        if np.count_nonzero(inside) <= largest - smallest:
            return math.nan, math.nan
        slope, intercept = np.polyfit(np.log(self.sizes[inside]), np.log(self.values_ms[inside]), 1)
        return slope, intercept

    def features(self) -> list[Feature]:
        features = []
        for number, (smallest, largest) in self.ranges.items():
            short = f"needs {_LEAST_BOXES} boxes of {largest} NN intervals with no long hole"
            reason = short if self.largest_size < largest else CONSTANT
            features.append(
                Feature(f"dfa_alpha{number}", self.fit(smallest, largest)[0], "", f"DFA α{number}", reason=reason)
            )
        return features


@kernel(fastmath={"reassoc", "contract"})
def _fluctuation(profile: Floats, edges: NDArray[np.int64], size: int) -> float:
    """The root mean square about each box's straight line. Boxes lie end to end between the edges."""
    centre, spread = (size - 1) / 2, size * (size * size - 1) / 12
    residual = 0.0
    boxes = 0
    for stretch in range(len(edges) - 1):
        for first in range(edges[stretch], edges[stretch + 1] - size + 1, size):
            box = profile[first : first + size]
            total = moment = 0.0
            for k in range(size):
                total += box[k]
                moment += (box[k] - box[0]) * (k - centre)
            mean, slope = total / size, moment / spread
            for k in range(size):
                residual += (box[k] - mean - slope * (k - centre)) ** 2
            boxes += 1
    return math.sqrt(residual / (boxes * size)) if boxes >= _LEAST_BOXES else math.nan


def entropy(intervals: Intervals, dimension: int, tolerance_sd: float, progress: Progress) -> Feature:
    value, reason = None, "no two patterns of adjacent NN intervals match"
    if len(intervals) < _LEAST_FOR_ENTROPY:
        reason = f"needs {_LEAST_FOR_ENTROPY} NN intervals"
    elif is_constant(intervals):
        reason = CONSTANT
    else:
        tolerance_s = tolerance_sd * float(intervals.values_s.std())
        value = sample_entropy(intervals.values_s, dimension, tolerance_s, progress, adjacent=intervals.adjacent)
    return Feature("sample_entropy", value, "", "Sample entropy", reason=reason)


def capacities(intervals: Intervals) -> list[Feature]:
    """Phase-rectified signal averaging (Bauer 2006), around intervals that lengthen or shorten by up to 5%."""
    whole = starts_pattern(intervals.adjacent, 4)
    earlier, before, anchor, after = (intervals.values_s[offset : offset + len(whole)] for offset in range(4))
    contrasts_ms = 1000 * (anchor + after - before - earlier) / 4
    changes_s = anchor - before
    small = whole & (np.abs(changes_s) <= _LARGEST_ANCHOR_CHANGE * before + ROUNDING_S)
    features = []
    for name, sign, word in (("deceleration", 1, "longer"), ("acceleration", -1, "shorter")):
        anchors = small & (sign * changes_s > ROUNDING_S)
        value = contrasts_ms.compress(anchors).mean() if anchors.any() else None
        reason = f"needs 4 adjacent NN intervals whose third is {word} than the second, by up to 5%"
        label = f"{name.capitalize()} capacity"
        features.append(Feature(f"{name}_capacity_ms", value, "ms", label, reason=reason, detail=sign < 0))
    return features
