"""The waveform of every beat, in a form that does not depend on the recorder's rate, gain or baseline."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hrvstudio.heartbeat.products import product
from hrvstudio.heartbeat.shape_kernels import STEP_S, WINDOW_S, cut_waves, quantize
from hrvstudio.model.arrays import FloatArray, IntArray
from hrvstudio.model.recording import Channel

Waves = NDArray[np.float32]

QRS = slice(16, 42)
"""The samples from 100 ms before the middle of the QRS complex to 150 ms after it."""

_MOST_LEADS = 3
_PROBED_BEATS = 120
_CHUNK_SAMPLES = 300_000
_CHUNK_BEATS = 1000
_MARGIN_S = 1.0
_CENTRING_REACH = 13
_LARGEST_CENTRING_S = 0.08


@dataclass(frozen=True, eq=False)
class Shapes:
    """Row i is beat i on up to three leads, at `WINDOW_S` from the middle of its QRS complex, a byte a sample."""

    codes: NDArray[np.int8]
    """Beat, lead, sample."""
    gains: Waves
    """What one step of `codes` is worth, for each beat and lead; 0 where the lead has no signal."""
    trust: Waves
    """The weight of each lead at each beat, low where the lead is noisy or has no signal."""

    def __len__(self) -> int:
        return len(self.codes)

    def waves(self, which: slice | IntArray) -> Waves:
        """Beat, lead, sample; in units of each lead's typical QRS amplitude (root mean square)."""
        return self.codes[which] * self.gains[which][:, :, None]


def beat_shapes(channels: Sequence[Channel], times_s: FloatArray, progress: Callable[[float], None]) -> Shapes:
    """Cut out the beats at `times_s`, which increase and may lie anywhere in their QRS complexes."""
    if not channels:
        raise ValueError("beat shapes need at least one channel")
    leads, scales = _choose_leads(channels, times_s, progress)
    size = (len(times_s), len(leads))
    shapes = Shapes(np.zeros((*size, len(WINDOW_S)), np.int8), np.zeros(size, np.float32), np.zeros(size, np.float32))
    for chunk in _chunks(times_s, _CHUNK_SAMPLES / sum(lead.rate_hz for lead in leads)):
        times = times_s[chunk]
        signals = [_Signal(lead, times) for lead in leads]
        waves = np.stack([signal.cut(times) for signal in signals], axis=1) * scales[:, None]
        times = times + _centres_s(waves, _trust(waves))
        waves = np.stack([signal.cut(times) for signal in signals], axis=1) * scales[:, None]
        quantize(waves, shapes.codes[chunk], shapes.gains[chunk])
        shapes.trust[chunk] = _trust(waves)
        progress(0.05 + 0.95 * chunk.stop / len(times_s))
    progress(1.0)
    return shapes


def level(waves: Waves) -> Waves:
    """Waves without their mean and slope along the last axis, which is what wander adds to so short a stretch."""
    length = waves.shape[-1]
    return product(waves.reshape(-1, length), _levelling(length)).reshape(waves.shape)


@cache
def _levelling(length: int) -> Waves:
    ramp = np.linspace(-1, 1, length)
    return np.asarray(np.eye(length) - 1 / length - np.outer(ramp, ramp) / (ramp @ ramp), dtype=np.float32)


def energy(waves: Waves) -> Waves:
    """The mean square along the last axis."""
    total: Waves = np.einsum("...k,...k->...", waves, waves)
    return total / np.float32(waves.shape[-1])


def spread(count: int, most: int) -> IntArray:
    """At most `most` increasing positions below `count`. Drawn, since a stride could fall in step with bigeminy."""
    if count <= most:
        return np.arange(count, dtype=np.int64)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


class _Signal:
    """The stretch of a channel that holds some beats."""

    def __init__(self, channel: Channel, times_s: FloatArray) -> None:
        self._rate_hz = channel.rate_hz
        self._first = channel.sample_at(times_s[0] - _MARGIN_S)
        samples = channel.read_samples(self._first, channel.sample_at(times_s[-1] + _MARGIN_S))
        self._samples = np.array(samples, dtype=np.float64)

    def cut(self, times_s: FloatArray) -> Waves:
        return cut_waves(self._samples, float(self._rate_hz), times_s * self._rate_hz - self._first)


def _chunks(times_s: FloatArray, longest_s: float) -> Iterator[slice]:
    first = 0
    while first < len(times_s):
        stop = min(int(np.searchsorted(times_s, times_s[first] + longest_s, "right")), first + _CHUNK_BEATS)
        yield slice(first, stop)
        first = stop


def _choose_leads(
    channels: Sequence[Channel], times_s: FloatArray, progress: Callable[[float], None]
) -> tuple[list[Channel], Waves]:
    """The cleanest leads that differ most from each other, and the factors that bring their beats to one size."""
    probes = spread(len(times_s), _PROBED_BEATS)
    waves = np.zeros((len(channels), len(probes), QRS.stop - QRS.start), np.float32)
    for row, beat in enumerate(probes):
        time_s = times_s[beat : beat + 1]
        for lead, channel in enumerate(channels):
            waves[lead, row] = _Signal(channel, time_s).cut(time_s)[0, QRS]
        progress(0.05 * row / len(probes))
    waves = level(waves)
    sizes = np.sqrt(energy(waves.astype(np.float64)))
    live = np.flatnonzero(sizes.any(axis=1))
    if not len(live):
        return list(channels[:_MOST_LEADS]), np.ones(min(len(channels), _MOST_LEADS), np.float32)
    scales = np.array([1 / np.median(size[size > 0]) for size in sizes[live]], np.float32)
    typical = np.median(waves[live] / np.where(sizes > 0, sizes, 1)[live, :, None], axis=1)
    clarity = energy(np.asarray(typical, dtype=np.float32))
    likeness = np.abs(typical @ typical.T) / typical.shape[1] / (np.sqrt(np.outer(clarity, clarity)) + 1e-9)
    chosen = [int(np.argmax(clarity))]
    while len(chosen) < min(len(live), _MOST_LEADS):
        merit = clarity * (1.5 - likeness[chosen].max(axis=0))
        merit[chosen] = -1
        chosen.append(int(np.argmax(merit)))
    chosen.sort()
    return [channels[lead] for lead in live[chosen]], scales[chosen]


def _centres_s(waves: Waves, trust: Waves) -> FloatArray:
    """How far the centre of each beat's squared slope lies from its mark; the same wherever in the QRS the mark is."""
    middle = int(np.argmin(np.abs(WINDOW_S)))
    around = waves[:, :, middle - _CENTRING_REACH - 1 : middle + _CENTRING_REACH + 2]
    power = np.einsum("blk,bl->bk", (around[:, :, 2:] - around[:, :, :-2]) ** 2, trust)
    power = np.maximum(power - 0.05 * power.max(axis=1, keepdims=True), 0)
    offsets_s = np.arange(-_CENTRING_REACH, _CENTRING_REACH + 1) * STEP_S
    centres_s: FloatArray = np.einsum("bk,k->b", power, offsets_s) / (power.sum(axis=1) + 1e-12)
    return np.clip(centres_s, -_LARGEST_CENTRING_S, _LARGEST_CENTRING_S)


def _trust(waves: Waves) -> Waves:
    """Near 1 where beats repeat on a lead, near 0 where none resembles its neighbours."""
    complexes = level(waves[:, :, QRS])
    sizes = energy(complexes)
    change = np.ones_like(sizes)
    for lag in (1, 2, 3):
        apart = energy(complexes[lag:] - complexes[:-lag]) / (sizes[lag:] + sizes[:-lag] + 1e-9)
        change[lag:] = np.minimum(change[lag:], apart)
        change[:-lag] = np.minimum(change[:-lag], apart)
    neighbours = np.clip(np.arange(len(waves))[:, None] + np.arange(-3, 4), 0, len(waves) - 1)
    noise = np.sort(change[neighbours], axis=1)[:, 4]
    trust: Waves = (sizes > 0) / (1 + noise / np.float32(0.02))
    return trust
