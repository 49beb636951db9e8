"""Filters without delay and with a finite reach, so that a chunk's edges cannot affect its middle."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hrvstudio.model import BoolArray, FloatArray
from hrvstudio.native import kernel

Singles = NDArray[np.float32]

_PHASES = 256
_CUTOFF_HZ = 34.0
_REACH_S = 0.064
_LARGEST = 1e15  # beyond this a sample counts as absent, since its square would overflow


@lru_cache(maxsize=32)
def low_pass_table(rate_hz: float) -> Singles:
    """A windowed sinc that stops 50 and 60 Hz, one row for each position between two samples."""
    half = 16 * int(np.ceil(_REACH_S * rate_hz / 16))  # whole vectors of taps are faster, even with zeros
    times_s = (np.arange(1 - half, half + 1) - np.linspace(0, 1, _PHASES + 1)[:, None]) / rate_hz
    window = np.cos(np.pi / 2 * np.clip(times_s / _REACH_S, -1, 1)) ** 2
    taps = np.sinc(2 * min(_CUTOFF_HZ, 0.4 * rate_hz) * times_s) * window
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), dtype=np.float32)


@kernel(fastmath=True)
def resample(values: Singles, offset: int, table: Singles, step: float, first: int, count: int) -> Singles:
    """The signal at positions (first + k) * step, where values[0] is at position `offset`."""
    result = np.empty(count, dtype=np.float32)
    width = table.shape[1]
    for k in range(count):
        position = (first + k) * step
        whole = int(np.floor(position))
        phase = np.uint64((position - whole) * _PHASES + 0.5)
        start = np.uint64(whole - offset + 1 - width // 2)
        total = np.float32(0)
        for tap in range(width):
            total += table[phase, tap] * values[start + np.uint64(tap)]
        result[k] = total
    return result


@kernel
def _fill_holes(values: Singles, dead: BoolArray, missing: int) -> None:
    start = 0
    for stop in range(len(values) + 1):
        if stop < len(values) and not abs(values[stop]) < _LARGEST:
            continue
        if start < stop:
            left = values[start - 1] if start > 0 else values[stop]
            right = values[stop] if stop < len(values) else left
            for hole in range(start, stop):
                values[hole] = left + (right - left) * (hole - start + 1) / (stop - start + 1)
                dead[hole] = stop - start >= missing
        start = stop + 1


@kernel
def bridge(values: FloatArray, before: int, count: int, flat: int, missing: int) -> tuple[Singles, BoolArray]:
    """`values` placed at `before` among `count` samples with holes bridged, and which samples are dead.

    Dead are runs of at least `flat` equal samples or `missing` absent ones.
    """
    result = np.zeros(count, dtype=np.float32)
    dead = np.zeros(count, dtype=np.bool_)
    inner, inner_dead = result[before : before + len(values)], dead[before : before + len(values)]
    present = 0
    for k in range(len(inner)):
        inner[k] = values[k]
        present += abs(inner[k]) < _LARGEST
    if present == 0:
        return np.zeros_like(result), ~dead
    if present < len(inner):
        _fill_holes(inner, inner_dead, missing)
    stop = 0
    for probe in range(0, len(inner), flat):
        if probe >= stop:
            start = stop = probe
            while start > 0 and inner[start - 1] == inner[probe]:
                start -= 1
            while stop < len(inner) and inner[stop] == inner[probe]:
                stop += 1
            if stop - start >= flat:
                inner_dead[start:stop] = True
    result[:before], result[before + len(inner) :] = inner[0], inner[-1]
    return result, dead


@lru_cache(maxsize=8)
def gaussian(sigma: float) -> Singles:
    """The middle tap and one side of a Gaussian of unit sum."""
    taps = np.exp(-0.5 * (np.arange(round(2.5 * sigma) + 1) / sigma) ** 2)
    return np.asarray(taps / (2 * taps.sum() - 1), dtype=np.float32)


@kernel
def smooth(values: Singles, taps: Singles) -> Singles:
    """A symmetric filter. The ends, where it does not fit, are left as they are."""
    result = values.copy()
    reach = len(taps) - 1
    for start in range(reach, len(values) - reach, 2048):
        count = min(2048, len(values) - reach - start)
        part = result[start : start + count]
        for k in range(count):
            part[k] *= taps[0]
        for lag in range(1, reach + 1):
            left, right, tap = values[start - lag :], values[start + lag :], taps[lag]
            for k in range(count):
                part[k] += tap * (left[k] + right[k])
    return result


@kernel
def block_extremes(values: Singles, size: int) -> tuple[Singles, Singles]:
    """The least and the greatest value of each block."""
    lows = np.empty(len(values) // size, dtype=np.float32)
    highs = np.empty_like(lows)
    for block in range(len(lows)):
        part = values[block * size : (block + 1) * size]
        low = high = part[0]
        for value in part:
            low, high = min(low, value), max(high, value)
        lows[block], highs[block] = low, high
    return lows, highs


@kernel
def running_maximum(values: Singles, reach: int) -> Singles:
    result = values.copy()
    for lag in range(1, min(reach + 1, len(values))):
        later, shifted = values[lag:], result[lag:]
        for k in range(len(later)):
            result[k] = max(result[k], later[k])
        for k in range(len(later)):
            shifted[k] = max(shifted[k], values[k])
    return result


@kernel
def running_quantile(values: Singles, valid: BoolArray, reach: int, share: float) -> Singles:
    """A quantile of the valid values within `reach` of each position; infinite where there is none."""
    result = np.full(len(values), np.inf, dtype=np.float32)
    window = np.empty(2 * reach + 2, dtype=np.float32)
    size = 0
    for position in range(-reach, len(values)):
        leaving, entering = position - reach - 1, position + reach
        if leaving >= 0 and valid[leaving]:
            size -= 1
            for k in range(size):
                window[k] = window[k] if window[k] < values[leaving] else window[k + 1]
        if entering < len(values) and valid[entering]:
            k = size
            while k > 0 and window[k - 1] > values[entering]:
                window[k] = window[k - 1]
                k -= 1
            window[k] = values[entering]
            size += 1
        if position >= 0 and size > 0:
            result[position] = window[int(share * (size - 1))]
    return result
