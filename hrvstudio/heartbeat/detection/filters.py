"""Filters without delay and with a finite reach, so that a chunk's edges cannot affect its middle."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from hrvstudio.heartbeat.lanes import Lanes, filled, greatest, least, load, root, store, total
from hrvstudio.model import BoolArray, FloatArray
from hrvstudio.native import kernel

Singles = NDArray[np.float32]

BLOCK = 32
"""Samples to a block, the step of everything that changes slowly."""

_PHASES = 256
_TAPS_AT_ONCE = 16
_SAMPLES_AT_ONCE = 64
_CUTOFF_HZ = 34.0
_REACH_S = 0.064
_LARGEST = 1e15  # beyond this a sample counts as absent, since its square would overflow


@lru_cache(maxsize=32)
def low_pass_table(rate_hz: float) -> Singles:
    """A windowed sinc that stops 50 and 60 Hz, one row for each position between two samples."""
    half = _TAPS_AT_ONCE // 2 * int(np.ceil(2 * _REACH_S * rate_hz / _TAPS_AT_ONCE))
    times_s = (np.arange(1 - half, half + 1) - np.linspace(0, 1, _PHASES + 1)[:, None]) / rate_hz
    window = np.cos(np.pi / 2 * np.clip(times_s / _REACH_S, -1, 1)) ** 2
    taps = np.sinc(2 * min(_CUTOFF_HZ, 0.4 * rate_hz) * times_s) * window
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), dtype=np.float32)


@kernel
def resample(values: Singles, offset: int, table: Singles, step: float, first: int, count: int) -> Singles:
    """The signal at positions (first + k) * step, where values[0] is at position `offset`. `count` is whole blocks."""
    result = np.empty(count, dtype=np.float32)
    width = table.shape[1]
    phases, starts = np.empty(BLOCK, dtype=np.int64), np.empty(BLOCK, dtype=np.int64)
    for block in range(0, count - BLOCK + 1, BLOCK):
        for k in range(len(starts)):
            position = (first + block + k) * step
            whole = np.floor(position)
            phases[k], starts[k] = int((position - whole) * _PHASES + 0.5), int(whole) - offset + 1 - width // 2
        for k in range(0, BLOCK, 4):
            a = b = c = d = filled(0, _TAPS_AT_ONCE)
            for tap in range(0, width, _TAPS_AT_ONCE):
                a += _weighted(values, starts[k], table, phases[k], tap)
                b += _weighted(values, starts[k + 1], table, phases[k + 1], tap)
                c += _weighted(values, starts[k + 2], table, phases[k + 2], tap)
                d += _weighted(values, starts[k + 3], table, phases[k + 3], tap)
            for place, sums in enumerate((a, b, c, d)):
                result[np.uint64(block + k + place)] = total(sums)
    return result


@kernel(forceinline=True)
def _weighted(values: Singles, start: int, table: Singles, phase: int, tap: int) -> Lanes:
    return load(table, (phase, tap), _TAPS_AT_ONCE) * load(values, (start + tap,), _TAPS_AT_ONCE)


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
    result = np.empty(count, dtype=np.float32)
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


@kernel(forceinline=True)
def _smoothed(values: Singles, start: int, taps: Singles) -> Lanes:
    sums: Lanes = taps[0] * load(values, (start,), _SAMPLES_AT_ONCE)
    for lag in range(1, len(taps)):
        sums += taps[lag] * (
            load(values, (start - lag,), _SAMPLES_AT_ONCE) + load(values, (start + lag,), _SAMPLES_AT_ONCE)
        )
    return sums


@kernel
def _last_start(values: Singles, reach: int) -> int:
    """Where the last run of samples starts, overlapping the one before."""
    if len(values) < 2 * reach + _SAMPLES_AT_ONCE:
        raise ValueError("too few samples for the filter")
    return len(values) - reach - _SAMPLES_AT_ONCE


@kernel
def smooth(values: Singles, taps: Singles) -> Singles:
    """A symmetric filter. The ends, where it does not fit, are left as they are."""
    result = values.copy()
    last = _last_start(values, len(taps) - 1)
    for start in range(len(taps) - 1, last + _SAMPLES_AT_ONCE, _SAMPLES_AT_ONCE):
        store(result, (min(start, last),), _smoothed(values, min(start, last), taps))
    return result


@kernel
def split_bands(
    signal: Singles, middle_taps: Singles, slow_taps: Singles, mean_taps: Singles
) -> tuple[Singles, Singles]:
    """The signal less its slow part; and the root mean square of the bands above and below the middle filter.

    `slow_taps` is the longest filter. The ends, where it does not fit, are zero.
    """
    count, reach = len(signal), len(slow_taps) - 1
    last = _last_start(signal, reach)
    wave, sharp, broad = np.empty_like(signal), np.empty_like(signal), np.empty_like(signal)
    envelopes = np.empty((2, count), dtype=np.float32)
    for values in (wave, sharp, broad, envelopes[0], envelopes[1]):
        values[:reach] = values[count - reach :] = 0
    for step in range(reach, last + _SAMPLES_AT_ONCE, _SAMPLES_AT_ONCE):
        start = min(step, last)
        whole = load(signal, (start,), _SAMPLES_AT_ONCE)
        middle, slow = _smoothed(signal, start, middle_taps), _smoothed(signal, start, slow_taps)
        store(wave, (start,), whole - slow)
        store(sharp, (start,), (whole - middle) * (whole - middle))
        store(broad, (start,), (middle - slow) * (middle - slow))
    for step in range(reach, last + _SAMPLES_AT_ONCE, _SAMPLES_AT_ONCE):
        start = min(step, last)
        store(envelopes, (0, start), root(_smoothed(sharp, start, mean_taps)))
        store(envelopes, (1, start), root(_smoothed(broad, start, mean_taps)))
    return wave, envelopes


@kernel
def block_extremes(values: Singles) -> tuple[Singles, Singles]:
    """The least and the greatest value of each block."""
    lows = np.empty(len(values) // BLOCK, dtype=np.float32)
    highs = np.empty_like(lows)
    for block in range(len(lows)):
        part = load(values, (block * BLOCK,), BLOCK)
        lows[block], highs[block] = least(part), greatest(part)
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
