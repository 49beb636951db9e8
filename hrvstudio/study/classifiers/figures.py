"""The classifier's figures."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hrvstudio.analysis.figures import Axis, Figure, Line
from hrvstudio.study.classifiers.findings import Findings, Run
from hrvstudio.study.classifiers.scoring import mean_roc
from hrvstudio.study.classifiers.training import class_mean
from hrvstudio.study.sections import RowPoints


def figures(findings: Findings) -> list[Figure]:
    drawn = [_roc(findings), _predictions(findings), *([_search(findings)] if findings.settings.select else [])]
    return [replace(figure, title=findings.titled(figure.title)) for figure in drawn]


def _roc(findings: Findings) -> Figure:
    cohort = findings.cohort

    def curve(title: str, run: Run, positive: int) -> Line:
        points = mean_roc(run.validation.scores[..., positive], run.validation.folds, cohort.outcome == positive)
        return Line(*points, f"{title}, AUC {run.scores.by_class[positive]['auc'].value:.2f}")

    if len(cohort.classes) == 2:
        curves = [curve(title, run, 1) for title, run in findings.runs.items()]
    else:
        curves = [curve(name, findings.main, place) for place, name in enumerate(cohort.classes)]
    meaning = f"{cohort.classes[1]} is positive" if len(cohort.classes) == 2 else "each class is set against the rest"
    return Figure(
        "ROC curves of the classifier",
        Axis("1 − specificity", limits=(0, 1)),
        Axis("Sensitivity", limits=(0, 1.02)),
        [Line([0, 1], [0, 1], guide=True, dashed=True), *curves],
        caption=f"The mean of the held-out folds' curves; {meaning}. The diagonal is chance.",
        square=True,
    )


def _predictions(findings: Findings) -> Figure:
    cohort, means = findings.cohort, findings.main.validation.scores.mean(axis=0)
    is_binary = len(cohort.classes) == 2
    heights = means[:, 1] if is_binary else means[np.arange(len(means)), cohort.outcome]
    across = cohort.outcome + np.random.default_rng(0).uniform(-0.25, 0.25, len(means))
    groups = [np.flatnonzero(cohort.outcome == place) for place in range(len(cohort.classes))]
    edges = (-0.6, len(groups) - 0.4)
    return Figure(
        "Held-out score of each row",
        Axis(cohort.outcome_name, limits=edges, ticks=list(enumerate(cohort.classes))),
        Axis(f"Score of {cohort.classes[1]}" if is_binary else "Score of the true class", limits=(-0.03, 1.03)),
        [
            Line(edges, [1 / len(groups)] * 2, guide=True, dashed=True),
            *(RowPoints(across[rows], heights[rows], rows=rows.tolist()) for rows in groups),
        ],
        caption="Each point is scored by models that did not train on it. Scores are not calibrated probabilities.",
    )


def _search(findings: Findings) -> Figure:
    validation, outcome = findings.main.validation, findings.cohort.outcome
    held_out = [class_mean((calls == outcome).mean(axis=0), outcome) for calls in validation.calls_by_count]
    counts = np.arange(1, len(held_out) + 1)
    ticks = [(count, str(count)) for count in counts[:: len(counts) // 10 + 1].tolist()]
    return Figure(
        "Score against the number of features",
        Axis("Features", ticks=ticks),
        Axis("Balanced accuracy of the SVM", limits=(0, 1.02)),
        [
            Line([0.5, len(counts) + 0.5], [1 / len(findings.cohort.classes)] * 2, "Chance", guide=True, dashed=True),
            Line(counts, held_out, findings.titled("Held out"), markers=True),
            Line(counts, validation.final.curve, "Seen by the search (optimistic)", dashed=True, markers=True),
        ],
        caption=f"The search on all the rows peaks at {len(validation.final.columns)}, which the final model keeps.",
    )
