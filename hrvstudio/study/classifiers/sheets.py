"""The classifier's tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hrvstudio.study.classifiers.findings import Findings
from hrvstudio.study.classifiers.fitting import TITLES
from hrvstudio.study.classifiers.scoring import Estimate, confusion
from hrvstudio.study.sections import Cell, Sheet

_MEASURES = {
    "accuracy": "Accuracy",
    "balanced_accuracy": "Balanced accuracy",
    "auc": "AUC",
    "sensitivity": "Sensitivity",
    "specificity": "Specificity",
    "ppv": "PPV",
    "npv": "NPV",
    "f1": "F1",
    "prevalence": "Prevalence",
}


def sheets(findings: Findings) -> list[Sheet]:
    """Each says how it was validated, in its title and in a last column, since a CSV travels alone."""
    label = findings.titled(findings.settings.validation)
    return [
        replace(
            sheet,
            title=findings.titled(sheet.title),
            columns=(*sheet.columns, "validation"),
            rows=[(*row, label) for row in sheet.rows],
        )
        for sheet in _sheets(findings)
    ]


def _sheets(findings: Findings) -> Iterator[Sheet]:
    yield _scores(findings)
    if len(findings.cohort.classes) > 2:
        yield _classes(findings)
    if findings.compared:
        yield _feature_sets(findings)
    if findings.kinds:
        yield _kinds(findings)
    yield _confusion(findings)
    if findings.settings.select:
        yield _selection(findings)
    yield _predictions(findings)


def _sheet(name: str, title: str, headings: Mapping[str, str], rows: list[tuple[Cell, ...]], caption: str) -> Sheet:
    """A column with no heading is only in the file."""
    shown = {column: heading for column, heading in headings.items() if heading}
    return Sheet(f"classifier_{name}", title, tuple(headings), rows, shown=shown, caption=caption)


def _cells(estimate: Estimate) -> tuple[Cell, ...]:
    return estimate.value, estimate.low, estimate.high


def _scores(findings: Findings) -> Sheet:
    classes = findings.cohort.classes
    meaning = f"{classes[1]} is the positive class." if len(classes) == 2 else "The AUC is the mean over the classes."
    return _sheet(
        "scores",
        "Scores on held-out rows",
        {"measure": "Measure", "value": "Value", "low": "95% from", "high": "95% to"},
        [(_MEASURES[name], *_cells(estimate)) for name, estimate in findings.main.scores.headline.items()],
        f"{meaning} Intervals resample subjects, widened for the luck of training. A score that never varies has none.",
    )


def _classes(findings: Findings) -> Sheet:
    by_class = findings.main.scores.by_class
    return _sheet(
        "classes",
        "Each class against the rest",
        {"class": "Class"} | {name: _MEASURES[name] for name in by_class[0]},
        [
            (name, *(estimate.value for estimate in estimates.values()))
            for name, estimates in zip(findings.cohort.classes, by_class, strict=True)
        ],
        "PPV and NPV are the positive and negative predictive values, at this cohort's prevalence.",
    )


def _feature_sets(findings: Findings) -> Sheet:
    runs = findings.compared
    return _sheet(
        "feature_sets",
        "Multifractal features, moments and both",
        {"measure": "Measure"} | {title.lower(): title for title in runs},
        [
            (_MEASURES[name], *(run.scores.headline[name].value for run in runs.values()))
            for name in findings.main.scores.headline
        ],
        "After Gadhoumi 2018, Table 1: width and c1 to c3; variance, skewness and kurtosis. The folds are the same.",
    )


def _kinds(findings: Findings) -> Sheet:
    chosen = [choice.kind for choice in findings.main.validation.choices]
    measures = {name: _MEASURES[name] for name in findings.main.scores.overall}
    return _sheet(
        "models",
        "Each kind of model",
        {"model": "Model", **measures, "chosen_share": "Share of folds that chose it"},
        [
            (TITLES[kind], *(each.value for each in scores.overall.values()), chosen.count(kind) / len(chosen))
            for kind, scores in findings.kinds.items()
        ],
        "The best of these rows is flattered by being picked afterwards; quote the scores of the whole procedure.",
    )


def _confusion(findings: Findings) -> Sheet:
    classes = findings.cohort.classes
    matrix = confusion(findings.main.validation.scores, findings.cohort.outcome)
    return _sheet(
        "confusion",
        "Confusion matrix",
        {"true_class": "True class"} | {f"called_{number}": f"Called {name}" for number, name in enumerate(classes, 1)},
        [(name, *counts) for name, counts in zip(classes, matrix.tolist(), strict=True)],
        "Held-out rows, averaged over the repeats.",
    )


def _selection(findings: Findings) -> Sheet:
    steps = {name: step for step, name in enumerate(findings.selected, 1)}
    shares = findings.selection_shares
    return _sheet(
        "selection",
        "Selected features",
        {"feature": "Feature", "chosen_share": "Share of folds that kept it", "final_step": "Place in the final model"},
        [(name, shares[name], steps.get(name)) for name in dict.fromkeys([*steps, *shares])],
        "Every fold was given the features that were selected on all the data."
        if findings.settings.validation == "paper"
        else "A feature that few folds keep may owe its place to chance, or have a near twin.",
    )


def _predictions(findings: Findings) -> Sheet:
    cohort, scores = findings.cohort, findings.main.validation.scores
    means, right = scores.mean(axis=0), (scores.argmax(axis=2) == cohort.outcome).mean(axis=0)
    rows: list[tuple[Cell, ...]] = []
    for row in np.argsort(means[np.arange(len(means)), cohort.outcome], kind="stable"):
        place = cohort.places[row]
        classes = cohort.classes[cohort.outcome[row]], cohort.classes[means[row].argmax()]
        where = place.recording, place.segment, place.start_s, place.end_s
        rows.append((*where, *classes, float(right[row]), *means[row].tolist()))
    return _sheet(
        "predictions",
        "Held-out predictions",
        {"recording": "Recording", "segment": "Segment", "start_s": "Start (s)", "end_s": ""}
        | {"true_class": "True class", "called_class": "Called", "right_share": "Share of repeats right"}
        | {f"score_{number}": "" for number in range(1, len(cohort.classes) + 1)},
        rows,
        "The worst come first. The class called is that with the highest mean score over the repeats.",
    )
