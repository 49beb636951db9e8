"""The spectral density of windows of intervals, in two ways. Both are one-sided, with a Hann taper."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.fft import rfft

from hrvstudio.plugin import kernel
from hrvstudio_plugins.hrv.time_domain import Floats

# An ectopic beat leaves a step of three intervals. Over longer ones a spline swings far outside the data.
_LONGEST_CURVED_STEP = 3.5
# Loops over a multiple of this many values run wholly in vector instructions.
_LANES = 16


@kernel(fastmath={"contract"})
def resample(times_s: Floats, values_ms: Floats, starts_s: Floats, rate_hz: float, count: int) -> Floats:
    """A row of samples from each start: a natural cubic spline, and a straight line over a pause or missing beats."""
    cubics, inner_s = _cubics(times_s, values_ms), times_s[1:-1]
    samples, offsets_s = np.empty((len(starts_s), count)), np.arange(count) / rate_hz
    for row, start_s in enumerate(starts_s):
        # Counting the beats before each sample finds its cubic, with no branch to mispredict.
        first, stop = np.searchsorted(inner_s, start_s), np.searchsorted(inner_s, start_s + offsets_s[-1])
        passed = np.zeros(count + 1, np.uint32)
        for time_s in inner_s[first:stop]:
            passed[int((time_s - start_s) * rate_hz) + 1] += 1
        i = np.uint64(first)
        for column in range(count):
            i += passed[column]
            x = start_s + offsets_s[column] - times_s[i]
            samples[row, column] = values_ms[i] + x * (cubics[i, 0] + x * (cubics[i, 1] + x * cubics[i, 2]))
    return samples


@kernel(fastmath={"contract"})
def _cubics(times_s: Floats, values_ms: Floats) -> Floats:
    """For each step, the coefficients of x, x² and x³. Thomas's algorithm gives the second derivatives."""
    steps_s = times_s[1:] - times_s[:-1]
    slopes = (values_ms[1:] - values_ms[:-1]) / steps_s
    bends, couplings = np.zeros(len(times_s)), np.zeros(len(times_s))
    for i in range(1, len(steps_s)):
        inverse = 1 / (2 * (steps_s[i - 1] + steps_s[i]) - steps_s[i - 1] * couplings[i - 1])
        couplings[i] = steps_s[i] * inverse
        bends[i] = (6 * (slopes[i] - slopes[i - 1]) - steps_s[i - 1] * bends[i - 1]) * inverse
    cubics = np.empty((len(steps_s), 3))
    for i in range(len(steps_s) - 1, -1, -1):
        bends[i] -= couplings[i] * bends[i + 1]
        curved = 1000 * steps_s[i] <= _LONGEST_CURVED_STEP * min(values_ms[i], values_ms[i + 1])
        left, right = curved * bends[i] / 6, curved * bends[i + 1] / 6
        cubics[i, 0] = slopes[i] - steps_s[i] * (2 * left + right)
        cubics[i, 1], cubics[i, 2] = 3 * left, (right - left) / steps_s[i]
    return cubics


def welch(windows_ms: Floats, rate_hz: float, size: int, count: int, means_s: Floats) -> Floats:
    """The first `count` bins of the periodograms of rows of spline samples, which have these mean intervals."""
    taper = np.hanning(windows_ms.shape[1])
    spectra = rfft(_tapered(windows_ms, taper, size))
    return _restored(spectra, count, means_s * rate_hz / size, 2 / (rate_hz * np.sum(taper**2)))


@kernel(fastmath={"contract"})
def _restored(spectra: NDArray[np.complex128], count: int, bin_cycles_per_beat: Floats, scale: float) -> Floats:
    """Scaled power over the squared response of cubic-spline interpolation (Unser 1999), up to half the beat rate."""
    densities, sines = np.empty((len(spectra), count)), np.empty(count)
    for row in range(len(spectra)):
        turn = math.pi * bin_cycles_per_beat[row]
        sine, before, twice_cosine = 0.0, -math.sin(turn), 2 * math.cos(turn)
        for k in range(count):
            sines[k] = sine
            sine, before = twice_cosine * sine - before, sine
        for k in range(count):
            inverse = (turn * k / sines[k]) ** 4 * (1 - 2 / 3 * sines[k] ** 2) if 0 < turn * k < 2 else 1.0
            densities[row, k] = scale * (spectra[row, k].real ** 2 + spectra[row, k].imag ** 2) * inverse**2
    return densities


@kernel(fastmath={"reassoc", "contract"})
def _tapered(windows: Floats, taper: Floats, size: int) -> Floats:
    """Each row less its weighted mean, tapered and padded. A constant row gives exactly zero."""
    padded, total = np.empty((len(windows), size)), taper.sum()
    for row in range(len(windows)):
        window, result, mean = windows[row], padded[row], 0.0
        for i in range(len(taper)):
            result[i] = window[i] - window[0]
        for i in range(len(taper)):
            mean += result[i] * taper[i]
        for i in range(len(taper)):
            result[i] = (result[i] - mean / total) * taper[i]
        result[len(taper) :] = 0.0
    return padded


@kernel(fastmath={"reassoc", "contract"})
def lomb_windows(
    times_s: Floats,
    values_ms: Floats,
    starts_s: Floats,
    firsts: NDArray[np.intp],
    stops: NDArray[np.intp],
    length_s: float,
    frequencies_hz: Floats,
) -> tuple[Floats, Floats]:
    """Each window's Lomb-Scargle densities, and its mean interval in seconds."""
    densities, means_s = np.empty((len(starts_s), len(frequencies_hz))), np.empty(len(starts_s))
    for row in range(len(starts_s)):
        inside_s = np.clip(times_s[firsts[row] : stops[row]] - starts_s[row], 0.0, length_s)
        window_ms = values_ms[firsts[row] : stops[row]]
        # The first is taken off, so that constant intervals have exactly no power.
        changes_ms = window_ms - window_ms[0]
        densities[row] = lomb_scargle(inside_s, changes_ms, length_s, frequencies_hz[1], len(frequencies_hz))
        means_s[row] = window_ms.mean() / 1000
    return densities, means_s


# Inlined, or its last digit would depend on whether it was just compiled or came from the cache.
@kernel(fastmath={"reassoc", "contract"}, inline="always")
def lomb_scargle(times_s: Floats, values_ms: Floats, length_s: float, step_hz: float, count: int) -> Floats:
    """The weighted Lomb-Scargle periodogram at multiples of `step_hz`, for times from 0 to `length_s`.

    Each beat's cosine and sine, times the root of its weight, go from one frequency to the next by Chebyshev's
    recurrence f(k + 1) = 2 cos(turn) f(k) - f(k - 1), two frequencies a pass. So the inner loop has no sine in it.
    """
    size = len(times_s) + -len(times_s) % _LANES
    turns, weighted = np.zeros(size), np.zeros(size)
    odd_cos, odd_sin, even_cos, even_sin = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    turn_is_taper = abs(2 * step_hz * length_s - 1) < 1e-14  # As in a full window, where it saves a sine.
    total = mean = 0.0
    for i, time_s in enumerate(times_s):
        turn = 2 * math.pi * step_hz * time_s
        cosine, sine = math.cos(turn), math.sin(turn)
        root = sine if turn_is_taper else math.sin(math.pi * time_s / length_s)
        turns[i], even_cos[i], odd_cos[i], odd_sin[i] = 2 * cosine, root, root * cosine, -root * sine
        total += root * root
        mean += root * root * values_ms[i]
    for i in range(len(times_s)):
        weighted[i] = even_cos[i] * (values_ms[i] - mean / total)
    bandwidth_hz = 1.5 / length_s  # The Hann taper's equivalent noise bandwidth.
    densities = np.zeros(count + 1)
    for k in range(1, count, 2):
        yc = ys = cc = cs = next_yc = next_ys = next_cc = next_cs = 0.0
        for i in range(size):
            cosine, sine = turns[i] * even_cos[i] - odd_cos[i], turns[i] * even_sin[i] - odd_sin[i]
            next_cosine, next_sine = turns[i] * cosine - even_cos[i], turns[i] * sine - even_sin[i]
            yc, ys = yc + weighted[i] * cosine, ys + weighted[i] * sine
            cc, cs = cc + cosine * cosine, cs + cosine * sine
            next_yc, next_ys = next_yc + weighted[i] * next_cosine, next_ys + weighted[i] * next_sine
            next_cc, next_cs = next_cc + next_cosine * next_cosine, next_cs + next_cosine * next_sine
            odd_cos[i], odd_sin[i], even_cos[i], even_sin[i] = cosine, sine, next_cosine, next_sine
        densities[k] = _explained(yc, ys, cc, cs, total) / bandwidth_hz
        densities[k + 1] = _explained(next_yc, next_ys, next_cc, next_cs, total) / bandwidth_hz
    return densities[:count]


@kernel
def _explained(yc: float, ys: float, cc: float, cs: float, total: float) -> float:
    """The variance that a sine and a cosine explain, from weighted sums of products and the total weight."""
    ss = total - cc
    determinant = cc * ss - cs * cs
    if determinant > 1e-9 * total * total:
        return max((ss * yc * yc + cc * ys * ys - 2 * cs * yc * ys) / (determinant * total), 0.0)
    return (yc * yc + ys * ys) / (total * total)  # On an even grid the two are one at half the beat rate.
