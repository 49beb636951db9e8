"""How far beats are from model waveforms, at the best alignment."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np

from hrvstudio.heartbeat.products import product
from hrvstudio.heartbeat.shapes import QRS, Shapes, Waves, energy, level, spread
from hrvstudio.model.arrays import IntArray

SHIFTS = np.array([-5, -4, -3, -2.25, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2.25, 3, 4, 5])
"""The delays that are tried, in samples."""

_AVERAGED_BEATS = 150
_BLOCK_BEATS = 1000


class Models:
    """Waveforms (model, lead, sample) to compare beats with."""

    def __init__(self, waves: Waves) -> None:
        self.waves = waves
        self.shifted: Waves = waves @ _delays(waves.shape[2]).transpose(0, 2, 1)[:, None]
        """Shift, model, lead, sample."""
        complexes = level(self.shifted[..., QRS])
        rows = len(SHIFTS) * len(waves)
        self._complexes = complexes.reshape(rows, -1).T / np.float32(complexes.shape[-1])
        self._energies = energy(complexes).reshape(rows, -1).T

    def distances(self, waves: Waves, trust: Waves) -> Waves:
        """Beat, shift, model: |x - m|² / (|x|² + |m|²) over the QRS complex; 0 if equal, 1 if unrelated."""
        complexes = level(waves[:, :, QRS])
        products = product((2 * complexes * trust[:, :, None]).reshape(len(waves), -1), self._complexes)
        sizes = product(trust, self._energies)
        sizes += (energy(complexes) * trust).sum(axis=1, keepdims=True) + 1e-12
        distances: Waves = products / sizes
        return np.subtract(1, distances, out=distances).reshape(len(waves), len(SHIFTS), len(self.waves))

    def to_beats(self, shapes: Shapes, which: slice | IntArray) -> Waves:
        """Beat, model: the distance at the best shift."""
        nearest: Waves = self.distances(shapes.waves(which), shapes.trust[which]).min(axis=1)
        return nearest


def aligned(waves: Waves, trust: Waves, model: Waves) -> Waves:
    """The waves, each moved to where it fits the model best."""
    shifts = Models(model[None]).distances(waves, trust)[:, :, 0].argmin(axis=1)
    moved: Waves = waves @ _delays(waves.shape[2])[len(SHIFTS) - 1 - shifts].transpose(0, 2, 1)
    return moved


def average(shapes: Shapes, members: IntArray) -> Waves:
    """The typical waveform (lead, sample) of some beats, of which there must be one."""
    chosen = members[spread(len(members), _AVERAGED_BEATS)]
    waves, trust = shapes.waves(chosen), shapes.trust[chosen]
    weights = trust / (trust.sum(axis=0) + 1e-12)
    mean: Waves = np.einsum("blk,bl->lk", aligned(waves, trust, np.median(waves, axis=0)), weights)
    return mean


def blocks(count: int) -> Iterator[slice]:
    """Runs of beats short enough to handle between two reports of progress."""
    return (slice(first, min(first + _BLOCK_BEATS, count)) for first in range(0, count, _BLOCK_BEATS))


@cache
def _delays(length: int) -> Waves:
    """Shift, new sample, old sample: Lanczos interpolation, holding the ends."""
    sources = np.clip(np.arange(length) - SHIFTS[:, None], 0, length - 1)
    apart = sources[:, :, None] - np.arange(length)
    weights = np.sinc(apart) * np.sinc(apart / 3) * (np.abs(apart) < 3)
    matrices: Waves = (weights / weights.sum(axis=2, keepdims=True)).astype(np.float32)
    return matrices
