"""Judged intervals, the episodes they form, and the arithmetic of time that burden needs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Span

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

AF = "AFIB"
# A break up to this long splits neither an episode nor the series that the detector reads.
_BRIEF_BREAK_S = 30.0
# Intervals are rounded, so one starts only nearly where the last ended.
_TOUCHING_S = 1e-6


def stretches(times_s: Floats, values_s: Floats) -> list[slice]:
    """The parts of a series between its long breaks."""
    cuts = np.flatnonzero(_breaks_s(times_s, values_s) > _BRIEF_BREAK_S) + 1
    return [slice(first, stop) for first, stop in pairwise([0, *cuts.tolist(), len(times_s)]) if first < stop]


def _breaks_s(times_s: Floats, values_s: Floats) -> Floats:
    return np.diff(times_s) - values_s[1:]


@dataclass(frozen=True, eq=False)
class Ranges:
    """Stretches of time, in order and not overlapping."""

    starts_s: Floats
    ends_s: Floats

    @classmethod
    def from_intervals(cls, times_s: Floats, values_s: Floats) -> Ranges:
        return cls(times_s - values_s, times_s)._joined()

    @classmethod
    def from_spans(cls, spans: Iterable[Span]) -> Ranges:
        edges_s = np.array([(span.start_s, span.end_s) for span in spans], dtype=np.float64).reshape(-1, 2)
        return cls(edges_s[:, 0], edges_s[:, 1])._joined()

    def _joined(self) -> Ranges:
        opens = np.ones(len(self), dtype=bool)
        opens[1:] = self.starts_s[1:] > self.ends_s[:-1] + _TOUCHING_S
        return Ranges(self.starts_s[opens], self.ends_s[np.roll(opens, -1)])

    def __len__(self) -> int:
        return len(self.starts_s)

    @property
    def durations_s(self) -> Floats:
        return self.ends_s - self.starts_s

    @property
    def total_s(self) -> float:
        return float(self.durations_s.sum())

    @property
    def longest_s(self) -> float:
        return float(self.durations_s.max(initial=0.0))

    def pairs(self) -> list[tuple[float, float]]:
        return list(zip(self.starts_s.tolist(), self.ends_s.tolist(), strict=True))

    def clipped(self, start_s: float, end_s: float) -> Ranges:
        starts_s, ends_s = np.maximum(self.starts_s, start_s), np.minimum(self.ends_s, end_s)
        kept = ends_s > starts_s
        return Ranges(starts_s[kept], ends_s[kept])

    def before_s(self, times_s: Floats) -> Floats:
        """How much of these ranges lies before each time."""
        if not len(self):
            return np.zeros(len(times_s))
        last = np.maximum(np.searchsorted(self.starts_s, times_s, "right") - 1, 0)
        earlier_s = np.concatenate(([0.0], np.cumsum(self.durations_s)))[last]
        covered_s: Floats = earlier_s + np.clip(times_s - self.starts_s[last], 0, self.durations_s[last])
        return covered_s

    def shared_s(self, other: Ranges) -> Floats:
        """How much of each of the other ranges these cover."""
        return self.before_s(other.ends_s) - self.before_s(other.starts_s)


@dataclass(frozen=True, eq=False)
class Judged:
    """Intervals, each at the time of the beat that ends it, with their probability of AF and the decision."""

    times_s: Floats
    values_s: Floats
    probability: Floats
    af: Flags

    def __getitem__(self, chosen: slice | Flags) -> Judged:
        return Judged(self.times_s[chosen], self.values_s[chosen], self.probability[chosen], self.af[chosen])

    def between(self, start_s: float, end_s: float) -> Judged:
        first, stop = np.searchsorted(self.times_s, (start_s, end_s), "right")
        return self[first:stop]

    @cached_property
    def time(self) -> Ranges:
        return Ranges.from_intervals(self.times_s, self.values_s)

    def episodes(self) -> Ranges:
        """Each runs from the beat that starts its first interval to the beat that ends its last."""
        continues = np.zeros(len(self.af), dtype=bool)
        continues[1:] = self.af[1:] & self.af[:-1] & (_breaks_s(self.times_s, self.values_s) <= _BRIEF_BREAK_S)
        # The earlier beat's own time where there is one, which a subtraction gives only nearly.
        starts_s = self.times_s - self.values_s
        touching = np.flatnonzero(_breaks_s(self.times_s, self.values_s) < _TOUCHING_S)
        starts_s[touching + 1] = self.times_s[touching]
        return Ranges(starts_s[self.af & ~continues], self.times_s[self.af & ~np.roll(continues, -1)])

    def without_episodes_under(self, shortest_s: float) -> Judged:
        af = self.af.copy()
        for start_s, end_s in self.episodes().pairs():
            if end_s - start_s < shortest_s:
                af[slice(*np.searchsorted(self.times_s, (start_s, end_s), "right"))] = False
        return replace(self, af=af)

    def broken_probability(self) -> tuple[Floats, Floats]:
        """Times and probabilities, with NaN in each break."""
        after = np.flatnonzero(_breaks_s(self.times_s, self.values_s) > _TOUCHING_S) + 1
        return np.insert(self.times_s, after, self.times_s[after - 1]), np.insert(self.probability, after, np.nan)
