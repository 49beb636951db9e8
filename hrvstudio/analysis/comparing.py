"""Outcomes of one analysis set against each other: segments overlaid, and windows grouped by rhythm."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hrvstudio.analysis.figures import Axis, Bars, Figure, Line, Points
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.model import RHYTHM_NAMES, FloatArray

MIXED, UNMARKED = "Mixed rhythms", "No rhythm marked"


@dataclass(frozen=True, eq=False)
class Comparison:
    groups: Mapping[str, Sequence[Outcome]]
    features: Sequence[Feature]
    """One of each name, for its label and unit."""
    values: Sequence[Sequence[float | None]]
    """A row for each feature and a column for each group: the median over the group's outcomes."""
    figures: Sequence[Figure]


def by_rhythm(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    """Those of one rhythm throughout under its name, the largest group first; then the mixed and the unmarked."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        label = outcome.segment.main_rhythm[0]
        name = RHYTHM_NAMES.get(label, label) if outcome.segment.is_pure else MIXED if label else UNMARKED
        groups.setdefault(name, []).append(outcome)
    return dict(sorted(groups.items(), key=lambda item: (item[0] in (MIXED, UNMARKED), -len(item[1]))))


def by_name(outcomes: Sequence[Outcome]) -> dict[str, list[Outcome]]:
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.segment.name, []).append(outcome)
    return groups


def feature_list(outcomes: Sequence[Outcome]) -> list[Feature]:
    """Every feature that any of the outcomes has, once."""
    features: dict[str, Feature] = {}
    for outcome in sorted(outcomes, key=lambda outcome: bool(outcome.error)):
        for feature in outcome.result.features:
            features.setdefault(feature.name, feature)
    return list(features.values())


def feature_values(outcomes: Sequence[Outcome], names: Sequence[str]) -> FloatArray:
    """A row for each outcome and a column for each feature; NaN where one is missing."""
    known = [{feature.name: feature.value for feature in outcome.result.features} for outcome in outcomes]
    rows = [[row.get(name) for name in names] for row in known]
    return np.array(rows, dtype=np.float64).reshape(len(known), len(names))


def compare(groups: Mapping[str, Sequence[Outcome]]) -> Comparison:
    """Features side by side, and each figure's first series overlaid: as it is, or as the mean over a group."""
    everything = [outcome for group in groups.values() for outcome in group]
    features = feature_list(everything)
    tables = [feature_values(group, [feature.name for feature in features]) for group in groups.values()]
    values = [[_median(table[:, column]) for table in tables] for column in range(len(features))]
    models = {figure.title: figure for outcome in reversed(everything) for figure in outcome.result.figures}
    figures = [figure for model in models.values() if (figure := _overlay(model, groups))]
    return Comparison(groups, features, values, figures)


def can_average(figure: Figure) -> bool:
    """Whether the figure is of any use to `compare` when a group has several outcomes."""
    own = _series(figure)
    return bool(own) and _is_curve(own[0]) and not figure.x.time


def _is_curve(layer: Line | Points | Bars) -> bool:
    """A line, or points in order along their axis, such as one for each scale."""
    return isinstance(layer, Line) or (isinstance(layer, Points) and bool(np.all(np.diff(layer.x) > 0)))


def _median(values: FloatArray) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else None


def _series(figure: Figure) -> list[Line | Points | Bars]:
    return [layer for layer in figure.layers if isinstance(layer, Line | Points | Bars) and not layer.guide]


def _overlay(model: Figure, groups: Mapping[str, Sequence[Outcome]]) -> Figure | None:
    averaged = any(len(group) > 1 for group in groups.values())
    own = _series(model)
    if not own or model.x.time or (averaged and not can_average(model)):
        return None
    layers: list[Line | Points] = []
    shown = []
    for place, (name, group) in enumerate(groups.items()):
        figures = [figure for outcome in group for figure in outcome.result.figures if figure.title == model.title]
        # The same title over other axes, as with another source of states, is not the same thing.
        figures = [figure for figure in figures if (figure.x.title, figure.y.title) == (model.x.title, model.y.title)]
        firsts = [series[0] for series in map(_series, figures) if series]
        if not firsts:
            continue
        length, count = Counter(np.size(layer.x) for layer in firsts).most_common(1)[0]
        if count <= len(firsts) / 2:
            if len(group) == max(map(len, groups.values())):
                return None  # the points do not correspond, as in a plot with one for each beat
            continue
        alike = [layer for layer in firsts if np.size(layer.x) == length]
        x, y = _mean([layer.x for layer in alike], model.x), _mean([layer.y for layer in alike], model.y)
        label = f"{name} ({count})" if averaged else name
        if isinstance(own[0], Points) and not _is_curve(own[0]):
            layers.append(Points(x, y, label, color=place))
        else:
            markers = own[0].markers if isinstance(own[0], Line) else isinstance(own[0], Points)
            layers.append(Line(x, y, label, color=place, markers=markers))
        shown += figures
    if not layers:
        return None
    several = len(own) > 1 and own[0].label and own[0].label.lower() not in model.title.lower()
    caption = "Each curve is the mean of as many as its legend says, geometric on a logarithmic axis."
    return Figure(
        f"{model.title}: {own[0].label}" if several else model.title,
        _common_axis([figure.x for figure in shown]),
        _common_axis([figure.y for figure in shown]),
        layers,
        caption=caption if averaged else "",
        square=model.square,
    )


def _mean(rows: Sequence[object], axis: Axis) -> FloatArray:
    values = np.array(rows, dtype=np.float64)
    if len(values) == 1:
        return values.ravel()
    if axis.log:
        values = np.log(np.where(values > 0, values, np.nan))
    known = np.isfinite(values)
    counts = known.sum(axis=0)
    mean: FloatArray = np.where(known, values, 0).sum(axis=0) / np.where(counts, counts, np.nan)
    return np.exp(mean) if axis.log else mean


def _common_axis(axes: Sequence[Axis]) -> Axis:
    limits = {axis.limits for axis in axes}
    return replace(max(axes, key=lambda axis: len(axis.ticks)), limits=limits.pop() if len(limits) == 1 else None)
