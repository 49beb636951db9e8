"""The five kinds of model. scikit-learn trains them; what is validated and saved is the rule taken from it.

Each weighs the classes equally, however rare one is.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from sklearn import config_context
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.models.rules import LEAF, Linear, Neighbours, Rule, SupportVectors, Trees

TITLES = {
    "svm": "support vector machine",
    "discriminant": "linear discriminant",
    "bagged-trees": "bagged trees",
    "nearest-neighbours": "nearest neighbours",
    "tree": "decision tree",
}
"""In order of preference when they score the same."""

_TREES = 30
_MOST_NEIGHBOURS = 15


def fit(kind: str, rows: FloatArray, outcome: IntArray, seed: int) -> Rule:
    """Train on scaled rows, among which is every class."""
    counts = np.bincount(outcome)
    if kind == "nearest-neighbours":
        # Sorted, so that a saved model does not keep the order of the cohort.
        order = np.lexsort(rows.T)
        count = min(round(math.sqrt(len(rows))), _MOST_NEIGHBOURS, int(counts.min()))
        return Neighbours(rows[order], np.diag(1 / counts)[outcome[order]], count)
    trained = train_estimator(kind, rows, outcome, seed)
    if kind == "svm":
        return _support_vectors(trained)
    if kind == "discriminant":
        weights, intercepts = trained.coef_.T, trained.intercept_
        if len(counts) == 2:
            weights, intercepts = np.hstack([0 * weights, weights]), np.r_[0.0, intercepts]
        return Linear(weights, intercepts)
    return _trees([each.tree_ for each in getattr(trained, "estimators_", [trained])])


def train_estimator(kind: str, rows: FloatArray, outcome: IntArray, seed: int) -> Any:
    (row_count, feature_count), counts = rows.shape, np.bincount(outcome)
    if kind == "svm":
        weights = dict(enumerate(row_count / (len(counts) * counts)))
        estimator = SVC(gamma=1 / feature_count, class_weight=weights, break_ties=True, random_state=seed)
    elif kind == "discriminant":
        shrinkage, priors = feature_count / (feature_count + row_count), np.full(len(counts), 1 / len(counts))
        estimator = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=shrinkage, priors=priors)
        if counts.min() == 1:
            # scikit-learn warns of a class with one row. Taking every row twice changes no mean or covariance.
            rows, outcome = np.tile(rows, (2, 1)), np.tile(outcome, 2)
    elif kind == "tree":
        estimator = DecisionTreeClassifier(
            max_leaf_nodes=20, min_weight_fraction_leaf=0.02, class_weight="balanced", random_state=seed
        )
    else:
        # A forest that may split on every feature is bagging.
        estimator = RandomForestClassifier(_TREES, max_features=None, class_weight="balanced", random_state=seed)
    with config_context(assume_finite=True, skip_parameter_validation=True):
        return estimator.fit(rows, outcome)


def _support_vectors(machine: Any) -> SupportVectors:
    class_count = len(machine.classes_)
    owner = np.repeat(np.arange(class_count), machine.n_support_)
    # libsvm keeps, for each vector, a weight against each other class. scikit-learn turns the sign for two classes.
    against, sign = machine.dual_coef_, -1 if class_count == 2 else 1
    weights = [
        (owner == first) * against[second - 1] + (owner == second) * against[first]
        for first, second in combinations(range(class_count), 2)
    ]
    order = np.lexsort(machine.support_vectors_.T)
    vectors, intercepts = machine.support_vectors_[order], sign * machine.intercept_
    return SupportVectors(vectors, sign * np.column_stack(weights)[order], intercepts, machine.gamma, class_count)


def _trees(trees: Sequence[Any]) -> Trees:
    sizes = [tree.node_count for tree in trees]
    roots = np.cumsum([0, *sizes[:-1]])

    def joined(name: str) -> Any:
        return np.concatenate([getattr(tree, name) for tree in trees])

    is_leaf, offsets = joined("children_left") < 0, np.repeat(roots, sizes)
    left, right = (np.where(is_leaf, LEAF, joined(side) + offsets) for side in ("children_left", "children_right"))
    return Trees(
        roots, left, right, np.where(is_leaf, 0, joined("feature")), joined("threshold"), joined("value")[:, 0]
    )
