"""Leonarduzzi 2016, figure 4: C-statistics of single measures beside clinical scores, overall and by subgroup."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.analysis.figures import Axis, Figure, Layer, Line, Points
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics.clustered import clustered_p
from hrvstudio.study.statistics.comparing import area_under_curve
from hrvstudio.study.statistics.concordance import LEAST_IN_A_CLASS, REPEATS, Estimate, Measure, Validation
from hrvstudio.study.statistics.grouping import ENTROPY, PAPER_GROUPS, Group, find_groups, second_order
from hrvstudio.study.statistics.samples import Mask, Samples
from hrvstudio.study.statistics.wording import LABELS, cell, class_labels, independence_warnings

_TITLE = "C-statistics"
_EVERYONE = "all"
_CHOSEN = {
    "best_group": "Best group is the group of neighbouring significant S2 coefficients with the smallest p, or the "
    "best single one where there is no group",
    "best_feature": "Best feature is the one with the smallest p",
}


@dataclass(frozen=True)
class _Found:
    measure: str
    label: str
    estimate: Estimate
    sizes: Sequence[int]
    auc: float


def prediction(
    samples: Samples, groups: Sequence[Group], settings: StudySettings, progress: Progress
) -> Section | None:
    """`groups` were found on all the data, so only the paper's protocol uses them."""
    cohort = samples.cohort
    columns = {name: cohort.column(name) for name in PAPER_GROUPS if name in cohort.features}
    has_scattering = bool(columns or second_order(cohort.features))
    if not (has_scattering or cohort.scores or cohort.subgroups):
        return None
    if len(cohort.classes) != 2:
        return Section(_TITLE, sentences=[f"A C-statistic needs two classes, and there are {len(cohort.classes)}."])
    labels = dict(LABELS)
    if settings.validation == "paper":
        columns |= {group.name: group.mean(cohort.features, cohort.values) for group in groups}
        labels |= {group.name: group.label for group in groups}
    columns |= {ENTROPY: cohort.column(ENTROPY)} if ENTROPY in cohort.features else {}
    columns |= cohort.scores
    chosen = "best_group" if second_order(cohort.features) else "best_feature"
    parts = {_EVERYONE: samples} | {name: Samples.of(cohort, settings, rows) for name, rows in cohort.subgroups.items()}
    found, warnings = {}, independence_warnings(samples)
    for done, (title, part) in enumerate(parts.items()):
        if np.bincount(part.outcome, minlength=2).min() < LEAST_IN_A_CLASS:
            where = "" if part is samples else f" for {title}"
            warnings.append(f"No C-statistics{where}: each class needs at least {LEAST_IN_A_CLASS} {samples.noun}s.")
            continue
        step = progress_part(progress, done / len(parts), (done + 1) / len(parts))
        found[title] = _measure_all(part, columns, chosen, labels, settings, step)
    if not found:
        return Section(_TITLE, warnings=warnings)
    if settings.validation == "paper":
        warnings.append("Optimistic: groups, features and directions were chosen on all the data before it was split.")
    return Section(
        _TITLE,
        sentences=_method_words(samples, chosen, settings),
        warnings=warnings,
        sheets=[_sheet(found)],
        figures=[_figure(title, entries, samples.noun, settings.alpha) for title, entries in found.items()],
        summary={"c_statistics": {entry.measure: cell(entry.estimate.value) for entry in found[_EVERYONE]}},
    )


def _measure_all(
    samples: Samples,
    columns: Mapping[str, FloatArray],
    chosen: str,
    labels: Mapping[str, str],
    settings: StudySettings,
    progress: Progress,
) -> list[_Found]:
    validation, fixed = Validation(samples, settings), samples.measuring(columns)
    measures: dict[str, Measure] = {name: partial(_as_it_is, fixed.column(name)) for name in columns}
    measures[chosen] = partial(_best_feature, samples)
    if chosen == "best_group":
        measures[chosen] = partial(_best_group, samples, settings.alpha)
    found = []
    for done, (name, measure) in enumerate(measures.items()):
        step = progress_part(progress, done / len(measures), (done + 1) / len(measures))
        estimate = validation.estimate(measure, step, chosen=name == chosen)
        if name == chosen:
            sizes, auc = np.bincount(samples.outcome).tolist(), math.nan
        else:
            sizes, auc = [len(group) for group in fixed.by_class(name)], area_under_curve(*fixed.by_class(name))
        found.append(_Found(name, labels.get(name, name), estimate, sizes, auc))
    return found


def _as_it_is(values: FloatArray, training: Mask) -> FloatArray:
    return values


def _p_values(samples: Samples, values: FloatArray, training: Mask) -> FloatArray:
    """By the one rank test that holds in every design, and that takes all the columns at once."""
    return clustered_p(values[training], samples.outcome[training], samples.subjects[training])


def _best(samples: Samples, values: FloatArray, training: Mask) -> FloatArray:
    return values[:, np.nan_to_num(_p_values(samples, values, training), nan=np.inf).argmin()]


def _best_feature(samples: Samples, training: Mask) -> FloatArray:
    return _best(samples, samples.values, training)


def _best_group(samples: Samples, alpha: float, training: Mask) -> FloatArray:
    features = samples.cohort.features
    candidates = samples.values[:, list(second_order(features).values())]
    if groups := find_groups(samples, training, _p_values(samples, candidates, training), alpha):
        candidates = np.column_stack([group.mean(features, samples.values) for group in groups])
    return _best(samples, candidates, training)


def _method_words(samples: Samples, chosen: str, settings: StudySettings) -> list[str]:
    other, positive = class_labels(samples)
    learned = "on all the data" if settings.validation == "paper" else "inside each fold"
    return [
        f"C is the chance that one measure alone ranks a held-out {samples.noun} with {positive} and "
        f"another with {other} rightly; 0.5 is chance. The {samples.noun}s were split into up to "
        f"{settings.folds} folds, {REPEATS} times, and each measure's direction was learned {learned}.",
        f"{_CHOSEN[chosen]}, chosen {learned}.",
        f"Intervals are {100 * (1 - settings.alpha):g}%, for the sampling of {samples.noun}s. A C under 0.5 means that "
        "the direction did not carry over from fold to fold, as happens when there is no effect.",
    ]


def _sheet(found: Mapping[str, Sequence[_Found]]) -> Sheet:
    rows: list[list[Cell]] = []
    for title, entries in found.items():
        for entry in entries:
            numbers = (entry.estimate.value, entry.estimate.low, entry.estimate.high, entry.auc)
            reason = "" if math.isfinite(entry.estimate.value) else "too few values in a class"
            rows.append([title, entry.measure, *map(cell, numbers), *entry.sizes, entry.label, reason])
    shown = {"subgroup": "Subgroup", "label": "Measure", "c_statistic": "C", "low": "From", "high": "To"}
    shown |= {"auc": "AUC", "n_other": "Others", "n_positive": "Positive"}
    columns = ("subgroup", "measure", "c_statistic", "low", "high", "auc", "n_other", "n_positive", "label", "reason")
    caption = "AUC is on all the data, with no direction learned: under 0.5, the positive class has the lower values."
    return Sheet("c_statistics", "Cross-validated C-statistics", columns, rows, shown=shown, caption=caption)


def _figure(title: str, entries: Sequence[_Found], noun: str, alpha: float) -> Figure:
    """Measures run down the page, where their names have room."""
    y = -np.arange(len(entries), dtype=np.float64)
    ends = [(entry.estimate.low, entry.estimate.high, math.nan) for entry in entries]
    limits = (y[-1] - 0.6, 0.6)
    layers: list[Layer] = [
        Line([0.5, 0.5], limits, guide=True, dashed=True),
        Line(np.ravel(ends), np.repeat(y, 3), color=0),
        Points([entry.estimate.value for entry in entries], y, color=0),
    ]
    return Figure(
        f"All {noun}s" if title == _EVERYONE else title,
        Axis("C-statistic", limits=(0, 1.01)),
        Axis("", limits=limits, ticks=[(place, entry.label) for place, entry in zip(y, entries, strict=True)]),
        layers,
        caption=f"Cross-validated C and its {100 * (1 - alpha):g}% interval. The dashed line is chance.",
    )
