"""The C-statistic of one measure on held-out subjects, with an interval."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from hrvstudio.analysis.contract import Progress
from hrvstudio.study.classifiers.folds import split
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics.samples import Mask, Samples

REPEATS = 5
LEAST_IN_A_CLASS = 4
_RESAMPLES = 400

Measure = Callable[[Mask], FloatArray]
"""Given the samples that it may learn from, a value for every sample."""


@dataclass(frozen=True)
class Estimate:
    value: float = math.nan
    low: float = math.nan
    high: float = math.nan


class Validation:
    """The splits and the resamplings of two classes, the same for every measure."""

    def __init__(self, samples: Samples, settings: StudySettings) -> None:
        random = np.random.default_rng(settings.seed)
        self._subjects = np.unique(samples.subjects, return_inverse=True)[1]
        self._positive: Mask = samples.outcome == 1
        self._alpha = settings.alpha
        self._learns_from_all = settings.validation == "paper"
        subjects = self._subjects.max() + 1
        # A fold needs two subjects to hold a pair.
        folds = min(settings.folds, subjects // 2)
        splits = [each for _ in range(REPEATS) for each in split(samples.outcome, self._subjects, folds, random)]
        self._held_out = [np.isin(np.arange(len(self._subjects)), held_out) for _, held_out in splits]
        # Rubin's Bayesian bootstrap: no subject's weight is 0, so no fold loses a class. The first column is the data.
        weights = np.column_stack([np.ones(subjects), random.exponential(size=(subjects, _RESAMPLES))])
        self._weights = weights[self._subjects]

    def estimate(self, measure: Measure, progress: Progress, *, chosen: bool = False) -> Estimate:
        """`chosen` says that the measure itself is learned from the outcomes, and not only its direction."""
        wins, pairs = np.zeros((2, 1 + _RESAMPLES))
        scored = np.zeros_like(self._positive)
        for done, held_out in enumerate(self._held_out):
            progress(done / len(self._held_out))
            training = np.ones_like(held_out) if self._learns_from_all else ~held_out
            values = measure(training)
            lead, among = self._lead(values, training)
            direction = np.where(abs(lead) > 1e-9 * among, np.sign(lead), 0)
            lead, among = self._lead(values, held_out)
            wins += (among + direction * lead) / 2
            pairs += among
            scored |= held_out & np.isfinite(values)
        sizes = [int((scored & self._positive).sum()), int((scored & ~self._positive).sum())]
        if min(sizes) < LEAST_IN_A_CLASS or not pairs[0]:
            return Estimate()
        value, *resampled = np.clip(wins / pairs, 0, 1)
        low, high = np.quantile(resampled, (self._alpha / 2, 1 - self._alpha / 2))
        least, most = _score_interval(value, sizes, self._alpha)
        # Resampling does not repeat the choice. Each fold is scored by what the others chose, which ties the folds
        # together in pairs and can double the variance.
        stretch = math.sqrt(2) if chosen and not self._learns_from_all else 1.0
        low, high = np.clip(value + stretch * (np.array([min(low, least), max(high, most)]) - value), 0, 1)
        return Estimate(float(value), float(low), float(high))

    def _lead(self, values: FloatArray, within: Mask) -> tuple[FloatArray, FloatArray]:
        """Of the weighted pairs of a positive and another subject: concordant less discordant, and all."""
        known = within & np.isfinite(values)
        positive, other = np.flatnonzero(known & self._positive), np.flatnonzero(known & ~self._positive)
        other = other[np.argsort(values[other])]
        running = np.zeros((len(other) + 1, 1 + _RESAMPLES))
        np.cumsum(self._weights[other], axis=0, out=running[1:])
        below = running[np.searchsorted(values[other], values[positive], "left")]
        above = running[-1] - running[np.searchsorted(values[other], values[positive], "right")]
        weights = self._weights[positive]
        lead, pairs = (weights * (below - above)).sum(axis=0), weights.sum(axis=0) * running[-1]
        # A fold has more than its share of pairs of a subject with itself, and those are the easy ones.
        _, own, twin = np.intersect1d(self._subjects[positive], self._subjects[other], return_indices=True)
        signs, squares = np.sign(values[positive[own]] - values[other[twin]]), weights[own] ** 2
        return lead - signs @ squares, pairs - squares.sum(axis=0)


def _score_interval(value: float, sizes: Sequence[int], alpha: float) -> tuple[float, float]:
    """Newcombe's score interval on Hanley and McNeil's variance. Unlike a bootstrap it has a width at C = 1."""
    z_squared = stats.norm.isf(alpha / 2) ** 2

    def excess(c: float) -> float:
        variance = c * (1 - c) * (1 + (sum(sizes) / 2 - 1) * ((1 - c) / (2 - c) + c / (1 + c))) / math.prod(sizes)
        return float((c - inside) ** 2 - z_squared * variance)

    inside = min(max(value, 1e-9), 1 - 1e-9)
    return min(value, optimize.brentq(excess, 0, inside)), max(value, optimize.brentq(excess, inside, 1))
