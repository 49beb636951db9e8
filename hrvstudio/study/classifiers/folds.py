"""Splitting rows into folds that keep each subject whole and share out every class."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from hrvstudio.study.cohort import IntArray

Split = tuple[IntArray, IntArray]
"""The rows to train on, and those held out."""


class CannotSplit(Exception):
    """Some fold would leave a class with nothing to train on."""


def membership(outcome: IntArray, subjects: IntArray) -> tuple[NDArray[np.bool_], IntArray]:
    """Which classes each subject has rows of, and each row's place among those subjects."""
    _, subject = np.unique(subjects, return_inverse=True)
    has = np.zeros((subject.max() + 1, outcome.max() + 1), dtype=bool)
    has[subject, outcome] = True
    return has, subject


def split(outcome: IntArray, subjects: IntArray, most_folds: int, random: np.random.Generator) -> list[Split]:
    """As many folds as asked, or as the rarest class has subjects.

    scikit-learn's StratifiedGroupKFold balances rows, and so can leave a fold without a class that has few subjects.
    """
    has, subject = membership(outcome, subjects)
    totals = has.sum(axis=0)
    count = min(most_folds, int(totals.min()))
    if count < 2:
        raise CannotSplit
    rarest = np.where(has, totals, len(has) + 1).argmin(axis=1)
    held, fold_of = np.zeros((count, len(totals)), dtype=np.intp), np.zeros(len(has), dtype=np.intp)
    for each in np.lexsort((random.random(len(has)), rarest, totals[rarest])):
        fold_of[each] = np.lexsort((held.sum(axis=1), held @ has[each], held[:, rarest[each]]))[0]
        held[fold_of[each]] += has[each]
    if (held == totals).any():
        raise CannotSplit
    folds = fold_of[subject]
    return [(np.flatnonzero(folds != fold), np.flatnonzero(folds == fold)) for fold in np.unique(folds)]
