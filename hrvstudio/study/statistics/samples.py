"""What the tests count as one observation: a subject in a class, however many rows it has there."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hrvstudio.study.cohort import Cohort, FloatArray, IntArray
from hrvstudio.study.settings import StudySettings

Mask = NDArray[np.bool_]
Design = Literal["independent", "paired", "mixed"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Samples:
    """In order of subject and then class, so that the classes of a paired design line up."""

    cohort: Cohort
    by_subject: bool
    values: FloatArray
    """A row for each sample and a column for each feature of the cohort."""
    outcome: IntArray
    subjects: IntArray
    members: Sequence[IntArray]
    """The rows of the cohort behind each sample."""

    @classmethod
    def of(cls, cohort: Cohort, settings: StudySettings, within: Mask | None = None) -> Samples:
        rows = np.arange(len(cohort.outcome)) if within is None else np.flatnonzero(within)
        by_subject = settings.validation == "subject"
        subjects = cohort.subjects[rows] if by_subject else rows
        keys = subjects * len(cohort.classes) + cohort.outcome[rows]
        distinct, sizes = np.unique(keys, return_counts=True)
        members = np.split(rows[np.argsort(keys, kind="stable")], np.cumsum(sizes))[:-1]
        return cls(
            cohort=cohort,
            by_subject=by_subject,
            values=_medians(cohort.values, members),
            outcome=distinct % len(cohort.classes),
            subjects=distinct // len(cohort.classes),
            members=members,
        )

    def measuring(self, columns: Mapping[str, FloatArray]) -> Samples:
        """The same samples with other features, each given for every row of the cohort."""
        values = np.array(list(columns.values()), np.float64).reshape(len(columns), len(self.cohort.outcome)).T
        cohort = replace(self.cohort, features=tuple(columns), values=values)
        return replace(self, cohort=cohort, values=_medians(values, self.members))

    def column(self, feature: str) -> FloatArray:
        return self.values[:, self.cohort.features.index(feature)]

    def by_class(self, feature: str) -> list[FloatArray]:
        """The values that are known, for each class."""
        values = self.column(feature)
        return [values[np.isfinite(values) & (self.outcome == place)] for place in range(len(self.cohort.classes))]

    @property
    def design(self) -> Design:
        return design_of(self.subjects, len(self.cohort.classes))

    @property
    def noun(self) -> str:
        return "subject" if self.by_subject else "row"


def design_of(subjects: IntArray, classes: int) -> Design:
    sizes = np.unique(subjects, return_counts=True)[1]
    return "independent" if (sizes == 1).all() else "paired" if (sizes == classes).all() else "mixed"


def _medians(values: FloatArray, members: Sequence[IntArray]) -> FloatArray:
    values = np.where(np.isfinite(values), values, np.nan)
    medians = np.full((len(members), values.shape[1]), np.nan)
    for sample, rows in enumerate(members):
        known = np.isfinite(values[rows]).any(axis=0)
        medians[sample, known] = values[rows[0], known] if len(rows) == 1 else np.nanmedian(values[rows][:, known], 0)
    return medians
