"""Made-up cohorts, and ways to read what the statistics found in them."""

import numpy as np

from hrvstudio.study.cohort import Cohort, Place
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.statistics import sections


def make_cohort(values, outcome, subjects=None, features=None, **more):
    values = np.asarray(values, float).reshape(len(outcome), -1)
    return Cohort(
        places=[Place(f"r{row}") for row in range(len(outcome))],
        features=features or [f"f{column}" for column in range(values.shape[1])],
        values=values,
        outcome_name="group",
        classes=more.pop("classes", "abcd"[: max(outcome) + 1]),
        outcome=np.asarray(outcome, np.intp),
        subjects=np.arange(len(outcome)) if subjects is None else np.asarray(subjects, np.intp),
        **more,
    )


def study(cohort, **settings):
    return sections(cohort, StudySettings(**settings), lambda fraction: None)


def records(found, name):
    (sheet,) = [sheet for section in found for sheet in section.sheets if sheet.name == name]
    return [dict(zip(sheet.columns, row, strict=True)) for row in sheet.rows]


def by_feature(found):
    return {row["feature"]: row for row in records(found, "tests")}
