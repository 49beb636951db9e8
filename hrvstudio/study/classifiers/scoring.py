"""Scores of held-out predictions, with intervals that resample subjects.

The AUC compares only rows that were held out together. Pooling the folds would compare the scores of different
models, each leaning away from the rows that it did not see, which biases a small cohort's AUC downwards
(Parker, Günter and Bedo 2007).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import roc_curve

from hrvstudio.study.classifiers.folds import membership
from hrvstudio.study.cohort import FloatArray, IntArray

_RESAMPLES = 1000
_BATCH = 100
_WIDENING = 2**0.5
"""Resampling keeps the models fixed. But two subjects that are alike by luck each help to predict the other, so the
luck counts twice: where there is no effect, a cross-validated score has about double the resamples' variance."""


@dataclass(frozen=True)
class Estimate:
    value: float | None
    low: float | None = None
    high: float | None = None

    @classmethod
    def from_draws(cls, draws: FloatArray, widening: float = _WIDENING) -> Estimate:
        """The first draw is the cohort itself. If the resamples all agree, they say nothing of the uncertainty."""
        if np.isnan(draws[0]):
            return cls(None)
        reach = np.nanpercentile(draws, (2.5, 97.5)) - draws[0]
        low, high = np.clip(draws[0] + widening * reach, 0, 1).round(12).tolist()
        value = round(float(draws[0]), 12)
        return cls(value, low, high) if low < high else cls(value)


@dataclass(frozen=True, eq=False)
class Scores:
    overall: dict[str, Estimate]
    by_class: list[dict[str, Estimate]]
    """Each class against the rest."""

    @property
    def headline(self) -> dict[str, Estimate]:
        """For two classes, Gadhoumi's Table 1, with the second class positive."""
        return self.overall | (self.by_class[1] if len(self.by_class) == 2 else {})


def score(scores: FloatArray, folds: IntArray, outcome: IntArray, subjects: IntArray, seed: int) -> Scores:
    """From scores by repeat, row and class."""
    classes = range(scores.shape[2])
    cells = _confusion_by_row(scores, outcome).reshape(len(outcome), -1)
    matrices, areas = [], []
    for weights in _row_weights(outcome, subjects, seed):
        matrices.append((weights @ cells).reshape(-1, len(classes), len(classes)))
        areas.append(np.column_stack([_auc(scores[..., each], folds, outcome == each, weights) for each in classes]))
    matrix, auc = np.concatenate(matrices), np.concatenate(areas)
    hits, true, called = np.diagonal(matrix, axis1=1, axis2=2), matrix.sum(axis=2), matrix.sum(axis=1)
    total = true.sum(axis=1, keepdims=True)
    rejections = total - true - called + hits
    by_class = {
        "auc": auc,
        "sensitivity": _ratio(hits, true),
        "specificity": _ratio(rejections, total - true),
        "ppv": _ratio(hits, called),
        "npv": _ratio(rejections, total - called),
        "f1": _ratio(2 * hits, true + called),
    }
    overall = {
        "accuracy": (hits / total).sum(axis=1),
        "balanced_accuracy": by_class["sensitivity"].mean(axis=1),
        "auc": auc.mean(axis=1),
    }
    return Scores(
        {name: Estimate.from_draws(draws) for name, draws in overall.items()},
        [
            {name: Estimate.from_draws(draws[:, each]) for name, draws in by_class.items()}
            | {"prevalence": Estimate.from_draws((true / total)[:, each], widening=1.0)}
            for each in classes
        ],
    )


def confusion(scores: FloatArray, outcome: IntArray) -> FloatArray:
    """Rows by true and called class, averaged over the repeats."""
    matrix: FloatArray = _confusion_by_row(scores, outcome).sum(axis=0).round(9)
    return matrix


def mean_roc(scores: FloatArray, folds: IntArray, positive: NDArray[np.bool_]) -> tuple[FloatArray, FloatArray]:
    """The folds' curves, weighed as their areas are in the AUC."""
    grid = np.linspace(0, 1, 201)
    curves, pairs = [], []
    for repeat, rows in _held_out_together(folds):
        if count := positive[rows].sum() * (~positive[rows]).sum():
            curves.append(np.interp(grid, *roc_curve(positive[rows], scores[repeat, rows])[:2]))
            pairs.append(count)
    return np.r_[0.0, grid], np.r_[0.0, np.average(curves, axis=0, weights=pairs)]


def _confusion_by_row(scores: FloatArray, outcome: IntArray) -> FloatArray:
    one_hot = np.eye(scores.shape[2])
    cells: FloatArray = one_hot[outcome][:, :, None] * one_hot[scores.argmax(axis=2)].mean(axis=0)[:, None, :]
    return cells


def _row_weights(outcome: IntArray, subjects: IntArray, seed: int) -> Iterator[FloatArray]:
    """How often each row is drawn: once, and then in batches of resamples of the subjects."""
    yield np.ones((1, len(outcome)))
    random = np.random.default_rng(seed)
    has, subject = membership(outcome, subjects)
    for _ in range(_RESAMPLES // _BATCH):
        yield random.multinomial(len(has), np.full(len(has), 1 / len(has)), _BATCH)[:, subject].astype(np.float64)


def _held_out_together(folds: IntArray) -> Iterator[tuple[int, IntArray]]:
    for repeat, dealt in enumerate(folds):
        for fold in np.unique(dealt):
            yield repeat, np.flatnonzero(dealt == fold)


def _auc(scores: FloatArray, folds: IntArray, positive: NDArray[np.bool_], weights: FloatArray) -> FloatArray:
    wins, pairs = np.zeros((2, len(weights)))
    for repeat, rows in _held_out_together(folds):
        rows = rows[np.argsort(scores[repeat, rows])]
        _, ties = np.unique(scores[repeat, rows], return_index=True)
        positives = np.add.reduceat(weights[:, rows] * positive[rows], ties, axis=1)
        negatives = np.add.reduceat(weights[:, rows], ties, axis=1) - positives
        wins += (positives * (negatives.cumsum(axis=1) - negatives / 2)).sum(axis=1)
        pairs += positives.sum(axis=1) * negatives.sum(axis=1)
    return _ratio(wins, pairs)


def _ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    ratio: FloatArray = np.divide(part, whole, out=np.full(part.shape, np.nan), where=whole > 1e-9)
    return ratio
