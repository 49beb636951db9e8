"""One feature compared between the classes, by the test that the design allows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import stats
from statsmodels.stats.multitest import fdrcorrection

from hrvstudio.analysis.contract import Progress
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.statistics.clustered import clustered_p
from hrvstudio.study.statistics.samples import Design, Samples, design_of

_LEAST_IN_A_CLASS = 2
_MOST_PAIRS_ENUMERATED = 13


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """NaN is a number that could not be had."""

    feature: str
    groups: Sequence[FloatArray]
    """The values that were compared, for each class."""
    test: str = ""
    p_value: float = math.nan
    q_value: float = math.nan
    auc: float = math.nan
    anova_p_value: float = math.nan
    anova_q_value: float = math.nan
    reason: str = ""
    """Why there is no p."""


def compare(samples: Samples, progress: Progress) -> dict[str, Comparison]:
    """Every feature, with the false-discovery rate controlled over all that could be tested."""
    found = []
    for done, feature in enumerate(samples.cohort.features):
        progress(done / len(samples.cohort.features))
        found.append(_compare(samples, feature))
    q_values = _corrected([one.p_value for one in found])
    anova_q_values = _corrected([one.anova_p_value for one in found])
    return {
        one.feature: replace(one, q_value=float(q), anova_q_value=float(anova_q))
        for one, q, anova_q in zip(found, q_values, anova_q_values, strict=True)
    }


def name_of_test(design: Design, classes: int) -> str:
    return {
        "independent": "rank-sum" if classes == 2 else "Kruskal-Wallis",
        "paired": "signed-rank" if classes == 2 else "Friedman",
        "mixed": "clustered rank",
    }[design]


def area_under_curve(other: FloatArray, positive: FloatArray) -> float:
    """The chance that a positive value is the greater of a pair; a tie counts half."""
    if not len(other) or not len(positive):
        return math.nan
    ordered = np.sort(other)
    below = np.searchsorted(ordered, positive, "left") + np.searchsorted(ordered, positive, "right")
    return float(below.mean() / 2 / len(other))


def _compare(samples: Samples, feature: str) -> Comparison:
    values, classes = samples.column(feature), samples.cohort.classes
    used = np.isfinite(values)
    if samples.design == "paired":
        used &= ~np.isin(samples.subjects, samples.subjects[~used])
    groups = [values[used & (samples.outcome == place)] for place in range(len(classes))]
    design = design_of(samples.subjects[used], len(classes))
    auc = area_under_curve(*groups) if len(groups) == 2 else math.nan
    if reason := _obstacle(groups, classes, "paired" if samples.design == "paired" else design):
        return Comparison(feature=feature, groups=groups, auc=auc, reason=reason)
    if design == "mixed":
        p_value, anova = clustered_p(values[:, None], samples.outcome, samples.subjects)[0], math.nan
    elif design == "paired":
        p_value = _signed_rank(groups[0] - groups[1]) if len(groups) == 2 else stats.friedmanchisquare(*groups).pvalue
        anova = _repeated_anova(np.array(groups))
    else:
        p_value = (stats.mannwhitneyu if len(groups) == 2 else stats.kruskal)(*groups).pvalue
        anova = _anova(groups)
    test = name_of_test(design, len(groups))
    return Comparison(feature=feature, groups=groups, test=test, p_value=float(p_value), auc=auc, anova_p_value=anova)


def _obstacle(groups: Sequence[FloatArray], classes: Sequence[str], design: Design) -> str:
    for group, name in zip(groups, classes, strict=True):
        if len(group) < _LEAST_IN_A_CLASS:
            lacking = "subjects with a value in every class" if design == "paired" else f"values in class {name}"
            return f"fewer than {_LEAST_IN_A_CLASS} {lacking}"
    if not np.ptp(np.concatenate(groups)):
        return "constant"
    if design == "paired" and not np.ptp(groups, axis=0).any():
        return "the same in every class for each subject"
    return ""


def _signed_rank(changes: FloatArray) -> float:
    """SciPy's p. For a few pairs with ties, it tries each pattern of signs in turn, which takes 0.4 s a feature."""
    if len(changes) > _MOST_PAIRS_ENUMERATED:
        return float(stats.wilcoxon(changes).pvalue)
    changes = changes[changes != 0]
    ranks, sums = stats.rankdata(abs(changes)), np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    smaller = min(ranks[changes > 0].sum(), ranks[changes < 0].sum())
    return min(1.0, 2 * float((sums <= smaller).mean()))


def _anova(groups: Sequence[FloatArray]) -> float:
    if not any(np.ptp(group) for group in groups):
        return math.nan
    # F does not depend on the unit, and on this scale no square overflows or vanishes.
    origin, extent = groups[0][0], np.ptp(np.concatenate(groups))
    return float(stats.f_oneway(*((group - origin) / extent for group in groups)).pvalue)


def _repeated_anova(values: FloatArray) -> float:
    """One within-subject factor, with a row for each class. For two classes this is the paired t test."""
    classes, subjects = values.shape
    changes = values - values[0]
    changes = (changes - changes.mean(axis=0)) / np.ptp(changes)
    effects = changes.mean(axis=1, keepdims=True)
    if not (residual := ((changes - effects) ** 2).sum()):
        return math.nan
    ratio = subjects * (effects**2).sum() * (subjects - 1) / residual
    return float(stats.f.sf(ratio, classes - 1, (classes - 1) * (subjects - 1)))


def _corrected(p_values: Sequence[float]) -> FloatArray:
    corrected = np.array(p_values, np.float64)
    if (known := np.isfinite(corrected)).any():
        corrected[known] = fdrcorrection(corrected[known])[1]
    return corrected


def ranked(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The smallest p first, and those without one last."""
    return sorted(comparisons, key=lambda one: math.inf if one.reason else one.p_value)
