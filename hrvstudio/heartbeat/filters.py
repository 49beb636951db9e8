"""Filters for looking at a signal. Nothing that is detected, analysed or exported goes through them.

Both subtract weighted moving averages. The weights are symmetric and finite, so no wave is shifted and a sample's
value does not depend on the range asked for. Missing samples get no weight, and stay missing.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hrvstudio.model import Channel, ChannelKind, FloatArray

_BASELINE_REACH_S = 1.5
_MAINS_REACH_S = 0.5
# The notch is 3 Hz wide on each side, and must stay clear of its own alias.
_MAINS_CLEARANCE_HZ = 3.0


@dataclass(frozen=True)
class DisplayFilters:
    baseline: bool = False
    mains_hz: int = 0
    """0 is off."""

    def for_channel(self, channel: Channel) -> DisplayFilters:
        """Those that apply: none to a signal that is not the heart's, and no notch that its rate cannot hold."""
        if channel.kind is ChannelKind.OTHER:
            return DisplayFilters()
        holds_mains = channel.rate_hz >= 2 * self.mains_hz + _MAINS_CLEARANCE_HZ
        return DisplayFilters(self.baseline, self.mains_hz if holds_mains else 0)

    def read_samples(self, channel: Channel, first: int, stop: int) -> FloatArray:
        """Samples first..stop-1 as far as they exist, filtered."""
        active, rate_hz = self.for_channel(channel), channel.rate_hz
        baseline_reach = round(_BASELINE_REACH_S * rate_hz) if active.baseline else 0
        mains_reach = round(_MAINS_REACH_S * rate_hz) if active.mains_hz else 0
        # Each filter averages twice.
        first, margin = max(first, 0), 2 * (baseline_reach + mains_reach)
        lead_in = min(first, margin)
        values = channel.read_samples(first - lead_in, stop + margin)
        if mains_reach and len(values):
            # Without its level, so that the level cannot leak into the hum where the weights are cut short.
            swing = values - _average(values, mains_reach)
            values = values - 2 * _average(swing, mains_reach, active.mains_hz / rate_hz)
        if baseline_reach and len(values):
            # Tukey's twicing: the second pass takes the wander that the first one left.
            for _ in range(2):
                values = values - _average(values, baseline_reach)
        return values[lead_in : lead_in + max(stop - first, 0)]


def _average(values: FloatArray, reach: int, cycles_per_sample: float = 0.0) -> FloatArray:
    """The Blackman-weighted mean of the samples within reach; with a frequency, of those samples times its cosine."""
    present = np.isfinite(values)
    if present.all():
        return _convolve(values, reach, cycles_per_sample) / _whole_weight(len(values), reach)
    weight = np.where(present, _convolve(present.astype(np.float64), reach), np.nan)
    return _convolve(np.where(present, values, 0.0), reach, cycles_per_sample) / weight


def _convolve(values: FloatArray, reach: int, cycles_per_sample: float = 0.0) -> FloatArray:
    size = 1 << (len(values) + 2 * reach).bit_length()
    product = np.fft.rfft(values, size) * _spectrum(reach, cycles_per_sample, size)
    return np.fft.irfft(product)[reach : reach + len(values)]


@lru_cache(maxsize=8)
def _whole_weight(length: int, reach: int) -> FloatArray:
    return _convolve(np.ones(length), reach)


@lru_cache(maxsize=16)
def _spectrum(reach: int, cycles_per_sample: float, size: int) -> NDArray[np.complex128]:
    carrier = np.cos(2 * np.pi * cycles_per_sample * np.arange(-reach, reach + 1))
    return np.fft.rfft(np.blackman(2 * reach + 1) * carrier, size)
