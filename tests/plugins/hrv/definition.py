"""The slow twin of the band powers, made of SciPy's parts, for the tests and the speed benchmark."""

import math

import numpy as np
from scipy import signal
from scipy.interpolate import CubicSpline

BANDS_HZ = {"vlf": (0.003, 0.04), "lf": (0.04, 0.15), "hf": (0.15, 0.4)}
WINDOW_S = 300
RATE_HZ = 4
FREQUENCIES_HZ = np.arange(1, 250) / (2 * WINDOW_S)


def slow_band_powers(times_s, values_ms):
    """At the default settings, for a series whose every stretch is longer than a window."""
    cuts = np.flatnonzero(np.diff(times_s) > 5) + 1
    stretches = list(zip(np.split(times_s, cuts), np.split(values_ms, cuts), strict=True))
    means = [np.mean(list(_windows(*stretch)), axis=0) for stretch in stretches]
    densities = np.average(means, axis=0, weights=[np.ptp(times) for times, _ in stretches])
    powers = {}
    for prefix, density in zip(("", "lomb_"), densities, strict=True):
        for band, (low, high) in BANDS_HZ.items():
            grid = np.unique(FREQUENCIES_HZ.clip(low, high))
            powers[f"{prefix}{band}_ms2"] = np.trapezoid(np.interp(grid, FREQUENCIES_HZ, density), grid)
    return powers


def _windows(times_s, values_ms):
    spline = CubicSpline(times_s, values_ms, bc_type="natural")
    long_steps = 1000 * np.diff(times_s) > 3.5 * np.minimum(values_ms[:-1], values_ms[1:])
    taper = np.hanning(WINDOW_S * RATE_HZ + 1)
    for start_s in np.linspace(times_s[0], times_s[-1] - WINDOW_S, math.ceil(2 * np.ptp(times_s) / WINDOW_S) - 1):
        beats = slice(np.searchsorted(times_s, start_s, "right") - 1, np.searchsorted(times_s, start_s + WINDOW_S) + 1)
        cycles = FREQUENCIES_HZ * values_ms[beats].mean() / 1000

        grid_s = start_s + np.arange(len(taper)) / RATE_HZ
        straight = long_steps.take(np.searchsorted(times_s, grid_s) - 1, mode="clip")
        samples = np.where(straight, np.interp(grid_s, times_s, values_ms), spline(grid_s))
        samples -= np.average(samples, weights=taper)
        welch = signal.periodogram(samples, RATE_HZ, taper, 2 * WINDOW_S * RATE_HZ, detrend=False)[1][1:250]
        welch /= (np.sinc(cycles) ** 4 * 3 / (2 + np.cos(2 * np.pi * cycles))) ** 2

        inside_s = np.clip(times_s[beats] - start_s, 0, WINDOW_S)
        weights = np.sin(np.pi * inside_s / WINDOW_S) ** 2
        centred = values_ms[beats] - np.average(values_ms[beats], weights=weights)
        share = signal.lombscargle(inside_s, centred, 2 * np.pi * FREQUENCIES_HZ, weights=weights, normalize=True)
        lomb = share * np.average(centred**2, weights=weights) * WINDOW_S / 1.5
        yield np.where(cycles <= 0.5, (welch, lomb), 0)
