"""Groups of neighbouring significant scattering coefficients (Leonarduzzi 2016, section 4)."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from scipy import stats

from hrvstudio.study.cohort import FloatArray, IntArray
from hrvstudio.study.statistics.samples import Mask, Samples

PAPER_GROUPS = {f"scattering_sg{number}": f"SG{number}" for number in range(1, 5)}
ENTROPY = "entropy_vlf2"


@dataclass(frozen=True)
class Group:
    j1: int
    first_j2: int
    last_j2: int

    @property
    def name(self) -> str:
        return f"group_{self.j1}_{self.first_j2}_to_{self.last_j2}"

    @property
    def label(self) -> str:
        return f"S2({self.j1}, {self.first_j2}-{self.last_j2})"

    def mean(self, features: Sequence[str], values: FloatArray) -> FloatArray:
        """Missing where any member is, since a mean of the rest would be of other scales."""
        members = [f"scattering_s2_{self.j1}_{j2}" for j2 in range(self.first_j2, self.last_j2 + 1)]
        return np.asarray(values[:, [features.index(member) for member in members]].mean(axis=1))


def second_order(features: Sequence[str]) -> dict[tuple[int, int], int]:
    """The column of each (j1, j2), in order of scale."""
    matches = [re.fullmatch(r"scattering_s2_([1-9]\d?)_([1-9]\d?)", feature) for feature in features]
    return dict(sorted(((int(match[1]), int(match[2])), column) for column, match in enumerate(matches) if match))


def find_groups(samples: Samples, within: Mask, p_values: FloatArray, alpha: float) -> list[Group]:
    """Runs of two or more j2 at one j1, each with p under alpha and the same class ranking highest.

    `p_values` has one for each coefficient of `second_order`.
    """
    columns = second_order(samples.cohort.features)
    outcome = samples.outcome[within]
    significant = [
        (j1, j2, _highest_class(samples.values[within, column], outcome))
        for ((j1, j2), column), p_value in zip(columns.items(), p_values, strict=True)
        if p_value < alpha
    ]
    # Along a run, j2 less the place in the list does not change.
    runs = groupby(enumerate(significant), lambda entry: (entry[1][0], entry[1][1] - entry[0], entry[1][2]))
    scales = [(j1, [j2 for _, (_, j2, _) in run]) for (j1, _, _), run in runs]
    return [Group(j1, run[0], run[-1]) for j1, run in scales if len(run) > 1]


def _highest_class(values: FloatArray, outcome: IntArray) -> int:
    known = np.isfinite(values)
    sums = np.bincount(outcome[known], stats.rankdata(values[known]))
    return int(np.argmax(sums / np.maximum(np.bincount(outcome[known]), 1)))
