"""Leonarduzzi 2016: the curves of figure 2, the groups of table 1 and figure 3, and the correlations of table 2."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.figures import Axis, Figure
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.statistics.boxes import box_plot
from hrvstudio.study.statistics.comparing import Comparison, compare, ranked
from hrvstudio.study.statistics.curves import Curves, median_interval, star_words
from hrvstudio.study.statistics.grouping import ENTROPY, PAPER_GROUPS, Group, find_groups, second_order
from hrvstudio.study.statistics.samples import Samples
from hrvstudio.study.statistics.wording import LABELS, cell, class_labels, design_words, independence_warnings
from hrvstudio.text import count

# Fixed by the method.
_RATE_HZ = 2.0
_PAPER_J1 = 10
_S2_CURVES = 3
_GROUPS_SHOWN = 2


def _groups_of_all(samples: Samples, comparisons: Mapping[str, Comparison], alpha: float) -> list[Group]:
    features = samples.cohort.features
    p_values = np.array([comparisons[features[column]].p_value for column in second_order(features).values()])
    return find_groups(samples, np.ones(len(samples.outcome), np.bool_), p_values, alpha)


def scattering(
    samples: Samples, comparisons: Mapping[str, Comparison], alpha: float, progress: Progress
) -> tuple[Section | None, list[Group]]:
    """Also returns the groups that the section shows, the one with the smallest p first."""
    cohort = samples.cohort
    fixed = [comparisons[name] for name in PAPER_GROUPS if name in comparisons]
    figures = _curve_figures(samples, comparisons, alpha)
    if not fixed and not figures:
        return None, []
    groups = {group.name: group for group in _groups_of_all(samples, comparisons, alpha)}
    means = samples.measuring({name: group.mean(cohort.features, cohort.values) for name, group in groups.items()})
    found = ranked(list(compare(means, progress).values()))
    leading = [groups[one.feature] for one in found[:_GROUPS_SHOWN]]

    figures += [box_plot(samples, one, f"{PAPER_GROUPS[one.feature]}, the paper's group", "log₂") for one in fixed]
    for group, one in zip(leading, found, strict=False):
        figure = box_plot(means, one, f"{group.label}, found in these data", "log₂")
        figures.append(replace(figure, caption="Chosen because the classes differ here, so the gap is overstated."))
    columns = {group.name: means.column(group.name) for group in leading}
    columns = {one.feature: samples.column(one.feature) for one in fixed} | columns
    columns |= {ENTROPY: samples.column(ENTROPY)} if ENTROPY in comparisons else {}
    columns |= dict(zip(cohort.scores, samples.measuring(cohort.scores).values.T, strict=True))
    labels = LABELS | {group.name: group.label for group in leading}
    sheets = [_group_sheet(fixed, found, groups)] if fixed or found else []
    sheets += [_spearman_sheet(columns, labels, samples)] if len(columns) > 1 else []
    warnings = independence_warnings(samples)
    if found:
        warnings.append(
            "Optimistic: the groups found in these data were chosen for their small p, so their own p is no test of "
            "them. The paper's groups were fixed beforehand."
        )
    sentences = [design_words(samples), *_findings(samples, comparisons, len(found), alpha)]
    title = "Scattering (Leonarduzzi 2016)"
    return Section(title, sentences=sentences, warnings=warnings, sheets=sheets, figures=figures), leading


def _findings(samples: Samples, comparisons: Mapping[str, Comparison], groups: int, alpha: float) -> list[str]:
    sentences = []
    for order in ("1", "2"):
        tested = [one for name, one in comparisons.items() if name.startswith(f"scattering_s{order}_") and one.test]
        if tested:
            sentences.append(
                f"Of {count(len(tested), f'S{order} coefficient')}, {sum(one.p_value < alpha for one in tested)} had "
                f"p < {alpha:g} and {sum(one.q_value < alpha for one in tested)} had q < {alpha:g}."
            )
    if second_order(samples.cohort.features):
        sentences.append(
            f"Neighbouring j2 at one j1, each with p < {alpha:g} and in one direction, made {count(groups, 'group')}."
        )
    return sentences


def _curve_figures(samples: Samples, comparisons: Mapping[str, Comparison], alpha: float) -> list[Figure]:
    def figure(title: str, x_label: str, y: Axis, levels: Mapping[int, Comparison]) -> Figure:
        curves = Curves(levels, _RATE_HZ)
        layers = curves.layers(class_labels(samples), partial(median_interval, alpha=alpha), alpha)
        caption = f"Median and its {100 * (1 - alpha):g}% interval at each scale. {star_words(alpha)}"
        return Figure(title, curves.axis(x_label, alpha), y, layers, caption=caption)

    matches = [re.fullmatch(r"scattering_s1_([1-9]\d?)", name) for name in comparisons]
    first = {int(match[1]): comparisons[match[0]] for match in matches if match}
    figures = [figure("First order", "Scale of j1", Axis("log₂ S1"), first)] if first else []
    second: dict[int, dict[int, Comparison]] = {}
    for (j1, j2), column in second_order(samples.cohort.features).items():
        second.setdefault(j1, {})[j2] = comparisons[samples.cohort.features[column]]

    def interest(j1: int) -> tuple[bool, float]:
        return j1 != _PAPER_J1, min(one.p_value if one.test else 1.0 for one in second[j1].values())

    for j1 in sorted(sorted(second, key=interest)[:_S2_CURVES]):
        why = "as in the paper" if j1 == _PAPER_J1 else "chosen by p"
        title = f"Second order at j1 = {j1} ({2**j1 / _RATE_HZ:g} s), {why}"
        figures.append(figure(title, "Scale of j2", Axis("log₂ S2"), second[j1]))
    return figures


def _group_sheet(fixed: Sequence[Comparison], found: Sequence[Comparison], groups: Mapping[str, Group]) -> Sheet:
    rows: list[list[Cell]] = []
    for one in (*fixed, *found):
        group = groups.get(one.feature)
        origin: list[Cell] = [PAPER_GROUPS.get(one.feature), "the paper", None, None, None]
        if group:
            origin = [group.label, "these data (optimistic)", group.j1, group.first_j2, group.last_j2]
        rows.append([*origin, sum(map(len, one.groups)), cell(one.p_value), cell(one.auc), one.reason])
    return Sheet(
        "scattering_groups",
        "Groups of coefficients",
        ("group", "source", "j1", "first_j2", "last_j2", "n", "p_value", "auc", "reason"),
        rows,
        shown={"group": "Group", "source": "Chosen from", "n": "Values", "p_value": "p", "auc": "AUC"},
        caption="Each is a mean of log₂ S2(j1, j2) over j2. Scale j is 2^j / 2 seconds.",
    )


def _spearman_sheet(columns: Mapping[str, FloatArray], labels: Mapping[str, str], samples: Samples) -> Sheet:
    names = {name: labels.get(name, name) for name in columns}
    rows = [[names[name], *(_spearman(one, other) for other in columns.values())] for name, one in columns.items()]
    caption = f"Over the {samples.noun}s of all classes that have both values."
    if samples.design != "independent":
        caption += " A subject counts once in each of its classes."
    shown = {"measure": ""} | names
    return Sheet("spearman", "Spearman correlations", list(shown), rows, shown=shown, caption=caption)


def _spearman(one: FloatArray, other: FloatArray) -> float | None:
    both = np.isfinite(one + other)
    if both.sum() < 3 or not np.ptp(one[both]) or not np.ptp(other[both]):
        return None
    return cell(stats.spearmanr(one[both], other[both]).statistic)
