"""Words and cells that several sections share."""

from __future__ import annotations

import math

import numpy as np

from hrvstudio.study.statistics.comparing import Comparison, name_of_test
from hrvstudio.study.statistics.grouping import ENTROPY, PAPER_GROUPS
from hrvstudio.study.statistics.samples import Samples
from hrvstudio.text import count

LABELS = PAPER_GROUPS | {
    ENTROPY: "Entropy",
    "cha2ds2_vasc": "CHA₂DS₂-VASc",
    "best_group": "Best group",
    "best_feature": "Best feature",
}


def cell(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def class_labels(samples: Samples) -> list[str]:
    """For a legend or a sentence, where a bare `1` or `yes` would say nothing."""
    return [f"{samples.cohort.outcome_name} = {name}" for name in samples.cohort.classes]


def result_words(comparison: Comparison) -> str:
    if comparison.reason:
        return f"Not tested: {comparison.reason}."
    return f"p = {comparison.p_value:.2g}, q = {comparison.q_value:.2g} ({comparison.test} test)."


def design_words(samples: Samples) -> str:
    """Which test was used, and why."""
    test = name_of_test(samples.design, len(samples.cohort.classes))
    sizes = np.unique(samples.subjects, return_counts=True)[1]
    everyone = count(len(sizes), samples.noun)
    if samples.design == "independent":
        return f"Unpaired: {everyone}, each in one class, were compared by the {test} test."
    if samples.design == "paired":
        return f"Paired: {everyone}, each seen in every class, were compared with themselves by the {test} test."
    return (
        f"Partly paired: {(sizes > 1).sum():,} of {everyone} are in more than one class, so the {test} test was used, "
        "a Kruskal-Wallis test that allows for the likeness of a subject's values."
    )


def independence_warnings(samples: Samples) -> list[str]:
    rows, subjects = len(samples.cohort.subjects), len(np.unique(samples.cohort.subjects))
    if samples.by_subject or rows == subjects:
        return []
    return [
        f"Optimistic: {count(rows, 'row')} of {count(subjects, 'subject')} were counted as independent, and none were "
        "paired. Validation by subject gives p values and intervals that hold for new subjects."
    ]
