"""Wavelet leaders and p-leaders of a series. Only coefficients that no edge reaches are used."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import pywt
from numpy.typing import ArrayLike, NDArray

from hrvstudio.plugin import kernel

Floats = NDArray[np.float64]

_ZERO = 1.5e-8


@dataclass(frozen=True, eq=False)
class Leaders:
    """The leaders of levels 1 to `levels`, each level in order of time, less those that are numerically zero.

    p-leaders are not corrected for the missing finer levels: that is one factor a level, see `log2_correction`.
    """

    values: Floats
    positions: Floats
    """The centre of each leader's cell, in samples from the start of the series."""
    edges: NDArray[np.int64]
    """Level j is `values[edges[j - 1] : edges[j]]`."""
    p: float
    detail_power: Floats
    """The mean of |detail|^p at each level from 1; zero when p is infinite."""
    zeros: int
    """How many leaders were left out."""

    @property
    def levels(self) -> int:
        return len(self.edges) - 1

    def at(self, level: int) -> Floats:
        if not 1 <= level <= self.levels:
            raise IndexError(f"there are levels 1 to {self.levels}, not {level}")
        return self.values[self.edges[level - 1] : self.edges[level]]

    def last_level(self, first_level: int, least_leaders: int) -> int:
        """The end of the run of levels, from the first, that have enough leaders; `first_level - 1` if none has."""
        level = first_level - 1
        while level < self.levels and self.edges[level + 1] - self.edges[level] >= least_leaders:
            level += 1
        return level

    def eta(self, first_level: int, last_level: int) -> float:
        """The slope of log2 mean |detail|^p. p-leaders are only meaningful where it is positive."""
        power = self.detail_power[first_level - 1 : last_level]
        if not power.all():
            return math.nan
        return float(slope_weights(len(power)) @ np.log2(power))

    def log2_correction(self, first_level: int, last_level: int) -> Floats:
        """What to add to log2 L at each level from 1, with eta fitted over the levels given."""
        if math.isinf(self.p) or not (eta := self.eta(first_level, last_level)) > 0:
            return np.zeros(self.levels)
        decay = -eta * math.log(2)
        return np.log2(np.expm1(decay * np.arange(1.0, self.levels + 1)) / math.expm1(decay)) / -self.p


def wavelet_leaders(
    series: ArrayLike, wavelet: str = "bior1.5", p: float = math.inf, integration: float = 0.0
) -> Leaders:
    """Leaders (infinite p) or p-leaders of a finite series, at every level that has a valid one."""
    values = np.array(series, dtype=np.float64)
    if values.ndim != 1 or not np.isfinite(values).all():
        raise ValueError("leaders need a one-dimensional series of finite values")
    if not p > 0:
        raise ValueError("p must be positive")
    leaders, positions, edges, power, zeros = _pyramid(values, *_filters(wavelet), float(p), float(integration))
    return Leaders(leaders, positions, edges, p, power, zeros)


def least_length(wavelet: str, level: int, leaders: int) -> int:
    """The length of the shortest series that has so many leaders at a level."""
    length = leaders + 2
    for _ in range(level):
        length = 2 * (length - 1) + len(_filters(wavelet)[0])
    return length


@cache
def slope_weights(count: int) -> Floats:
    """The dot product of these with values at consecutive levels is their least-squares slope."""
    centred = np.arange(count, dtype=np.float64) - (count - 1) / 2
    weights: Floats = centred / (centred @ centred)
    weights.flags.writeable = False
    return weights


@cache
def _filters(wavelet: str) -> tuple[Floats, Floats]:
    """The decomposition filters, reversed so that convolving is a dot product. Their length is always even."""
    bank = pywt.Wavelet(wavelet)
    return np.array(bank.dec_lo[::-1]), np.array(bank.dec_hi[::-1])


@kernel
def _power(value: float, exponent: float) -> float:
    if exponent == 1.0:
        return value
    if exponent == 2.0:
        return value * value
    return math.sqrt(value) if exponent == 0.5 else math.pow(value, exponent)


@kernel(fastmath={"reassoc", "contract"})
def _pyramid(
    smooth: Floats, low: Floats, high: Floats, p: float, integration: float
) -> tuple[Floats, Floats, NDArray[np.int64], Floats, int]:
    """Overwrites `smooth` with the approximations of one level after another."""
    taps, count = len(low), len(smooth)
    leaders, edges, power = np.empty(count), np.zeros(65, np.int64), np.zeros(64)
    positions, cells = np.empty(count), np.zeros(count + 1)
    # Valid details start at cell taps/2 - 1 on every level, so the i-th has children 2i + shift and the next.
    shift = taps // 2 - 1
    largest = math.isinf(p)
    level = kept = zeros = 0
    if count:
        # Tabulated filters do not sum to exactly zero; this way a constant series still has no detail.
        smooth -= smooth[0]
    while count >= taps + 4:
        count = (count - taps) // 2 + 1
        level += 1
        gain = 2.0 ** (level * (integration - 0.5))
        total = 0.0
        for i in range(count):
            window = smooth[2 * i : 2 * i + taps]
            approximation = detail = 0.0
            for tap in range(taps):
                approximation += low[tap] * window[tap]
                detail += high[tap] * window[tap]
            smooth[i] = approximation
            size, left, right = abs(detail) * gain, cells[2 * i + shift], cells[2 * i + shift + 1]
            if largest:
                cells[i] = max(size, left, right)
            else:
                size = _power(size, p)
                total += size
                cells[i] = size + 0.5 * (left + right)
        for i in range(count - 2):
            if largest:
                leader = max(cells[i], cells[i + 1], cells[i + 2])
            else:
                leader = _power(cells[i] + cells[i + 1] + cells[i + 2], 1 / p)
            if leader < _ZERO:
                zeros += 1
            else:
                leaders[kept], positions[kept] = leader, (i + shift + 1.5) * (1 << level) - shift
                kept += 1
        edges[level], power[level - 1] = kept, total / count
    return leaders[:kept], positions[:kept], edges[: level + 1], power[:level], zeros
