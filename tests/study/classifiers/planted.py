"""Cohorts whose truth is known."""

import numpy as np

from hrvstudio.study.classifiers import classify
from hrvstudio.study.cohort import Cohort, Place
from hrvstudio.study.settings import StudySettings


def cohort_of(values, outcome, subjects=None, features=None):
    subjects = np.arange(len(outcome)) if subjects is None else subjects
    return Cohort(
        places=[Place(f"patient{each}", "rest", 0.0, 300.0) for each in subjects],
        features=features or [f"lab_{column}" for column in range(values.shape[1])],
        values=values,
        outcome_name="group",
        classes=["none", "mild", "severe", "worst"][: outcome.max() + 1],
        outcome=outcome,
        subjects=subjects,
    )


def planted(rows=60, columns=4, classes=2, effect=3.0, seed=0, features=None):
    """Noise, where class c is raised by `effect` in column c - 1."""
    outcome = np.arange(rows) % classes
    values = np.random.default_rng(seed).normal(size=(rows, columns))
    values[:, : classes - 1] += effect * np.eye(classes)[outcome, 1:]
    return cohort_of(values, outcome, features=features)


def run(cohort, provenance=None, **settings):
    return classify(cohort, StudySettings(**settings), provenance, lambda fraction: None)


def summary(cohort, **settings):
    return run(cohort, **settings)[0].summary
