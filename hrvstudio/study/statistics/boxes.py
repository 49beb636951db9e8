"""A box plot of one feature, with a point for each sample."""

from __future__ import annotations

import numpy as np

from hrvstudio.analysis.figures import Axis, Band, Figure, Layer, Line
from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.sections import RowPoints
from hrvstudio.study.statistics.comparing import Comparison
from hrvstudio.study.statistics.samples import Samples
from hrvstudio.study.statistics.wording import result_words

_HALF_WIDTH = 0.26
_GOLDEN = (5**0.5 - 1) / 2


def box_plot(samples: Samples, comparison: Comparison, title: str = "", unit: str = "") -> Figure:
    feature, classes = comparison.feature, samples.cohort.classes
    values = samples.column(feature)
    known = np.isfinite(values)
    # Steps of the golden ratio spread the points evenly, and keep a subject at one offset in every box.
    x = samples.outcome + (samples.subjects * _GOLDEN % 1 - 0.5) * 1.4 * _HALF_WIDTH
    layers: list[Layer] = []
    joined = samples.design != "independent"
    if joined:
        breaks = np.flatnonzero(np.diff(samples.subjects[known])) + 1
        layers.append(Line(np.insert(x[known], breaks, np.nan), np.insert(values[known], breaks, np.nan), guide=True))
    ticks = []
    for place, name in enumerate(classes):
        here = np.flatnonzero(known & (samples.outcome == place))
        ticks.append((float(place), f"{name} ({len(here):,})"))
        if len(here):
            layers += _box(values[here], place)
            layers.append(RowPoints(x[here], values[here], color=place, rows=_typical_rows(samples, feature, here)))
    return Figure(
        title or feature,
        Axis(samples.cohort.outcome_name, limits=(-0.6, len(classes) - 0.4), ticks=ticks),
        Axis(feature, unit),
        layers,
        caption=f"{result_words(comparison)} Median, quartiles and a point for each {samples.noun}"
        + ("; lines join a subject's points." if joined else "."),
    )


def _box(values: FloatArray, place: int) -> list[Layer]:
    """Tukey's: the whiskers reach the last values within 1.5 interquartile ranges of the box."""
    low, median, high = np.quantile(values, (0.25, 0.5, 0.75))
    bottom = min(low, values[values >= low - 1.5 * (high - low)].min())
    top = max(high, values[values <= high + 1.5 * (high - low)].max())
    left, right, gap = place - _HALF_WIDTH, place + _HALF_WIDTH, np.nan
    x = [left, right, gap, place, place, gap, place, place]
    y = [median, median, gap, bottom, low, gap, high, top]
    return [Band([left, right], [low, low], [high, high], color=place), Line(x, y, color=place)]


def _typical_rows(samples: Samples, feature: str, chosen: IntArray) -> list[int]:
    """Of each sample's rows, the one nearest to the value that is drawn."""
    by_row, drawn = samples.cohort.column(feature), samples.column(feature)
    return [int(samples.members[one][np.nanargmin(abs(by_row[samples.members[one]] - drawn[one]))]) for one in chosen]
