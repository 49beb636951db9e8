"""The rows of a study: features joined with what is known of each subject."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]


@dataclass(frozen=True)
class Place:
    """Where a row was measured."""

    recording: str
    segment: str = ""
    start_s: float | None = None
    end_s: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Cohort:
    """Every row has an outcome and at least one value; every feature has at least one value."""

    places: Sequence[Place]
    features: Sequence[str]
    values: FloatArray
    """A row for each place and a column for each feature; NaN is missing."""
    outcome_name: str
    classes: Sequence[str]
    """Two or more. Of two, the second is the positive one."""
    outcome: IntArray
    """Each row's place in `classes`."""
    subjects: IntArray
    """A number from 0 for each row, the same for the rows of one subject."""
    subgroups: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)
    """The rows of each subgroup, by a title such as `treated = yes`."""
    scores: Mapping[str, FloatArray] = field(default_factory=dict)
    """Clinical scores to set beside the features, such as `cha2ds2_vasc`. No classifier reads them."""

    def column(self, feature: str) -> FloatArray:
        return self.values[:, self.features.index(feature)]
