"""Local activation times on one electrogram.

An activation is a burst of steep slope: the intrinsic deflection of a unipolar electrogram, or the spike of a bipolar
one. The envelope follows Botteron and Smith 1995 (band-pass, rectify, smooth), but of the squared slope.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from hrvstudio.errors import InputError, UsageError
from hrvstudio.model import BoolArray, Channel, FloatArray, IntArray

_LEAST_RATE_HZ = 200.0
_BAND_HZ, _SLOW_BAND_HZ = (20.0, 150.0), (10.0, 30.0)
_SMOOTHING_S = 0.007
_CHUNK_S, _MARGIN_S = 30.0, 5.0
_BLOCK_S = 0.5
_TIMES_NOISE = 4.5
_LEAST_SHARE_OF_TYPICAL = 0.12
_SECOND_LOOK = 0.45
_STIMULUS_SHARPNESS, _STIMULUS_BULK = 2.0, 0.4
# A deflection under half the size of one that is under half a cycle away is its far field or its tail.
_SATELLITE_SIZE, _SATELLITE_CYCLES = 0.5, 0.5
# Cycles of just the shortest length must survive the jitter of their peaks.
_REFRACTORY_SHARE = 0.9
_SETTLING_S = 0.02


def detect_activations(
    channel: Channel,
    start_s: float,
    end_s: float,
    progress: Callable[[float], None] = lambda fraction: None,
    shortest_cycle_s: float = 0.08,
) -> FloatArray:
    """The times of the activations from `start_s` up to `end_s`, increasing. Flat or noisy signal has none."""
    if channel.rate_hz < _LEAST_RATE_HZ:
        raise InputError(
            f"{channel.name} is sampled at {channel.rate_hz:g} Hz, and activations need {_LEAST_RATE_HZ:g} Hz or more; "
            "choose another channel"
        )
    if not 0.02 <= shortest_cycle_s <= 2:
        raise UsageError(f"the shortest cycle must be from 20 to 2,000 ms, not {shortest_cycle_s * 1000:g} ms")
    start_s, end_s = max(start_s, 0.0), min(end_s, channel.sample_count / channel.rate_hz)
    refractory_s = _REFRACTORY_SHARE * shortest_cycle_s
    found, last_s = [np.empty(0)], -np.inf
    # Chunks lie on the recording's own grid, so that a selection gets the times that the whole would.
    for chunk_s in np.arange(start_s // _CHUNK_S * _CHUNK_S, end_s, _CHUNK_S).tolist() if start_s < end_s else ():
        progress(max(chunk_s - start_s, 0) / (end_s - start_s))
        first = channel.sample_at(chunk_s - _MARGIN_S)
        values = channel.read_samples(first, channel.sample_at(chunk_s + _CHUNK_S + _MARGIN_S))
        times_s = (first + _activations(values, channel.rate_hz, refractory_s)) / channel.rate_hz
        # The chunks overlap by a little, since each times an activation on their border slightly differently.
        times_s = times_s[(times_s >= max(chunk_s - 0.001, last_s + refractory_s / 2)) & (times_s < chunk_s + _CHUNK_S)]
        last_s = times_s[-1] if len(times_s) else last_s
        found.append(times_s[(times_s >= start_s) & (times_s < end_s)])
    progress(1.0)
    return np.concatenate(found)


def _activations(values: FloatArray, rate_hz: float, refractory_s: float) -> FloatArray:
    """Positions in samples, with their fractions."""
    from scipy import ndimage, signal

    known = np.isfinite(values)
    if np.count_nonzero(known) < 0.2 * rate_hz or np.ptp(values[known]) == 0:
        return np.empty(0)
    values = np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
    envelope = _envelope(values, rate_hz)
    # Filters ring at the ends and where samples are missing.
    settled = ndimage.minimum_filter1d(known, 2 * round(_SETTLING_S * rate_hz) + 1, mode="constant")
    peaks = signal.find_peaks(envelope * settled, distance=max(refractory_s * rate_hz, 1))[0]
    peaks = peaks[(envelope[peaks] >= envelope[peaks - 1]) & (envelope[peaks] >= envelope[peaks + 1])]

    # A converter that flickers by a step or two is flat, however quiet it is in between.
    steps = np.abs(np.diff(values[known]))
    flicker = np.zeros(round(0.2 * rate_hz))
    flicker[len(flicker) // 2 :] = 3 * steps[steps > 0].min()
    least = max(_envelope(flicker, rate_hz).max(), 1e-4 * envelope.max())
    candidates = peaks[envelope[peaks] > least]
    strengths = envelope[candidates] / np.maximum(_thresholds(envelope, candidates, rate_hz), least)
    peaks = candidates[strengths > 1]
    peaks = peaks[~_stimuli(envelope[peaks], _envelope(values, rate_hz, _SLOW_BAND_HZ)[peaks])]
    peaks = peaks[~_satellites(peaks, envelope[peaks])]
    peaks = np.union1d(peaks, _overlooked(peaks, candidates[(strengths > _SECOND_LOOK) & (strengths <= 1)]))

    before, top, after = envelope[peaks - 1], envelope[peaks], envelope[peaks + 1]
    positions: FloatArray = peaks + 0.5 * (before - after) / np.minimum(before - 2 * top + after, -1e-300)
    return positions


def _envelope(values: FloatArray, rate_hz: float, band_hz: tuple[float, float] = _BAND_HZ) -> FloatArray:
    """The root mean square of the slope. Nothing in it shifts time or depends on polarity."""
    from scipy import ndimage, signal

    band = signal.butter(2, (band_hz[0], min(band_hz[1], 0.45 * rate_hz)), "bandpass", fs=rate_hz, output="sos")
    slope = np.gradient(signal.sosfiltfilt(band, values))
    envelope: FloatArray = np.sqrt(ndimage.gaussian_filter1d(slope**2, _SMOOTHING_S * rate_hz))
    return envelope


def _thresholds(envelope: FloatArray, peaks: IntArray, rate_hz: float) -> FloatArray:
    """A peak must stand out of the baseline, and not be dwarfed by the activations around it."""
    from scipy import ndimage

    length = min(round(_BLOCK_S * rate_hz), len(envelope))
    starts = np.minimum(np.arange(0, len(envelope), length), len(envelope) - length)
    blocks = sliding_window_view(envelope, length)[starts]
    quiet = np.quantile(blocks, 0.2, axis=1)
    # The noisiest neighbour counts, because noise that starts within a block leaves that block's baseline low.
    noise = ndimage.maximum_filter1d(quiet, 3)
    # A median, so that a burst of artefact does not hide what follows it.
    typical = ndimage.median_filter(ndimage.maximum_filter1d(blocks.max(axis=1), 2), 9, mode="mirror")
    thresholds: FloatArray = np.maximum(_TIMES_NOISE * noise, _LEAST_SHARE_OF_TYPICAL * typical)[peaks // length]
    return thresholds


def _stimuli(heights: FloatArray, bulks: FloatArray) -> BoolArray:
    """Pacing spikes: far sharper than the deflections on both sides, with far less of a slow wave."""
    if len(heights) < 2:
        return np.zeros(len(heights), dtype=bool)
    sharpness, bulks = np.pad(heights / bulks, 1, "reflect"), np.pad(bulks, 1, "reflect")
    sharp = sharpness[1:-1] > _STIMULUS_SHARPNESS * np.maximum(sharpness[:-2], sharpness[2:])
    stimuli: BoolArray = sharp & (bulks[1:-1] < _STIMULUS_BULK * np.minimum(bulks[:-2], bulks[2:]))
    return stimuli


def _overlooked(peaks: IntArray, weak: IntArray) -> IntArray:
    """The weak peaks that lie where the rhythm lacks one or two activations."""
    from scipy import ndimage

    if len(peaks) < 6:
        return weak[:0]
    weak = weak[(weak > peaks[0]) & (weak < peaks[-1])]
    within = np.searchsorted(peaks, weak) - 1
    cycle = ndimage.median_filter(np.diff(peaks), min(15, len(peaks) - 1), mode="mirror")[within]
    since, until = (weak - peaks[within]) / cycle, (peaks[within + 1] - weak) / cycle
    overlooked: IntArray = weak[(np.abs(np.minimum(since, until) - 1) < 0.3) & (since + until < 3.5)]
    return overlooked


def _satellites(peaks: IntArray, heights: FloatArray) -> BoolArray:
    from scipy import ndimage

    if len(peaks) < 4:
        return np.zeros(len(peaks), dtype=bool)
    cycles = np.diff(peaks)
    # Satellites split cycles, so the longer intervals are the whole ones.
    close = cycles < _SATELLITE_CYCLES * ndimage.percentile_filter(cycles, 75, min(15, len(cycles)), mode="mirror")
    after_larger = close & (heights[1:] < _SATELLITE_SIZE * heights[:-1])
    before_larger = close & (heights[:-1] < _SATELLITE_SIZE * heights[1:])
    satellites: BoolArray = np.append(False, after_larger) | np.append(before_larger, False)
    return satellites
