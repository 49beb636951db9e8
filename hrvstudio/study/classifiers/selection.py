"""Bai's feature selection: rank by mutual-information mRMR, then search forward with an SVM."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from hrvstudio.study.cohort import FloatArray, IntArray

LOOK_AHEAD = 4
"""Each step of the search tries this many of the best-ranked features that are left."""

Merit = tuple[float, float]
"""Balanced accuracy, and to break its many ties, the mean score given to the true class."""


def discretized(rows: FloatArray) -> IntArray:
    """Each value's bin in its column. Bins are equally full, and few, so that small cohorts fill them."""
    bins = int(np.clip(round(len(rows) ** (1 / 3)), 2, 8))
    edges = np.quantile(rows, np.arange(1, bins) / bins, axis=0)
    # Counting the edges on either side gives a much-repeated value, such as either level of a flag, its own bin.
    codes: IntArray = (rows > edges[:, None]).sum(axis=0) + (rows >= edges[:, None]).sum(axis=0)
    return codes // np.where((rows == edges[:, None]).sum(axis=1).max(axis=0) > 1, 1, 2)


def mutual_information(codes: IntArray, other: IntArray) -> FloatArray:
    """In nats, between each column of `codes` and `other`."""
    shape = (codes.shape[1], int(codes.max()) + 1, int(other.max()) + 1)
    cells = np.ravel_multi_index((np.arange(shape[0]), codes, other[:, None]), shape)
    joint = np.bincount(cells.ravel(), minlength=np.prod(shape)).reshape(shape) / len(codes)
    independent = joint.sum(axis=1, keepdims=True) * joint.sum(axis=2, keepdims=True)
    ratio = np.divide(joint, independent, out=np.ones(shape), where=joint > 0)
    information: FloatArray = (joint * np.log(ratio)).sum(axis=(1, 2))
    return information


def rank_by_mrmr(rows: FloatArray, outcome: IntArray, count: int) -> list[int]:
    """Columns by relevance less mean redundancy with those before (Peng, Long and Ding 2005, equation 7)."""
    codes = discretized(rows)
    # A constant is redundant with nothing, which would rank it above useful features.
    varies = np.ptp(rows, axis=0) > 0
    relevance = np.where(varies, mutual_information(codes, outcome), -np.inf)
    redundancy = np.zeros(len(relevance))
    ranked: list[int] = []
    for _ in range(min(count, max(int(varies.sum()), 1))):
        ranked.append(int(np.round(relevance - redundancy / max(len(ranked), 1), 12).argmax()))
        relevance[ranked[-1]] = -np.inf
        redundancy += mutual_information(codes, codes[:, ranked[-1]])
    return ranked


def search_forward(
    ranked: Sequence[int], most: int, merit_of: Callable[[list[int]], Merit]
) -> tuple[list[int], list[Merit]]:
    """Columns in the order that they were added, and the merit after each."""
    waiting = list(ranked)
    path: list[int] = []
    merits = []
    while waiting and len(path) < most:
        tried = [merit_of([*path, column]) for column in waiting[:LOOK_AHEAD]]
        merits.append(max(tried))
        path.append(waiting.pop(tried.index(merits[-1])))
    return path, merits
