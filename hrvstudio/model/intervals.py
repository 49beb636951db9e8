"""Interval series, with an account of what was left out of them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrvstudio.model.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Intervals:
    """Beat-to-beat intervals, each at the time of the beat that ends it."""

    times_s: FloatArray
    values_s: FloatArray
    positions: IntArray
    """Each interval's number among all of the segment's, kept or not."""
    exclusions: tuple[str, ...] = ()
    """What was left out and why, a sentence each. Pass them on in the result."""

    def __len__(self) -> int:
        return len(self.values_s)

    @property
    def adjacent(self) -> BoolArray:
        """For each interval but the last, whether the next one follows it directly."""
        follows: BoolArray = np.diff(self.positions) == 1
        return follows

    def runs(self) -> list[slice]:
        """The unbroken stretches of the series."""
        edges = [0, *(np.flatnonzero(~self.adjacent) + 1).tolist(), len(self)]
        return [slice(edges[i], edges[i + 1]) for i in range(len(edges) - 1)] if len(self) else []

    def without(self, dropped: BoolArray, reason: str) -> Intervals:
        """The series less the intervals marked, noted as `3 intervals left out: <reason>`."""
        number = int(np.count_nonzero(dropped))
        if not number:
            return self
        kept = ~dropped
        note = f"{number:,} interval{'' if number == 1 else 's'} left out: {reason}"
        return Intervals(self.times_s[kept], self.values_s[kept], self.positions[kept], (*self.exclusions, note))
