"""Trained decision rules as plain arrays.

Each takes rows of scaled features and gives a score for each class. A row's scores sum to 1 and the highest wins.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import numpy as np

from hrvstudio.study.cohort import FloatArray, IntArray

LEAF = -1


@dataclass(frozen=True, eq=False)
class Trees:
    """One decision tree or many, their nodes end to end. A child always comes after its parent."""

    form: ClassVar[str] = "trees"
    roots: IntArray
    left: IntArray
    right: IntArray
    feature: IntArray
    threshold: FloatArray
    shares: FloatArray
    """Each node's share of each class."""

    def scores(self, rows: FloatArray) -> FloatArray:
        # The thresholds were placed between values in single precision.
        single = rows.astype(np.float32)
        row = np.arange(len(rows))[:, None]
        nodes = np.tile(self.roots, (len(rows), 1))
        while (inner := self.left[nodes] != LEAF).any():
            goes_left = single[row, self.feature[nodes]] <= self.threshold[nodes]
            nodes = np.where(inner, np.where(goes_left, self.left[nodes], self.right[nodes]), nodes)
        return _normalized(self.shares[nodes].sum(axis=1))


@dataclass(frozen=True, eq=False)
class SupportVectors:
    """A machine with a Gaussian kernel for each pair of classes; a positive margin favours the pair's first."""

    form: ClassVar[str] = "support-vectors"
    vectors: FloatArray
    weights: FloatArray
    """A row for each vector and a column for each pair."""
    intercepts: FloatArray
    gamma: float
    class_count: int

    def scores(self, rows: FloatArray) -> FloatArray:
        margins = np.exp(-self.gamma * _squared_distances(rows, self.vectors)) @ self.weights + self.intercepts
        if self.class_count == 2:
            return _softmax(np.hstack([margins, -margins]))
        votes, sums = np.zeros((2, len(rows), self.class_count))
        for margin, (first, second) in zip(margins.T, combinations(range(self.class_count), 2), strict=True):
            votes[:, first] += margin >= 0
            votes[:, second] += margin < 0
            sums[:, first] += margin
            sums[:, second] -= margin
        # Held within a third of a vote, the margins break ties and never overturn a vote.
        return _softmax(votes + sums / (3 * (np.abs(sums) + 1)))


@dataclass(frozen=True, eq=False)
class Neighbours:
    form: ClassVar[str] = "neighbours"
    points: FloatArray
    votes: FloatArray
    """What each point gives to each class."""
    count: int

    def scores(self, rows: FloatArray) -> FloatArray:
        nearest = np.argpartition(_squared_distances(rows, self.points), self.count - 1, axis=1)[:, : self.count]
        return _normalized(self.votes[nearest].sum(axis=1))


@dataclass(frozen=True, eq=False)
class Linear:
    form: ClassVar[str] = "linear"
    weights: FloatArray
    """A row for each feature and a column for each class."""
    intercepts: FloatArray

    def scores(self, rows: FloatArray) -> FloatArray:
        return _softmax(rows @ self.weights + self.intercepts)


Rule = Trees | SupportVectors | Neighbours | Linear


def _squared_distances(rows: FloatArray, points: FloatArray) -> FloatArray:
    squares: FloatArray = (rows**2).sum(axis=1)[:, None] + (points**2).sum(axis=1) - 2 * rows @ points.T
    return np.maximum(squares, 0.0)


def _normalized(totals: FloatArray) -> FloatArray:
    shares: FloatArray = totals / totals.sum(axis=1, keepdims=True)
    return shares


def _softmax(values: FloatArray) -> FloatArray:
    return _normalized(np.exp(values - values.max(axis=1, keepdims=True)))
