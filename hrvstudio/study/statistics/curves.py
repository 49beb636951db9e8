"""Each class's median along a row of scales, with a band and the significant scales starred."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from hrvstudio.analysis.figures import Axis, Band, Layer, Line, Points
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.statistics.comparing import Comparison

Limits = Callable[[FloatArray], tuple[float, float]]


@dataclass(frozen=True)
class Curves:
    """The comparison at each level, where level j is 2^j samples."""

    levels: Mapping[int, Comparison]
    rate_hz: float

    def axis(self, label: str, alpha: float) -> Axis:
        ticks = [(float(j), f"{2**j / self.rate_hz:g}{stars(one, alpha)}") for j, one in sorted(self.levels.items())]
        return Axis(label, "s", limits=(min(self.levels) - 0.4, max(self.levels) + 0.4), ticks=ticks)

    def layers(self, classes: Sequence[str], limits: Limits, alpha: float) -> list[Layer]:
        x = np.arange(min(self.levels), max(self.levels) + 1)
        drawn = np.full((len(classes), 3, len(x)), np.nan)
        for level, comparison in self.levels.items():
            for place, group in enumerate(comparison.groups):
                if len(group):
                    drawn[place, :, level - x[0]] = np.median(group), *limits(group)
        layers: list[Layer] = [Band(x, low, high, color=place) for place, (_, low, high) in enumerate(drawn)]
        layers += [Line(x, drawn[place, 0], name, color=place, markers=True) for place, name in enumerate(classes)]
        # A crowded axis drops some of its labels, and their stars with them.
        if marked := [level for level, one in self.levels.items() if one.p_value < alpha]:
            above = np.nanmax(drawn) + 0.06 * (np.nanmax(drawn) - np.nanmin(drawn))
            layers.append(Points(marked, [above] * len(marked), f"p < {alpha:g}", guide=True))
        return layers


def stars(comparison: Comparison, alpha: float) -> str:
    return "**" if comparison.q_value < alpha else "*" if comparison.p_value < alpha else ""


def star_words(alpha: float) -> str:
    return f"* p < {alpha:g}; ** also q < {alpha:g}."


def median_interval(values: FloatArray, alpha: float) -> tuple[float, float]:
    """Order statistics that hold the median with a chance of at least 1 - alpha; NaN if the values are too few."""
    rank = int(stats.binom.ppf(alpha / 2, len(values), 0.5))
    if rank < 1:
        return math.nan, math.nan
    ordered = np.sort(values)
    return ordered[rank - 1], ordered[-rank]
