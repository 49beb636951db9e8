"""Filling in missing features and bringing all to one scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrvstudio.study.cohort import FloatArray

LARGEST = 1e100
"""No number in a model is larger, so that squares and their sums stay finite."""

_FARTHEST_SD = 1e6


@dataclass(frozen=True, eq=False)
class Scaling:
    """What the training rows say of each feature."""

    median: FloatArray
    mean: FloatArray
    spread: FloatArray
    lowest: FloatArray
    highest: FloatArray

    @classmethod
    def from_rows(cls, values: FloatArray) -> Scaling:
        known = np.abs(values) <= LARGEST
        gapped = np.where(known, values, np.where(known.any(axis=0), np.nan, 0.0))
        median = np.nanmedian(gapped, axis=0)
        filled = np.where(known, values, median)
        mean, deviation = filled.mean(axis=0), filled.std(axis=0)
        # The deviation of a constant is rounding error, which must not be blown up into a signal.
        varies = deviation > np.maximum(1e-12 * np.abs(mean), 1 / LARGEST)
        return cls(median, mean, np.where(varies, deviation, 1.0), filled.min(axis=0), filled.max(axis=0))

    def apply(self, values: FloatArray) -> FloatArray:
        filled = np.where(np.abs(values) <= LARGEST, values, self.median)
        return np.clip((filled - self.mean) / self.spread, -_FARTHEST_SD, _FARTHEST_SD)
