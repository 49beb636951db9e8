"""A rank test for designs in which some subjects are seen in several classes and others are not."""

from __future__ import annotations

import numpy as np
from scipy import stats

from hrvstudio.study.cohort import FloatArray, IntArray


def clustered_p(values: FloatArray, outcome: IntArray, subjects: IntArray) -> FloatArray:
    """A p for each column; NaN if it is constant or has values in only one class.

    The statistic is Kruskal and Wallis's, the classes' sums of centred ranks. Their covariance takes each rank as a
    part that is the subject's plus a part of its own. With no subject repeated, this is their test exactly.
    """
    p_values = np.full(values.shape[1], np.nan)
    known = np.isfinite(values)
    alike: dict[bytes, list[int]] = {}
    for column in range(values.shape[1]):
        alike.setdefault(known[:, column].tobytes(), []).append(column)
    for columns in alike.values():
        rows = known[:, columns[0]]
        if len(np.unique(outcome[rows])) > 1:
            p_values[columns] = _complete_p(values[rows][:, columns], outcome[rows], subjects[rows])
    return p_values


def _complete_p(values: FloatArray, outcome: IntArray, subjects: IntArray) -> FloatArray:
    _, subject, sizes = np.unique(subjects, return_inverse=True, return_counts=True)

    def subject_sums(matrix: FloatArray) -> FloatArray:
        sums = np.zeros((len(sizes), matrix.shape[1]))
        np.add.at(sums, subject, matrix)
        return sums

    ranks = stats.rankdata(values, axis=0) - (len(values) + 1) / 2
    contrasts = (outcome[:, None] == np.unique(outcome)[1:]).astype(np.float64)
    contrasts -= contrasts.mean(axis=0)
    total = own = (ranks**2).sum(axis=0) / (len(values) - 1)
    if repeats := len(values) - len(sizes):
        own = ((ranks - (subject_sums(ranks) / sizes[:, None])[subject]) ** 2).sum(axis=0) / repeats
    # A few repeats can put `own` far above the total by chance, and they must not blunt the test for everyone else.
    share = repeats / len(values)
    own = np.minimum(own, total * (1 + 2 * share))
    shared = np.maximum(total - own, 0)
    summed = subject_sums(contrasts)
    covariance = np.multiply.outer(own, contrasts.T @ contrasts) + np.multiply.outer(shared, summed.T @ summed)
    sums = ranks.T @ contrasts
    statistic = np.einsum("fi,fij,fj->f", sums, np.linalg.pinv(covariance, hermitian=True), sums)
    return np.where(total > 0, stats.chi2.sf(statistic, contrasts.shape[1]), np.nan)
