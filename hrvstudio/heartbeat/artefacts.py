"""Missed, extra, ectopic, long and short beats, from their timing alone.

Lipponen JA, Tarvainen MP. A robust algorithm for heart rate variability time series artefact correction using
novel beat classification. J Med Eng Technol 2019. The departures from it are listed in docs/corrections.md.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvstudio.model import BeatClass, BoolArray, FloatArray, IntArray, Snapshot

# The paper's constants.
_ALPHA, _C1, _C2 = 5.2, 0.13, 0.17
_QUARTILE_WINDOW, _MEDIAN_WINDOW = 91, 11
_FAR_FROM_MEDIAN = 3

# Ours. Lengths are shares of the median interval, so that they hold at any heart rate.
_LEAST_THRESHOLD = 0.03
_LEAST_CEILING, _CEILING_QUARTILES = 0.1, 11
_LEAST_ECTOPIC = 0.08
_LEAST_LONG_OR_SHORT = 0.2
_FIT_LIMITS = (0.12, 0.25)
_HOLE = 2.5
_MOST_MISSED, _MOST_EXTRA = 5, 3
_LEAST_INTERVALS = 5
_QUARTILE_STEP = 10
_CHUNK, _MARGIN = 20_000, 500
_UNJUDGED_RHYTHMS = ("AFIB", "AFL", "VFL")


class Kind(Enum):
    MISSED = auto()
    EXTRA = auto()
    ECTOPIC = auto()
    SHORT = auto()
    LONG = auto()
    HOLE = auto()


class Artefact(NamedTuple):
    kind: Kind
    beat: int
    """The position of the beat that ends the (first) suspect interval."""
    expected_s: float
    """The median of the intervals around it."""
    beats: int = 1
    """How many beats are missed or extra."""


def find_artefacts(snapshot: Snapshot, progress: Callable[[float], None] = lambda fraction: None) -> list[Artefact]:
    """In order of time. No two are about the same beat."""
    times_s = snapshot.beats.times_s
    ends = _judged_ends(snapshot)
    if len(ends) < _LEAST_INTERVALS:
        return []
    found: list[Artefact] = []
    for first in range(0, len(ends), _CHUNK):
        progress(first / len(ends))
        own, some = ends[first : first + _CHUNK], ends[max(first - _MARGIN, 0) : first + _CHUNK + _MARGIN]
        artefacts = _Series(times_s[some] - times_s[some - 1], some).artefacts()
        found += (artefact for artefact in artefacts if own[0] <= artefact.beat <= own[-1])
    return found


def _judged_ends(snapshot: Snapshot) -> IntArray:
    """The beats that end an interval between normal beats, in a rhythm that should be regular."""
    times_s, spans = snapshot.beats.times_s, snapshot.spans
    normal = snapshot.beats.classes == BeatClass.NORMAL
    irregular = spans.of_rhythm(*_UNJUDGED_RHYTHMS)
    judged = normal[:-1] & normal[1:]
    for left_alone in (spans.unusable, irregular):
        judged &= ~left_alone.touches(times_s[:-1], times_s[1:])
    return np.flatnonzero(judged) + 1


class _Series:
    """The paper's tests on every interval, and its decision tree on the few that fail one."""

    def __init__(self, intervals_s: FloatArray, ends: IntArray) -> None:
        self._intervals_s, self._ends = intervals_s, ends
        self._medians_s = medians_s = _medians(intervals_s)
        self._joined: BoolArray = np.append(np.diff(ends) == 1, False)
        """Whether the next interval follows directly."""

        # The median stands in for the neighbour that an interval lacks at an end or a break.
        into = intervals_s - np.where(np.roll(self._joined, 1), np.roll(intervals_s, 1), medians_s)
        out = np.where(self._joined, np.roll(intervals_s, -1), medians_s) - intervals_s
        ceiling_s = _ceiling(intervals_s, medians_s)
        threshold_s = np.minimum(_threshold(into, medians_s), ceiling_s)
        into, out = into / threshold_s, out / threshold_s
        after = np.where(self._joined, np.roll(out, -1), 0)

        off_s = intervals_s - medians_s
        share = off_s / medians_s
        off_s[off_s < 0] *= 2
        threshold_s = np.minimum(_threshold(off_s, medians_s), ceiling_s)
        self._fit_s = np.clip(threshold_s, _FIT_LIMITS[0] * medians_s, _FIT_LIMITS[1] * medians_s)

        # Subspace 1, with S11 = out: the ectopic beat is the one that ends this interval.
        early = (out > 1) & (np.maximum(into, after) < -_C1 * out - _C2) & (share < -_LEAST_ECTOPIC)
        late = (out < -1) & (np.minimum(into, after) > -_C1 * out + _C2) & (share > _LEAST_ECTOPIC)
        self._ectopic = early | (late & (np.roll(share, -1) < -_LEAST_ECTOPIC))
        # Subspace 2, with S21 = into.
        long = (into > 1) & (np.minimum(out, after) < -1) & (share > 0)
        short = (into < -1) & (np.maximum(out, after) > 1) & (share < 0)
        far = np.abs(off_s) > _FAR_FROM_MEDIAN * threshold_s
        self._suspect = self._ectopic | ((long | short | far) & (np.abs(share) > _LEAST_LONG_OR_SHORT))
        self._suspect |= intervals_s > _HOLE * medians_s

    def artefacts(self) -> Iterator[Artefact]:
        free, labelled = 0, -1  # the first interval that no artefact explains, and the last beat to be labelled
        for j in np.flatnonzero(self._suspect).tolist():
            if j < free:
                continue
            interval_s, median_s, beat = self._intervals_s.item(j), self._medians_s.item(j), self._ends.item(j)
            is_short, follows_ectopic = interval_s < median_s, labelled == beat - 1
            if is_short and (pieces := self._pieces_of_one_interval(j, j if follows_ectopic else free)):
                yield Artefact(Kind.EXTRA, self._ends.item(pieces[0]), median_s, len(pieces) - 1)
                free = pieces.stop
                continue
            free = j + 1
            parts = round(interval_s / median_s)
            fits = 2 <= parts <= _MOST_MISSED + 1 and abs(interval_s / parts - median_s) < self._fit_s[j]
            if fits and not follows_ectopic:
                yield Artefact(Kind.MISSED, beat, median_s, parts - 1)
            elif interval_s > _HOLE * median_s:
                yield Artefact(Kind.HOLE, beat, median_s)
            elif is_short:
                labelled = beat
                yield Artefact(Kind.ECTOPIC if self._ectopic[j] else Kind.SHORT, beat, median_s)
            elif follows_ectopic:
                continue  # its compensatory pause
            elif self._ectopic[j]:
                labelled, free = beat, j + 2
                yield Artefact(Kind.ECTOPIC, beat, median_s)
            else:
                yield Artefact(Kind.LONG, beat, median_s)

    def _pieces_of_one_interval(self, j: int, free: int) -> range | None:
        """The neighbouring intervals, `j` among them and none before `free`, whose sum best fits the median."""
        median_s = self._medians_s.item(j)
        # Joining must come nearer to the median than the interval already is.
        best, least_s = None, min(self._fit_s.item(j), median_s - self._intervals_s.item(j))
        for first in range(max(j - 1, free), j + 1):
            total_s, last = self._intervals_s.item(first), first
            while total_s < median_s + (least_s if last == first else 0) and self._joined[last]:
                last += 1
                total_s += self._intervals_s.item(last)
                if last - first > _MOST_EXTRA:
                    break
                if abs(total_s - median_s) < least_s:
                    best, least_s = range(first, last + 1), abs(total_s - median_s)
        return best


def _medians(intervals_s: FloatArray) -> FloatArray:
    """The running median; where most intervals jump, a longer median of the means of pairs.

    In bigeminy and among couplets the plain median is a premature interval or a pause, never the sinus cycle.
    """
    medians_s = _running_quantiles(intervals_s, _MEDIAN_WINDOW, (0.5,))[0]
    before_s = np.append(intervals_s[1], intervals_s[:-1])
    jumps = np.abs(intervals_s - before_s) > _LEAST_LONG_OR_SHORT * medians_s
    nearby = np.convolve(np.pad(jumps, _MEDIAN_WINDOW // 2), np.ones(_MEDIAN_WINDOW), "valid")
    pairs_s = _running_quantiles((intervals_s + before_s) / 2, _QUARTILE_WINDOW, (0.5,), _QUARTILE_STEP)[0]
    expected_s: FloatArray = np.where(nearby > _MEDIAN_WINDOW / 2, pairs_s, medians_s)
    return expected_s


def _ceiling(intervals_s: FloatArray, medians_s: FloatArray) -> FloatArray:
    """A limit to the thresholds, which frequent ectopic beats would raise until they hid themselves.

    Among ectopic beats, even in bigeminy and trigeminy, many intervals still resemble the one 1, 2 or 3 before.
    In atrial fibrillation few do, so the limit stays high there.
    """
    changes_s = (np.abs(intervals_s - np.roll(intervals_s, lag)) for lag in (1, 2, 3))
    quartiles_s = [_running_quantiles(each, _QUARTILE_WINDOW, (0.25,), _QUARTILE_STEP)[0] for each in changes_s]
    ceiling_s: FloatArray = np.maximum(_CEILING_QUARTILES * np.min(quartiles_s, axis=0), _LEAST_CEILING * medians_s)
    return ceiling_s


def _threshold(values_s: FloatArray, medians_s: FloatArray) -> FloatArray:
    """5.2 quartile deviations, which hold 99.95% of a normal distribution."""
    lower_s, upper_s = _running_quantiles(values_s, _QUARTILE_WINDOW, (0.25, 0.75), _QUARTILE_STEP)
    threshold_s: FloatArray = np.maximum(_ALPHA * (upper_s - lower_s) / 2, _LEAST_THRESHOLD * medians_s)
    return threshold_s


def _running_quantiles(values: FloatArray, width: int, shares: tuple[float, ...], step: int = 1) -> FloatArray:
    """A row for each share, from a centred window every `step` values. Windows stay whole at the ends."""
    width = min(width, len(values))
    # Single precision sorts twice as fast.
    windows = sliding_window_view(values.astype(np.float32), width)[::step]
    ranks = [round(share * (width - 1)) for share in shares]
    quantiles: FloatArray = np.sort(windows).T[ranks].astype(np.float64).repeat(step, axis=1)
    before = max(width // 2 - step // 2, 0)
    return np.pad(quantiles, ((0, 0), (before, width)), "edge")[:, : len(values)]
