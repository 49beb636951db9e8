"""The candidates' waveforms: how alike they are, and the instant that stands for each beat."""

from collections.abc import Sequence

import numpy as np

from hrvstudio.heartbeat.detection.filters import BLOCK, Singles
from hrvstudio.heartbeat.detection.leads import Lead
from hrvstudio.heartbeat.lanes import filled, load, store, total
from hrvstudio.model import FloatArray, IntArray
from hrvstudio.native import kernel

_WIDTH = 24
_SLACK = 4
_LENGTH = _WIDTH + 2 * _SLACK
_AT_ONCE = 8
_SEARCH = 11
_NEIGHBOURS = 8
_ALIKE = 0.6


def cut_shapes(leads: Sequence[Lead], shares: Singles, samples: IntArray) -> tuple[FloatArray, Singles]:
    """Each candidate's centre in samples, and its waveform around that, by candidate, lead and sample.

    The centre is the centroid of the squared power. That is the peak of a dominant R or S wave, and it moves
    smoothly, not by a jump, as one of them outgrows the other.
    """
    blocks = samples // BLOCK
    power = np.zeros((len(samples), 2 * _SEARCH + 1))
    gains = [1 / np.hypot(*lead.levels[:, blocks]) for lead in leads]
    for lead, share, gain in zip(leads, shares, gains, strict=True):
        _add_power(power, lead.wave, samples, gain * np.sqrt(share[blocks]))
    centres = samples + _centroids(power)
    shapes = np.empty((len(samples), len(leads), _LENGTH), dtype=np.float32)
    for position, (lead, gain) in enumerate(zip(leads, gains, strict=True)):
        _cut(shapes, position, lead.wave, centres, gain)
    return centres, shapes


@kernel
def _add_power(power: FloatArray, wave: Singles, samples: IntArray, gains: Singles) -> None:
    for candidate, sample in enumerate(samples):
        for k in range(power.shape[1]):
            power[candidate, k] += (wave[np.uint64(sample - _SEARCH + k)] * gains[candidate]) ** 2


@kernel
def _centroids(power: FloatArray) -> FloatArray:
    offsets = np.arange(-_SEARCH, _SEARCH + 1.0)
    taper = 1 - (offsets / (_SEARCH + 1)) ** 4
    centroids = np.empty(len(power))
    for candidate in range(len(power)):
        moment, mass = 0.0, 1e-300
        for k in range(power.shape[1]):
            weight = power[candidate, k] ** 2 * taper[k]
            moment, mass = moment + weight * offsets[k], mass + weight
        centroids[candidate] = moment / mass
    return centroids


@kernel
def _cut(shapes: Singles, lead: int, wave: Singles, centres: FloatArray, gains: Singles) -> None:
    for candidate, centre in enumerate(centres):
        t = centre - int(centre)
        part = wave[int(centre) - shapes.shape[2] // 2 - 1 :]
        # Lagrange's cubic through four samples.
        a, b = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
        c, d = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
        for k in range(shapes.shape[2]):
            value = a * part[k] + b * part[k + 1] + c * part[k + 2] + d * part[k + 3]
            shapes[candidate, lead, k] = min(max(value * gains[candidate], -1e6), 1e6)


@kernel(fastmath=True, forceinline=True)
def likeness(shapes: Singles, shares: Singles, one: int, other: int, lag: int) -> float:
    """The correlation of two waveforms, the first `lag` samples on, with the leads weighted as at the first."""
    product = own = others = filled(1e-12 / _AT_ONCE, _AT_ONCE)
    for lead in range(shapes.shape[1]):
        ab = aa = bb = filled(0, _AT_ONCE)
        for k in range(_SLACK, _SLACK + _WIDTH, _AT_ONCE):
            a, b = load(shapes, (one, lead, k + lag), _AT_ONCE), load(shapes, (other, lead, k), _AT_ONCE)
            ab, aa, bb = ab + a * b, aa + a * a, bb + b * b
        share = shares[one, lead]
        product, own, others = product + share * ab, own + share * aa, others + share * bb
    return float(total(product) / (np.sqrt(total(own)) * np.sqrt(total(others))))


@kernel(fastmath=True)
def align(centres: FloatArray, shapes: Singles, shares: Singles, reach: float) -> FloatArray:
    """Move each beat to where it best fits the mean of the like beats around it, so that they share one point."""
    result = centres.copy()
    pair = np.empty((2, shapes.shape[1], shapes.shape[2]), dtype=np.float32)
    fits = np.empty(2 * _SLACK + 1)
    for beat in range(len(centres)):
        for lead in range(shapes.shape[1]):
            store(pair, (0, lead, 0), load(shapes, (beat, lead, 0), _LENGTH))
            store(pair, (1, lead, 0), filled(0, _LENGTH))
        for other in range(max(beat - _NEIGHBOURS, 0), min(beat + _NEIGHBOURS + 1, len(centres))):
            if other == beat or abs(centres[other] - centres[beat]) > reach:
                continue
            alike = likeness(shapes, shares, beat, other, 0)
            if alike < _ALIKE:
                alike = max(likeness(shapes, shares, beat, other, -2), likeness(shapes, shares, beat, other, 2))
            for lead in range(shapes.shape[1]):
                weight = np.float32(max(alike - _ALIKE, 0) * min(shares[other, lead] * 20, 1))
                store(
                    pair,
                    (1, lead, 0),
                    load(pair, (1, lead, 0), _LENGTH) + weight * load(shapes, (other, lead, 0), _LENGTH),
                )
        own_shares = shares[beat : beat + 1]
        for lag in range(len(fits)):
            fits[lag] = likeness(pair, own_shares, 0, 1, lag - _SLACK)
        best = np.argmax(fits)
        if 0 < best < 2 * _SLACK and fits[best] > _ALIKE:
            left, right = fits[best] - fits[best - 1], fits[best] - fits[best + 1]
            result[beat] += best - _SLACK + 0.5 * (left - right) / (left + right + 1e-12)
    return result
