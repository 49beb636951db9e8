"""Repeated cross-validation of the whole of training."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.classifiers.fitting import TITLES
from hrvstudio.study.classifiers.folds import split
from hrvstudio.study.classifiers.training import Choice, Fold, Rows, choose
from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.settings import StudySettings

_ENOUGH_PREDICTIONS = 3000
"""Folds are dealt again until about this many rows have been held out: it is small cohorts whose scores are noisy."""


@dataclass(frozen=True, eq=False)
class Validation:
    folds: IntArray
    """By repeat and row: the fold in which the row was held out."""
    scores: FloatArray
    """By repeat, row and class."""
    scores_by_kind: Mapping[str, FloatArray]
    """Likewise for each kind of model that could be chosen."""
    calls_by_count: IntArray
    """By count of selected features less one, repeat and row: the class that the SVM calls."""
    choices: Sequence[Choice]
    """What each fold chose."""
    final: Choice
    """What all the rows choose."""


def validate(rows: Rows, settings: StudySettings, progress: Progress) -> Validation:
    # Dealing has its own generator, so that every set of features and kind of model meets the same folds.
    dealing, random = np.random.default_rng(settings.seed).spawn(2)
    is_nested = bool(settings.select) or settings.classifier == "best"
    repeats = int(np.clip(_ENOUGH_PREDICTIONS // len(rows.outcome), 1, 4 if is_nested else 10))
    splits = [
        (repeat, number, *each)
        for repeat in range(repeats)
        for number, each in enumerate(split(rows.outcome, rows.units, settings.folds, dealing))
    ]
    parts = [
        progress_part(progress, at / (len(splits) + 1), (at + 1) / (len(splits) + 1)) for at in range(len(splits) + 1)
    ]
    final = choose(rows, settings, random, parts[0])
    folds = np.zeros((repeats, len(rows.outcome)), dtype=np.intp)
    scores = np.zeros((*folds.shape, rows.outcome.max() + 1))
    by_kind = {kind: scores.copy() for kind in (TITLES if settings.classifier == "best" else [settings.classifier])}
    calls = np.zeros((len(final.path), *folds.shape), dtype=np.intp)
    choices = []
    for (repeat, number, train, test), part in zip(splits, parts[1:], strict=True):
        choice = final if settings.validation == "paper" else choose(rows.take(train), settings, random, part)
        fold = Fold.from_split(rows, train, test)
        for kind, held_out in by_kind.items():
            part(0.9)
            held_out[repeat, test] = fold.scores(kind, choice.columns, settings.seed)
        for last in range(len(calls)):
            part(0.9)
            calls[last, repeat, test] = fold.scores("svm", choice.path[: last + 1], settings.seed).argmax(axis=1)
        folds[repeat, test], scores[repeat, test] = number, by_kind[choice.kind][repeat, test]
        choices.append(choice)
    return Validation(folds, scores, by_kind, calls, choices, final)
