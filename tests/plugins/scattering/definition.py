"""The slow twin of the transform, for the tests and the speed benchmark."""

from functools import cache

import numpy as np


def full_rate(series, scale_count):
    """The definition, with no subsampling, on the series and its mirror image."""
    count = len(series)
    frequencies = np.arange(2 * count) / (2 * count)

    @cache
    def wavelet(j):
        wave, envelope = (
            sum(np.exp(-0.5 * (((frequencies + k) * 2 ** (j - 1) - centre) / 0.13783) ** 2) for k in range(-2, 3))
            for centre in (0.375, 0.0)
        )
        return 1.3039 * (wave - wave[0] / envelope[0] * envelope)

    def wavelet_modulus(signal, j):
        return np.abs(np.fft.ifft(np.fft.fft(signal) * wavelet(j)))

    s1, s2 = np.full(scale_count + 1, np.nan), np.full((scale_count + 1, scale_count + 1), np.nan)
    for j1 in range(1, scale_count + 1):
        first = wavelet_modulus(np.concatenate((series, series[::-1])), j1)
        s1[j1] = first[:count].mean()
        for j2 in range(j1 + 1, scale_count + 1):
            s2[j1, j2] = wavelet_modulus(first, j2)[:count].mean() / s1[j1]
    return np.log2(s1), np.log2(s2)
