"""When the simulated heart beats, and where each beat comes from."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from hrvstudio.formats.demo.day import GRID_HZ, Day
from hrvstudio.model import FloatArray, IntArray, Span, Spans


class Origin(IntEnum):
    SINUS = 0
    ATRIAL = 1
    FIBRILLATION = 2
    RIGHT_VENTRICLE = 3
    LEFT_VENTRICLE = 4


LABELS = np.array(["N", "A", "N", "V", "V"])
# Premature beats get one chance in this many sinus cycles, so that they never collide.
_SLOT = 5
_ATRIAL_CHANCE, _VENTRICULAR_CHANCE, _COUPLET_SHARE, _SECOND_FOCUS_SHARE = 0.016, 0.03, 0.04, 0.15
_SHORTEST_CONDUCTED_S = 0.34


@dataclass(frozen=True, eq=False)
class Heartbeats:
    samples: IntArray
    origins: IntArray


def simulate_beats(generator: np.random.Generator, day: Day, rate_hz: float) -> Heartbeats:
    times_s, origins = _sinus_rhythm(generator, day)
    for episode in day.fibrillation:
        before = times_s < episode.start_s
        last_beat_s = float(times_s[before].max(initial=0.0))
        conducted_s = _fibrillation(generator, day, last_beat_s, episode)
        # The sinus node takes a moment to recover when fibrillation stops.
        after = times_s > max(episode.end_s, conducted_s.max(initial=last_beat_s) + 0.8)
        times_s = np.concatenate((times_s[before], conducted_s, times_s[after]))
        origins = np.concatenate((origins[before], np.full(len(conducted_s), Origin.FIBRILLATION), origins[after]))
    inside = times_s < day.duration_s - 0.05
    return Heartbeats(np.rint(times_s[inside] * rate_hz).astype(np.int64), origins[inside])


def _sinus_rhythm(generator: np.random.Generator, day: Day) -> tuple[FloatArray, IntArray]:
    """Integral pulse frequency modulation: the node fires each time the integral of its rate gains one cycle."""
    cycles = np.cumsum(day.sinus_rate_bpm) / (60 * GRID_HZ)
    steps = np.ones(int(cycles[-1] * 1.02) + _SLOT)
    slots = np.arange(_SLOT, len(steps) - _SLOT, _SLOT)
    # Ectopy comes in spells, and the ventricular kind more by day.
    spells = np.interp(slots, slots[::400], generator.gamma(1.5, 1 / 1.5, len(slots[::400])))
    wakefulness = (np.interp(slots, cycles, day.mean_rate_bpm) / 72) ** 2
    draws = generator.random(len(slots))
    atrial = slots[draws < _ATRIAL_CHANCE * spells[::-1]]
    ventricular = np.setdiff1d(slots[1 - draws < _VENTRICULAR_CHANCE * spells * wakefulness], atrial)

    # An atrial premature beat resets the node, so its pause is less than compensatory.
    steps[atrial] = generator.uniform(0.62, 0.76, len(atrial))
    steps[atrial + 1] = generator.uniform(1.05, 1.15, len(atrial))
    times_s = np.interp(np.cumsum(steps), cycles, day.grid_s, right=np.inf)
    times_s = times_s[np.isfinite(times_s)]
    origins = np.full(len(times_s), Origin.SINUS, dtype=np.int64)
    origins[atrial[atrial < len(times_s)]] = Origin.ATRIAL

    ventricular = ventricular[ventricular < len(times_s) - 1]
    near_bigeminy = Spans([day.bigeminy]).touches(times_s[ventricular] - 4, times_s[ventricular] + 4)
    ventricular = ventricular[~near_bigeminy]
    first, stop = np.searchsorted(times_s, (day.bigeminy.start_s, day.bigeminy.end_s))
    origins[ventricular] = Origin.RIGHT_VENTRICLE
    origins[ventricular[generator.random(len(ventricular)) < _SECOND_FOCUS_SHARE]] = Origin.LEFT_VENTRICLE
    origins[max(first, 1) : stop : 2] = Origin.RIGHT_VENTRICLE

    # A ventricular beat leaves the node alone and blocks one of its beats, so its pause is fully compensatory.
    early = np.flatnonzero(origins >= Origin.RIGHT_VENTRICLE)
    cycle_s = times_s[early] - times_s[early - 1]
    times_s[early] = times_s[early - 1] + np.minimum(0.24 + 0.3 * cycle_s, 0.8 * cycle_s)
    times_s[early] += generator.normal(0, 0.01, len(early))

    slow = ventricular[times_s[ventricular + 1] - times_s[ventricular] > 0.95]
    pairs = slow[generator.random(len(slow)) < _COUPLET_SHARE]
    seconds_s = times_s[pairs] + generator.uniform(0.39, 0.44, len(pairs))
    return np.insert(times_s, pairs + 1, seconds_s), np.insert(origins, pairs + 1, origins[pairs])


def _fibrillation(generator: np.random.Generator, day: Day, last_beat_s: float, episode: Span) -> FloatArray:
    """Independent, right-skewed intervals above the refractory period of the atrioventricular node."""
    mean_s = 60 / (1.15 * float(np.interp(episode.start_s, day.grid_s, day.mean_rate_bpm)) + 22)
    count = int((episode.end_s - last_beat_s) / _SHORTEST_CONDUCTED_S) + 1
    intervals_s = _SHORTEST_CONDUCTED_S + generator.gamma(3.0, (mean_s - _SHORTEST_CONDUCTED_S) / 3.0, count)
    times_s = last_beat_s + np.cumsum(intervals_s)
    return times_s[(times_s >= episode.start_s) & (times_s < episode.end_s)]
