"""One lead on the detector's grid: its wave, its energy in two bands, and how tall its beats and its noise are."""

import math
from dataclasses import dataclass

import numpy as np

from hrvstudio.heartbeat.detection import filters
from hrvstudio.heartbeat.detection.filters import BLOCK, Singles, gaussian, running_maximum, running_quantile, smooth
from hrvstudio.model import BoolArray, Channel

RATE_HZ = 125.0
BLOCK_S = BLOCK / RATE_HZ
STRIDE = 8
"""Levels are taken every few blocks; a chunk starts on a multiple of this many."""

_FLAT_S = 2.0
_MISSING_S = 0.1
_TINY = np.float32(1e-18)


@dataclass(frozen=True, eq=False)
class Lead:
    wave: Singles
    """About 3 to 34 Hz, by sample."""
    envelopes: Singles
    """By band and sample: sharp (15 to 34 Hz) for narrow complexes, broad (5 to 15 Hz) for wide ones."""
    levels: Singles
    """By band and block: the height of a typical beat within 7 s."""
    far_levels: Singles
    """The same within 25 s, which outlasts a pause."""
    floors: Singles
    """By band and block: the height between beats within a second."""
    weights: Singles
    """By block: the squared ratio of level to floor, and 0 where the lead is off."""
    off: BoolArray


def read_lead(channel: Channel, first_block: int, block_count: int) -> Lead:
    signal, off = _on_grid(channel, first_block, block_count)
    wave, envelopes = filters.split_bands(signal, gaussian(1.6), gaussian(5.0), gaussian(3.5))
    levels, far_levels, floors = np.empty((3, 2, block_count), dtype=np.float32)
    for band, envelope in enumerate(envelopes):
        lows, highs = filters.block_extremes(envelope)
        # A closing carries each beat's height over to the next, without spreading an artefact.
        heights = -running_maximum(-running_maximum(highs, 4), 4) + _TINY
        levels[band] = _level(heights, off, 2, 14, 0.5)
        far_levels[band] = _level(heights, off, STRIDE, 12, 0.6)
        floors[band] = smooth(lows, gaussian(1.6))
    noise = np.mean(floors / np.minimum(levels, far_levels), axis=0)
    weights = np.where(off | np.isinf(levels[0]), 0, 1 / (np.minimum(noise, 1e3) ** 2 + 0.03**2)).astype(np.float32)
    return Lead(wave, envelopes, levels, far_levels, floors, weights, off)


def _level(heights: Singles, off: BoolArray, stride: int, reach: int, share: float) -> Singles:
    middle = slice(stride // 2, None, stride)
    return np.repeat(running_quantile(heights[middle].copy(), ~off[middle], reach, share), stride)


def _on_grid(channel: Channel, first_block: int, block_count: int) -> tuple[Singles, BoolArray]:
    table = filters.low_pass_table(channel.rate_hz)
    step = channel.rate_hz / RATE_HZ
    first = math.floor(first_block * BLOCK * step) - table.shape[1]
    stop = math.ceil((first_block + block_count) * BLOCK * step) + table.shape[1]
    values, dead = filters.bridge(
        np.require(channel.read_samples(first, stop), np.float64, ["C", "W"]),
        max(-first, 0),
        stop - first,
        math.ceil(_FLAT_S * channel.rate_hz),
        math.ceil(_MISSING_S * channel.rate_hz),
    )
    edges = np.floor(np.arange(first_block, first_block + block_count + 1) * BLOCK * step).astype(np.int64)
    # The recording's own ends are no fault: a block that reaches over one is judged by its part inside.
    outside = (edges[1:] <= 0) | (edges[:-1] >= channel.sample_count)
    dead[: max(-first, 0)] = dead[max(channel.sample_count - first, 0) :] = False
    off = np.logical_or.reduceat(dead, edges - first)[:-1] | outside if dead.any() else outside
    return filters.resample(values, first, table, step, first_block * BLOCK, block_count * BLOCK), off
