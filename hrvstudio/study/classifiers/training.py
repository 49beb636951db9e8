"""All that is learnt from a set of training rows: the scaling, the features, the kind of model, and the model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.classifiers import selection
from hrvstudio.study.classifiers.fitting import TITLES, fit
from hrvstudio.study.classifiers.folds import split
from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.models.rules import Rule
from hrvstudio.study.models.scaling import Scaling
from hrvstudio.study.settings import StudySettings

_INNER_FOLDS = 3
_SEARCH_ROWS_PER_CLASS = 150
"""The search fits hundreds of SVMs, whose cost grows with the square of the rows."""


@dataclass(frozen=True, eq=False)
class Rows:
    values: FloatArray
    outcome: IntArray
    units: IntArray
    """What a split keeps whole: the subject, or under an optimistic protocol the row."""

    def take(self, rows: IntArray) -> Rows:
        return Rows(self.values[rows], self.outcome[rows], self.units[rows])


@dataclass(frozen=True, eq=False)
class Fold:
    """Training and held-out rows, both scaled by the former."""

    train: FloatArray
    train_outcome: IntArray
    test: FloatArray
    test_outcome: IntArray

    @classmethod
    def from_split(cls, rows: Rows, train: IntArray, test: IntArray) -> Fold:
        scaled = Scaling.from_rows(rows.values[train]).apply(rows.values)
        return cls(scaled[train], rows.outcome[train], scaled[test], rows.outcome[test])

    def scores(self, kind: str, columns: Sequence[int], seed: int) -> FloatArray:
        return fit(kind, self.train[:, columns], self.train_outcome, seed).scores(self.test[:, columns])


@dataclass(frozen=True)
class Choice:
    kind: str
    columns: Sequence[int]
    path: Sequence[int] = ()
    """Every column that the search added, in order; `columns` is its best beginning."""
    curve: Sequence[float] = ()
    """The search's own balanced accuracy after each."""


def choose(rows: Rows, settings: StudySettings, random: np.random.Generator, progress: Progress) -> Choice:
    """Select features and a kind of model, by cross-validation within these rows alone."""
    columns: Sequence[int] = range(rows.values.shape[1])
    path, merits = _search(rows, settings, random, progress_part(progress, 0, 0.8)) if settings.select else ([], [])
    if path:
        columns = path[: merits.index(max(merits)) + 1]
    kind = settings.classifier
    if kind == "best":
        folds = [Fold.from_split(rows, *each) for each in split(rows.outcome, rows.units, _INNER_FOLDS, random)]
        kind = max(TITLES, key=lambda each: _merit(folds, each, columns, settings.seed, lambda: progress(0.8)))
    return Choice(kind, columns, path, [accuracy for accuracy, _ in merits])


def train(rows: Rows, choice: Choice, seed: int) -> tuple[Scaling, Rule]:
    values = rows.values[:, choice.columns]
    scaling = Scaling.from_rows(values)
    return scaling, fit(choice.kind, scaling.apply(values), rows.outcome, seed)


def class_mean(values: FloatArray, outcome: IntArray) -> float:
    """The mean over classes of the mean within each."""
    return float(np.mean(np.bincount(outcome, values) / np.bincount(outcome)))


def _search(
    rows: Rows, settings: StudySettings, random: np.random.Generator, progress: Progress
) -> tuple[list[int], list[selection.Merit]]:
    most = min(settings.select or 1, rows.values.shape[1])
    scaled = Scaling.from_rows(rows.values).apply(rows.values)
    ranked = selection.rank_by_mrmr(scaled, rows.outcome, most + selection.LOOK_AHEAD - 1)
    folds = [
        Fold.from_split(rows, _thinned(train, rows.outcome, random), test)
        for train, test in split(rows.outcome, rows.units, _INNER_FOLDS, random)
    ]

    def merit_of(columns: list[int]) -> selection.Merit:
        return _merit(folds, "svm", columns, settings.seed, lambda: progress(len(columns) / most))

    return selection.search_forward(ranked, most, merit_of)


def _thinned(rows: IntArray, outcome: IntArray, random: np.random.Generator) -> IntArray:
    rows = random.permutation(rows)
    return np.concatenate([rows[outcome[rows] == each][:_SEARCH_ROWS_PER_CLASS] for each in np.unique(outcome)])


def _merit(
    folds: Sequence[Fold], kind: str, columns: Sequence[int], seed: int, report: Callable[[], None]
) -> selection.Merit:
    parts = []
    for fold in folds:
        report()
        parts.append(fold.scores(kind, columns, seed))
    scores, outcome = np.concatenate(parts), np.concatenate([fold.test_outcome for fold in folds])
    accuracy = class_mean(scores.argmax(axis=1) == outcome, outcome)
    return round(accuracy, 12), class_mean(scores[np.arange(len(outcome)), outcome], outcome)
