"""The first two orders of the scattering transform, by FFT, with each scale at a rate that suits its band."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.fft import ifft, next_fast_len, rfft

from hrvstudio.plugin import Progress
from hrvstudio_plugins.scattering.filters import morlet

# However coarse the scale, a time average is taken over at least this many samples.
_LEAST_SAMPLES = 2048
# Single precision halves the time. Under this fraction of the largest swing, a coefficient is rounding error.
_ROUNDING = 1e-6
_ROWS = 8


@dataclass(frozen=True, eq=False)
class Scattering:
    """`log2_s1[j]` and `log2_s2[j1, j2]`, indexed by scale from 1. NaN where there is no coefficient, or it is zero."""

    log2_s1: NDArray[np.float64]
    log2_s2: NDArray[np.float64]

    @property
    def scale_count(self) -> int:
        return len(self.log2_s1) - 1


def scatter(series: NDArray[np.float64], scale_count: int, progress: Progress) -> Scattering:
    """S1(j1), the mean of |X * psi_j1|, and S2(j1, j2), the mean of ||X * psi_j1| * psi_j2| over S1(j1)."""
    progress(0.0)
    count = len(series)
    longest_step = min(2 ** max((count // _LEAST_SAMPLES).bit_length() - 1, 0), 2 ** (scale_count - 1))
    # Over 4 SDs in time of the two coarsest filters in a row, so that the FFT's wrapping round does not show.
    margin = 3 * 2**scale_count
    unit = _ROWS * longest_step
    size = unit * next_fast_len(math.ceil((count + 2 * margin) / unit), real=True)
    centred = (series - np.median(series[:: 1 + count // 1000])).astype(np.float32)
    spectrum = rfft(np.pad(centred, (margin, size - count - margin), "symmetric"), norm="forward")
    progress(0.0)
    twiddles = _twiddles(size)
    scales = range(1, scale_count + 1)
    filters = {}
    for j in scales:
        progress(0.0)
        filters[j] = morlet(j, size)

    s1, raw_s2 = np.zeros(scale_count + 1), np.zeros((scale_count + 1, scale_count + 1))
    for j1 in scales:
        # A modulus has a wider band than its filter, so one that is filtered again gets twice the rate.
        step = min(2 ** max(j1 - 2, 0), longest_step)
        envelope = _modulus(_filtered(spectrum, filters[j1], size // step), twiddles[:, ::step])
        s1[j1] = _mean(envelope, step, margin, count)
        progress(1 - 0.7 ** (j1 - 1))
        envelope -= np.float32(s1[j1])
        envelope_spectrum = rfft(envelope, norm="forward")
        for j2 in scales[j1:]:
            progress(1 - 0.7 ** (j1 - 1 / (j2 - j1)))
            step = min(2 ** (j2 - 1), longest_step)
            modulation = _modulus(_filtered(envelope_spectrum, filters[j2], size // step), twiddles[:, ::step])
            raw_s2[j1, j2] = _mean(modulation, step, margin, count)

    floor = _ROUNDING * max(float(s1.max()), 0.01)
    log2_s1 = np.log2(np.where(s1 > floor, s1, np.nan))
    return Scattering(log2_s1, np.log2(np.where(raw_s2 > floor, raw_s2, np.nan)) - log2_s1[:, None])


def _filtered(
    spectrum: NDArray[np.complex64], sides: tuple[NDArray[np.float32], ...], size: int
) -> NDArray[np.complex64]:
    """The spectrum of x * psi at `size` even points, from the half spectrum of a real x. Folding subsamples it."""
    positive, negative = sides[0][: len(spectrum)], sides[1][: len(spectrum) - 1]
    folded = np.zeros(size, np.complex64)
    mirrored = folded[size - len(negative) :]
    np.multiply(spectrum[len(negative) : 0 : -1], negative[::-1], out=mirrored)
    np.conjugate(mirrored, out=mirrored)
    for first in range(0, len(positive), size):
        weights = positive[first : first + size]
        folded[: len(weights)] += spectrum[first : first + len(weights)] * weights
    return folded


def _twiddles(size: int) -> NDArray[np.complex64]:
    angles = np.outer(np.arange(_ROWS, dtype=np.float32), np.arange(size // _ROWS, dtype=np.float32))
    angles *= 2 * math.pi / size
    twiddles = np.empty(angles.shape, np.complex64)
    twiddles.real, twiddles.imag = np.cos(angles), np.sin(angles)
    return twiddles


def _modulus(spectrum: NDArray[np.complex64], twiddles: NDArray[np.complex64]) -> NDArray[np.float32]:
    """The modulus of the inverse FFT. SciPy vectorises only across rows, so one Cooley-Tukey step makes some."""
    rows = ifft(spectrum.reshape(twiddles.shape), axis=0, norm="forward", overwrite_x=True)
    rows *= twiddles
    modulus: NDArray[np.float32] = np.abs(ifft(rows, norm="forward", overwrite_x=True)).T.ravel()
    return modulus


def _mean(samples: NDArray[np.float32], step: int, margin: int, count: int) -> float:
    """The mean over the series itself. A sample stands for the `step` around it, so the end ones count in part."""
    start, end = (margin - 0.5) / step + 0.5, (margin + count - 0.5) / step + 0.5
    first, last = int(start), int(end)
    total = samples[first:last].sum(dtype=np.float64) - (start - first) * samples[first] + (end - last) * samples[last]
    return float(total / (end - start))
