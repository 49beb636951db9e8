"""The counts of a Holter report: rate extremes, pauses, ectopy and time in AF, for any range of a recording.

Gaps and excluded spans count for nothing: no beat in them, and no interval or run that reaches into them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from hrvstudio.model import BeatClass, BoolArray, FloatArray, Intervals, Snapshot, SpanKind

RATE_INTERVALS = 8
PAUSE_S, LONG_PAUSE_S = 2.0, 3.0
LONGEST_PAUSE_S = 30.0
"""A longer interval is nearly always signal that was lost or never annotated, and is reported apart."""
SHORTEST_RUN = 3

_HOUR_S = 3600.0
_MOST_HOURS = 2000


@dataclass(frozen=True, eq=False)
class Events:
    """Values in order of time, each at the beat that starts it."""

    times_s: FloatArray
    values: FloatArray

    def __len__(self) -> int:
        return len(self.times_s)

    def __getitem__(self, which: slice | BoolArray) -> Events:
        return Events(self.times_s[which], self.values[which])

    def between(self, start_s: float, end_s: float) -> Events:
        return self[slice(*np.searchsorted(self.times_s, (start_s, end_s)))]

    def highest(self) -> tuple[float, float] | None:
        """The time and the value; of equals, the first."""
        return self._at(int(self.values.argmax())) if len(self) else None

    def lowest(self) -> tuple[float, float] | None:
        return self._at(int(self.values.argmin())) if len(self) else None

    def _at(self, place: int) -> tuple[float, float]:
        return float(self.times_s[place]), float(self.values[place])


@dataclass(frozen=True, eq=False)
class Ectopy:
    """The beats of one class."""

    beats: Events
    groups: Events
    """The number of beats in each unbroken group."""
    run_rates_bpm: Events

    @property
    def singles(self) -> Events:
        return self.groups[self.groups.values == 1]

    @property
    def couplets(self) -> Events:
        return self.groups[self.groups.values == 2]

    @property
    def runs(self) -> Events:
        return self.groups[self.groups.values >= SHORTEST_RUN]

    def between(self, start_s: float, end_s: float) -> Ectopy:
        return Ectopy(*(each.between(start_s, end_s) for each in (self.beats, self.groups, self.run_rates_bpm)))


@dataclass(frozen=True, eq=False)
class Counts:
    analysed_s: float
    """The time that the intervals cover."""
    rhythm_s: float
    """How much of that has a rhythm marked."""
    af_s: float
    """And how much is marked as atrial fibrillation."""
    beats: Events
    """Each beat's class."""
    intervals_s: Events
    rates_bpm: Events
    """The rate over each RATE_INTERVALS intervals in a row."""
    ventricular: Ectopy
    supraventricular: Ectopy

    @property
    def mean_rate_bpm(self) -> float | None:
        return 60 / float(self.intervals_s.values.mean()) if len(self.intervals_s) else None

    def pauses(self, least_s: float = PAUSE_S) -> Events:
        return self.intervals_s[self.intervals_s.values >= least_s]

    def of_class(self, beat_class: BeatClass) -> int:
        return int(np.count_nonzero(self.beats.values == beat_class))


class Holter:
    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        beats, unusable = snapshot.beats, snapshot.spans.unusable
        times_s = beats.times_s
        kept = ~unusable.touches(times_s, times_s)
        values_s = np.round(np.diff(times_s), 9)  # as an analysis gets them
        joined = ~unusable.touches(times_s[:-1], times_s[1:]) & (values_s > 0)
        self.silences_s = Events(times_s[:-1], values_s)[joined & (values_s > LONGEST_PAUSE_S)]
        """Stretches with no beat that are too long for pauses. They count for nothing else."""
        joined &= values_s <= LONGEST_PAUSE_S
        self._beats = Events(times_s, beats.classes.astype(np.float64))[kept]
        self._intervals = Events(times_s[:-1], values_s)[joined]
        self._rates = _rates(times_s, Intervals(times_s[1:][joined], values_s[joined], np.flatnonzero(joined)))
        self._ectopy = [
            _ectopy(times_s, kept & (beats.classes == each), joined)
            for each in (BeatClass.VENTRICULAR, BeatClass.SUPRAVENTRICULAR)
        ]
        self._analysed_before_s = np.concatenate(([0.0], np.cumsum(np.diff(times_s) * joined)))
        self._rhythms = snapshot.spans.of_kind(SpanKind.RHYTHM)
        self._af = self._rhythms.of_rhythm("AFIB")
        self.whole = self.between(-math.inf, math.inf)

    def between(self, start_s: float, end_s: float) -> Counts:
        """What starts at `start_s` or later and before `end_s`, so that adjoining ranges add up."""

        def analysed_s(starts_s: FloatArray, ends_s: FloatArray) -> float:
            times_s = self.snapshot.beats.times_s
            if not len(times_s):
                return 0.0
            first, last = (
                np.interp(np.clip(edges_s, start_s, end_s), times_s, self._analysed_before_s)
                for edges_s in (starts_s, ends_s)
            )
            return float(np.sum(last - first))

        ventricular, supraventricular = (each.between(start_s, end_s) for each in self._ectopy)
        return Counts(
            analysed_s=analysed_s(np.array([start_s]), np.array([end_s])),
            rhythm_s=analysed_s(*self._rhythms.merged()),
            af_s=analysed_s(*self._af.merged()),
            beats=self._beats.between(start_s, end_s),
            intervals_s=self._intervals.between(start_s, end_s),
            rates_bpm=self._rates.between(start_s, end_s),
            ventricular=ventricular,
            supraventricular=supraventricular,
        )

    def af_episodes_s(self) -> Events:
        """The length of each stretch that is marked as atrial fibrillation."""
        starts_s, ends_s = self._af.clipped(0.0, self.snapshot.recording.duration_s).merged()
        return Events(starts_s, ends_s - starts_s)

    def hours(self) -> list[tuple[float, Counts]]:
        """Each hour's start and counts: hours of the clock if the recording has one, so the first may be short.

        Of a recording that spans months, only the hours with beats.
        """
        recording = self.snapshot.recording
        early_s = (recording.start_of_day_s or 0.0) % _HOUR_S
        last = max(math.ceil((recording.duration_s + early_s) / _HOUR_S) - 1, 0)
        with_beats = np.unique(np.clip((self._beats.times_s + early_s) // _HOUR_S, 0, last)).tolist()
        hours = []
        for hour in range(last + 1) if last < _MOST_HOURS else with_beats:
            start_s, end_s = hour * _HOUR_S - early_s, (hour + 1) * _HOUR_S - early_s
            counts = self.between(start_s if hour else -math.inf, end_s if hour < last else math.inf)
            hours.append((max(start_s, 0.0), counts))
        return hours


def _rates(times_s: FloatArray, intervals: Intervals) -> Events:
    last = intervals.positions[RATE_INTERVALS - 1 :]
    first = intervals.positions[: len(last)]
    first = first[last - first == RATE_INTERVALS - 1]
    return Events(times_s[first], 60 * RATE_INTERVALS / np.round(times_s[first + RATE_INTERVALS] - times_s[first], 9))


def _ectopy(times_s: FloatArray, chosen: BoolArray, joined: BoolArray) -> Ectopy:
    continues = np.zeros(len(chosen), dtype=bool)
    continues[1:] = chosen[1:] & chosen[:-1] & joined
    first, last = np.flatnonzero(chosen & ~continues), np.flatnonzero(chosen & ~np.roll(continues, -1))
    groups = Events(times_s[first], last - first + 1.0)
    is_run = groups.values >= SHORTEST_RUN
    first, last = first[is_run], last[is_run]
    rates = Events(times_s[first], 60 * (last - first) / np.round(times_s[last] - times_s[first], 9))
    return Ectopy(Events(times_s, np.ones(len(times_s)))[chosen], groups, rates)
