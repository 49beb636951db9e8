"""The section of tests: every feature compared between the classes, overall and in each subgroup."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics.boxes import box_plot
from hrvstudio.study.statistics.comparing import Comparison, compare, ranked
from hrvstudio.study.statistics.samples import Samples
from hrvstudio.study.statistics.wording import cell, design_words, independence_warnings
from hrvstudio.text import count

_BOX_PLOTS = 6
_COLUMNS = ("feature", "p_value", "q_value", "auc", "test", "n", "missing")
_OF_A_CLASS = ("n", "median", "q1", "q3", "mad")
_ANOVA = {
    "independent": "A one-way ANOVA is beside each rank test in tests.csv.",
    "paired": "A subject that lacks a feature in one class is left out of that feature's test. A repeated-measures "
    "ANOVA is beside each rank test in tests.csv.",
    "mixed": "No ANOVA is given for a partly paired feature.",
}


def differences(
    samples: Samples, comparisons: Mapping[str, Comparison], settings: StudySettings, progress: Progress
) -> Section:
    ordered = ranked(list(comparisons.values()))
    tested = [one for one in ordered if not one.reason]
    discoveries = sum(one.q_value < settings.alpha for one in tested)
    sentences = [design_words(samples), _ANOVA[samples.design]]
    if len(samples.members) < len(samples.cohort.outcome):
        sentences.insert(0, "The rows of a subject in one class count once, as their median.")
    sentences.append(
        f"Of {count(len(tested), 'feature')} tested, {sum(one.p_value < settings.alpha for one in tested):,} had "
        f"p < {settings.alpha:g}, and {discoveries:,} had q < {settings.alpha:g} after Benjamini-Hochberg correction."
    )
    warnings = independence_warnings(samples)
    if reasons := Counter(one.reason for one in ordered if one.reason):
        listed = "; ".join(f"{reason} ({number:,})" for reason, number in reasons.most_common())
        warnings.append(f"{count(reasons.total(), 'feature')} could not be tested: {listed}.")
    sheets = [_sheet("tests", "Features, by p", samples, ordered)]
    if samples.cohort.scores:
        scores = samples.measuring(samples.cohort.scores)
        found = compare(scores, progress_part(progress, 0, 0.05))
        sheets.append(_sheet("score_tests", "Clinical scores", scores, ranked(list(found.values()))))
    if samples.cohort.subgroups:
        sheets.append(_subgroup_sheet(samples, settings, progress_part(progress, 0.05, 1)))
    return Section(
        "Differences between the classes",
        sentences=sentences,
        warnings=warnings,
        sheets=sheets,
        figures=[box_plot(samples, one) for one in tested[:_BOX_PLOTS]],
        summary={"test_design": samples.design, "features_tested": len(tested), "features_significant": discoveries},
    )


def spread(values: FloatArray) -> tuple[float, float, float, float]:
    """The median, the quartiles and the median absolute deviation, which is not scaled."""
    if not len(values):
        return math.nan, math.nan, math.nan, math.nan
    low, median, high = np.quantile(values, (0.25, 0.5, 0.75))
    return median, low, high, float(np.median(abs(values - median)))


def class_suffixes(classes: Sequence[str]) -> list[str]:
    """The classes as parts of column names. Numbers tell apart those that would come out alike."""
    words = [re.sub(r"\W+", "_", name.lower()).strip("_") for name in classes]
    if all(words) and len({*words, "value"}) > len(words):
        return words
    return [f"{place}_{word}".rstrip("_") for place, word in enumerate(words, 1)]


def _leading_cells(one: Comparison, samples: Samples) -> list[Cell]:
    used = sum(map(len, one.groups))
    numbers = map(cell, (one.p_value, one.q_value, one.auc))
    return [one.feature, *numbers, one.test, used, len(samples.outcome) - used]


def _sheet(name: str, title: str, samples: Samples, ordered: Sequence[Comparison]) -> Sheet:
    classes = samples.cohort.classes
    suffixes = class_suffixes(classes)
    rows = []
    for one in ordered:
        row = _leading_cells(one, samples)
        for group in one.groups:
            row += [len(group), *map(cell, spread(group))]
        rows.append([*row, cell(one.anova_p_value), cell(one.anova_q_value), one.reason])
    shown = {"feature": "Feature", "n": "Values"}
    shown |= {f"median_{suffix}": f"Median, {label}" for suffix, label in zip(suffixes[:4], classes, strict=False)}
    shown |= {"p_value": "p", "q_value": "q"}
    caption = "q is p corrected for the number of rows in this table that have one."
    if len(classes) == 2:
        shown["auc"] = "AUC"
        caption += f" AUC is the chance that a value of class {classes[1]} exceeds one of class {classes[0]}."
    by_class = [f"{measure}_{suffix}" for suffix in suffixes for measure in _OF_A_CLASS]
    columns = [*_COLUMNS, *by_class, "anova_p_value", "anova_q_value", "reason"]
    return Sheet(name, title, columns, rows, shown=shown, caption=caption)


def _subgroup_sheet(samples: Samples, settings: StudySettings, progress: Progress) -> Sheet:
    subgroups = samples.cohort.subgroups
    rows: list[tuple[int, list[Cell]]] = []
    for done, (title, within) in enumerate(subgroups.items()):
        part = Samples.of(samples.cohort, settings, within)
        found = compare(part, progress_part(progress, done / len(subgroups), (done + 1) / len(subgroups)))
        ordered = ranked(list(found.values()))
        rows += [(rank, [title, *_leading_cells(one, part), one.reason]) for rank, one in enumerate(ordered)]
    return Sheet(
        "subgroup_tests",
        "Features in each subgroup, by p",
        ["subgroup", *_COLUMNS, "reason"],
        [row for _, row in sorted(rows, key=lambda entry: entry[0])],
        shown={
            "subgroup": "Subgroup",
            "feature": "Feature",
            "test": "Test",
            "n": "Values",
            "p_value": "p",
            "q_value": "q",
        },
        caption="q is corrected within each subgroup. An effect in one subgroup and none in another does not show "
        "that they differ.",
    )
