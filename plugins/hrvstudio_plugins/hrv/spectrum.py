"""Spectra averaged over windows that span no long hole, and the power in their bands."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.fft import next_fast_len

from hrvstudio.plugin import CannotAnalyze, Feature, Intervals, Parameters, Progress, Table
from hrvstudio_plugins.hrv.periodograms import lomb_windows, resample, welch
from hrvstudio_plugins.hrv.time_domain import ROUNDING_S, Floats

Bands = dict[str, tuple[float, float]]
"""The edges of `vlf`, `lf` and `hf`, in Hz."""

# Lengths in cycles of the edge between VLF and LF: 50 s, 250 s and 112.5 s with the usual bands.
_LEAST_CYCLES = 2
_LEAST_VLF_CYCLES = 10
_ADVISED_CYCLES = 4.5
_LEAST_INTERVALS = 16
_SAMPLES_PER_BATCH = 50_000


def bands_of(parameters: Parameters) -> Bands:
    edges_hz = [parameters[name] for name in ("vlf_low_hz", "lf_low_hz", "hf_low_hz", "hf_high_hz")]
    if any(low >= high for low, high in pairwise(edges_hz)):
        raise CannotAnalyze(f"the band edges must rise, and they are {', '.join(f'{edge:g}' for edge in edges_hz)} Hz")
    return dict(zip(("vlf", "lf", "hf"), pairwise(edges_hz), strict=True))


@dataclass(frozen=True)
class Spectra:
    """Densities in ms²/Hz, which are NaN throughout if no window is long enough."""

    frequencies_hz: Floats
    welch: Floats
    lomb: Floats
    bands: Bands
    has_vlf: bool
    warnings: list[str]

    def features(self) -> list[Feature]:
        return [*self._features(self.welch, "", ""), *self._features(self.lomb, "lomb_", " (Lomb)")]

    def tables(self) -> list[Table]:
        columns = {"frequency_hz": self.frequencies_hz, "welch_ms2_per_hz": self.welch, "lomb_ms2_per_hz": self.lomb}
        return [Table("spectrum", columns)] if np.isfinite(self.welch).all() else []

    def _features(self, density: Floats, prefix: str, suffix: str) -> list[Feature]:
        vlf, lf, hf = (self._power(density, *edges_hz) for edges_hz in self.bands.values())
        vlf = vlf if self.has_vlf else math.nan
        short, short_for_vlf = (
            f"needs a window of {cycles / self.bands['lf'][0]:.0f} s of NN intervals with no long hole"
            for cycles in (_LEAST_CYCLES, _LEAST_VLF_CYCLES)
        )
        no_ratio = short if math.isnan(hf) else "there is no HF power"
        ratio = lf / hf if hf > (1000 * ROUNDING_S) ** 2 else math.nan
        rows = (
            ("vlf_ms2", vlf, "ms²", "VLF power", short_for_vlf),
            ("lf_ms2", lf, "ms²", "LF power", short),
            ("hf_ms2", hf, "ms²", "HF power", short),
            ("total_power_ms2", vlf + lf + hf, "ms²", "Total power", short_for_vlf),
            ("lf_hf_ratio", ratio, "", "LF/HF", no_ratio),
            ("lf_nu", 100 * ratio / (1 + ratio), "n.u.", "Normalised LF", no_ratio),
            ("hf_nu", 100 / (1 + ratio), "n.u.", "Normalised HF", no_ratio),
        )
        in_summary = {"lf_ms2", "hf_ms2"} if prefix else {name for name, *_ in rows}
        return [
            Feature(prefix + name, value, unit, label + suffix, reason=reason, detail=name not in in_summary)
            for name, value, unit, label, reason in rows
        ]

    def curve(self, density: Floats, low_hz: float, high_hz: float) -> tuple[Floats, Floats]:
        """The frequencies and densities of a band, from edge to edge."""
        inside = self.frequencies_hz[(self.frequencies_hz > low_hz) & (self.frequencies_hz < high_hz)]
        frequencies_hz = np.concatenate(([low_hz], inside, [high_hz]))
        return frequencies_hz, np.interp(frequencies_hz, self.frequencies_hz, density)

    def _power(self, density: Floats, low_hz: float, high_hz: float) -> float:
        frequencies_hz, values = self.curve(density, low_hz, high_hz)
        return float(np.trapezoid(values, frequencies_hz))


def estimate(
    intervals: Intervals, stretches: list[slice], bands: Bands, window_s: float, progress: Progress
) -> Spectra:
    """Average both periodograms over the windows of each stretch, weighted by the time that they stand for."""
    lf_low_hz, hf_high_hz = bands["lf"][0], bands["hf"][1]
    rate_hz = max(4.0, 8 * hf_high_hz)
    size = next_fast_len(math.ceil(2 * window_s * rate_hz), real=True)
    frequencies_hz = np.arange(math.ceil(1.25 * hf_high_hz * size / rate_hz) + 1) * (rate_hz / size)
    totals, weights_s = np.zeros((2, len(frequencies_hz))), np.zeros(len(frequencies_hz))
    below_lf = frequencies_hz < lf_low_hz - frequencies_hz[1]

    windows = []
    for stretch in stretches:
        duration_s = intervals.times_s[stretch.stop - 1] - intervals.times_s[stretch.start]
        if min(duration_s, window_s) >= _LEAST_CYCLES / lf_low_hz and stretch.stop - stretch.start >= _LEAST_INTERVALS:
            windows.append((stretch, duration_s, min(duration_s, window_s)))
    longest_s = max((length_s for *_, length_s in windows), default=0.0)
    has_vlf = longest_s >= _LEAST_VLF_CYCLES / lf_low_hz
    used_s = sum(duration_s for _, duration_s, _ in windows)

    done_s = slow_s = 0.0
    for stretch, duration_s, length_s in windows:
        times_s, values_ms = intervals.times_s[stretch], 1000 * intervals.values_s[stretch]
        starts_s = np.linspace(times_s[0], times_s[-1] - length_s, math.ceil(2 * (duration_s / length_s - 1)) + 1)
        share_s = duration_s / len(starts_s)
        too_short_for_vlf = has_vlf and length_s < _LEAST_VLF_CYCLES / lf_low_hz
        weight_s = np.where(below_lf & too_short_for_vlf, 0.0, share_s)
        for sums, means_s in _periodograms(times_s, values_ms, starts_s, length_s, rate_hz, size, frequencies_hz):
            totals += weight_s * sums
            weights_s += weight_s * len(means_s)
            slow_s += share_s * int(np.count_nonzero(hf_high_hz * means_s > 0.5))
            done_s += share_s * len(means_s)
            progress(done_s / used_s)

    warnings = _coverage_warnings(intervals, [stretch for stretch, *_ in windows], used_s) if windows else []
    if windows and longest_s < _ADVISED_CYCLES / lf_low_hz:
        warnings.append(f"the longest spectral window is {longest_s:.0f} s, which is short for LF power")
    if slow_s > 0.1 * used_s:
        warnings.append(
            f"for {slow_s / used_s:.0%} of the time the heart rate is under {120 * hf_high_hz:.0f} bpm, "
            "too slow to show the top of the HF band"
        )
    means = totals / np.where(weights_s > 0, weights_s, np.nan)
    return Spectra(frequencies_hz, means[0], means[1], bands, has_vlf, warnings)


def _periodograms(
    times_s: Floats,
    values_ms: Floats,
    starts_s: Floats,
    length_s: float,
    rate_hz: float,
    size: int,
    frequencies_hz: Floats,
) -> Iterator[tuple[Floats, Floats]]:
    """For each batch of windows, its summed Welch and Lomb-Scargle densities as two rows, and its mean intervals."""
    count = int(length_s * rate_hz) + 1
    for batch_s in np.array_split(starts_s, math.ceil(len(starts_s) * count / _SAMPLES_PER_BATCH)):
        # Each window's beats, and the nearest one beyond each end.
        firsts = np.maximum(np.searchsorted(times_s, batch_s, "right") - 1, 0)
        stops = np.minimum(np.searchsorted(times_s, batch_s + length_s) + 1, len(times_s))
        lomb, means_s = lomb_windows(times_s, values_ms, batch_s, firsts, stops, length_s, frequencies_hz)
        beats = slice(firsts[0], stops[-1])
        samples_ms = resample(times_s[beats], values_ms[beats], batch_s, rate_hz, count)
        densities = welch(samples_ms, rate_hz, size, len(frequencies_hz), means_s), lomb
        # Above half the beat rate there are only mirror images of lower frequencies.
        real = np.outer(means_s, frequencies_hz) <= 0.5
        yield np.array([(density * real).sum(axis=0) for density in densities]), means_s


def _coverage_warnings(intervals: Intervals, used: list[slice], used_s: float) -> list[str]:
    warnings = []
    unused = len(intervals) - sum(stretch.stop - stretch.start for stretch in used)
    if unused > 0.05 * len(intervals):
        warnings.append(
            f"the spectra leave out {unused / len(intervals):.0%} of the NN intervals, in stretches that are too short"
        )
    bridged = 1 - sum(intervals.values_s[stretch][1:].sum() for stretch in used) / used_s
    if bridged > 0.05:
        warnings.append(
            f"{bridged:.0%} of the time in the spectra has no NN interval, "
            "so HF power may read low by Welch's method and high by Lomb-Scargle"
        )
    return warnings
