"""The spectral density of one window of intervals, in two ways. Both are one-sided, with a Hann taper."""

import math

import numpy as np
from scipy.fft import rfft
from scipy.interpolate import CubicSpline

from hrvstudio.plugin import kernel
from hrvstudio_plugins.hrv.time_domain import Floats

# An ectopic beat leaves a step of three intervals. Over longer ones a spline swings far outside the data.
_LONGEST_CURVED_STEP = 3.5


def resample(times_s: Floats, values_ms: Floats, grid_s: Floats) -> Floats:
    """A cubic spline through the intervals, and a straight line over a pause or several missing beats."""
    samples: Floats = CubicSpline(times_s, values_ms, bc_type="natural")(grid_s)
    long_steps = 1000 * np.diff(times_s) > _LONGEST_CURVED_STEP * np.minimum(values_ms[:-1], values_ms[1:])
    if long_steps.any():
        straight = long_steps.take(np.searchsorted(times_s, grid_s) - 1, mode="clip")
        samples[straight] = np.interp(grid_s[straight], times_s, values_ms)
    return samples


def welch(windows_ms: Floats, rate_hz: float, size: int, cycles_per_beat: Floats) -> Floats:
    """Periodograms of rows of spline samples padded to `size`, with what the spline took given back."""
    taper = np.hanning(windows_ms.shape[1])
    centred = windows_ms - (windows_ms * taper).sum(axis=1, keepdims=True) / taper.sum()
    spectra = rfft(centred * taper, size)[:, : cycles_per_beat.shape[1]]
    # The frequency response of cubic-spline interpolation (Unser 1999); it is 0.49 at half the beat rate.
    cycles = np.minimum(cycles_per_beat, 0.5)
    response = np.square(np.sinc(cycles) ** 2) * 3 / (2 + np.cos(2 * np.pi * cycles))
    densities: Floats = 2 * (np.abs(spectra) / response) ** 2 / (rate_hz * np.sum(taper**2))
    return densities


@kernel(fastmath={"reassoc", "contract"})
def lomb_scargle(times_s: Floats, values_ms: Floats, length_s: float, step_hz: float, count: int) -> Floats:
    """The weighted Lomb-Scargle periodogram at multiples of `step_hz`, for times from 0 to `length_s`.

    Each beat's phase is turned on from one frequency to the next, so the inner loop has no sine in it.
    """
    size = len(times_s)
    weights, weighted = np.empty(size), np.empty(size)
    turn_cos, turn_sin, cosines, sines = np.empty(size), np.empty(size), np.ones(size), np.zeros(size)
    total = mean = 0.0
    for i in range(size):
        weights[i] = math.sin(math.pi * times_s[i] / length_s) ** 2
        total += weights[i]
        mean += weights[i] * values_ms[i]
        turn_cos[i], turn_sin[i] = (
            math.cos(2 * math.pi * step_hz * times_s[i]),
            math.sin(2 * math.pi * step_hz * times_s[i]),
        )
    for i in range(size):
        weights[i] /= total
        weighted[i] = weights[i] * (values_ms[i] - mean / total)
    bandwidth_hz = 1.5 / length_s  # The Hann taper's equivalent noise bandwidth.
    densities = np.zeros(count)
    for k in range(1, count):
        yc = ys = cc = cs = 0.0
        for i in range(size):
            cosine = cosines[i] * turn_cos[i] - sines[i] * turn_sin[i]
            sine = sines[i] * turn_cos[i] + cosines[i] * turn_sin[i]
            cosines[i], sines[i] = cosine, sine
            yc += weighted[i] * cosine
            ys += weighted[i] * sine
            cc += weights[i] * cosine * cosine
            cs += weights[i] * cosine * sine
        determinant = cc * (1 - cc) - cs * cs
        # The variance that a sine and a cosine explain. On an even grid they are one at half the beat rate.
        explained = yc * yc + ys * ys
        if determinant > 1e-9:
            explained = ((1 - cc) * yc * yc + cc * ys * ys - 2 * cs * yc * ys) / determinant
        densities[k] = max(explained, 0.0) / bandwidth_hz
    return densities
