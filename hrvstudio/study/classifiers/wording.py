"""The classifier's results in words, and for summary.json."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from hrvstudio import text
from hrvstudio.study.classifiers.findings import Findings
from hrvstudio.study.classifiers.fitting import TITLES
from hrvstudio.study.classifiers.folds import membership
from hrvstudio.study.classifiers.scoring import Estimate, confusion

_FEW_SUBJECTS = 10


def sentences(findings: Findings) -> Iterator[str]:
    cohort, settings, scores = findings.cohort, findings.settings, findings.main.scores.overall
    final = TITLES[findings.main.validation.final.kind]
    yield (
        f"The classifier ({'the best of five kinds' if findings.kinds else final}) was given "
        f"{text.count(len(cohort.features), 'feature')} to predict {cohort.outcome_name}, with the classes weighed "
        f"equally, and was scored by {findings.protocol}."
    )
    yield (
        f"{findings.titled('Held-out scores')}: balanced accuracy {_stated(scores['balanced_accuracy'])}, where chance "
        f"is {1 / len(cohort.classes):.2f}; accuracy {_stated(scores['accuracy'])}; "
        f"{'AUC' if len(cohort.classes) == 2 else 'mean AUC'} {_stated(scores['auc'])}."
    )
    accuracy = scores["balanced_accuracy"]
    if ((accuracy.value if accuracy.low is None else accuracy.low) or 0.0) <= 1 / len(cohort.classes) + 1e-9:
        yield "The balanced accuracy is not clearly above chance."
    where = "once, on all the rows" if settings.validation == "paper" else "afresh inside each fold"
    if settings.select:
        yield (
            f"At most {text.count(settings.select, 'feature')} could be kept, selected by mRMR and forward search "
            f"{where}. The final model keeps {len(findings.selected)}: {text.some(findings.selected)}."
        )
    if findings.kinds:
        yield f"The kind of model was chosen {where}. The final model is: {final}."


def warnings(findings: Findings) -> Iterator[str]:
    cohort, settings = findings.cohort, findings.settings
    if findings.is_optimistic:
        also = ", and features and model are chosen on all the data" if settings.validation == "paper" else ""
        yield (
            f"These scores are optimistic: a subject's rows can fall on both sides of a split{also}. "
            "Validate by subject for scores that speak of new patients."
        )
    if findings.fold_count < settings.folds:
        yield f"The smallest class allows only {findings.fold_count} folds, not {settings.folds}."
    counts = membership(cohort.outcome, cohort.subjects)[0].sum(axis=0)
    if counts.min() < _FEW_SUBJECTS:
        yield (
            f"Class {cohort.classes[counts.argmin()]} has only {text.count(int(counts.min()), 'subject')}, so the "
            "classifier's scores and their intervals are rough."
        )
    if missing := int(np.isnan(cohort.values).sum()):
        yield f"For the classifier, the training rows' median stands in for {text.count(missing, 'missing value')}."


def summary(findings: Findings) -> dict[str, object]:
    cohort, validation = findings.cohort, findings.main.validation
    entries: dict[str, object] = {
        "classifier": findings.settings.classifier,
        "final_classifier": validation.final.kind,
        "validation": findings.settings.validation,
        "optimistic": findings.is_optimistic,
        "cv_protocol": findings.protocol,
        "cv_folds": findings.fold_count,
        "cv_repeats": len(validation.folds),
        "confusion_classes": list(cohort.classes),
        "confusion_matrix": confusion(validation.scores, cohort.outcome).tolist(),
    }
    for name, estimate in findings.main.scores.headline.items():
        key = "cv_mean_auc" if name == "auc" and len(cohort.classes) > 2 else f"cv_{name}"
        entries[key] = estimate.value
        entries[f"{key}_interval"] = None if estimate.low is None else [estimate.low, estimate.high]
    if findings.settings.select:
        entries |= {"selected_features": findings.selected, "selection_shares": findings.selection_shares}
    if findings.kinds:
        entries["cv_balanced_accuracy_by_model"] = {
            kind: scores.overall["balanced_accuracy"].value for kind, scores in findings.kinds.items()
        }
    return entries


def _stated(estimate: Estimate) -> str:
    interval = "" if estimate.low is None else f" (95% interval {estimate.low:.2f} to {estimate.high:.2f})"
    return f"{estimate.value:.2f}{interval}"
