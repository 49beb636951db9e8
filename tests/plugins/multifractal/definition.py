"""The slow twin of the leaders, for the tests and the speed benchmark."""

import math

import numpy as np
import pywt


def slow_leaders(series, wavelet, p, integration):
    """The definition, with NaN for whatever an edge reaches."""
    bank = pywt.Wavelet(wavelet)
    taps, cells, levels = bank.dec_len, None, []
    while len(series) >= taps:
        low, high = np.convolve(series, bank.dec_lo), np.convolve(series, bank.dec_hi)
        for full in (low, high):
            full[: taps - 2] = full[len(series) :] = np.nan
        k = np.arange(math.ceil(len(series) / 2))
        series = low[2 * k + taps - 1]
        size = np.abs(high[2 * k + 1]) * 2 ** ((len(levels) + 1) * (integration - 0.5))
        children = np.zeros(2 * len(k)) if cells is None else np.append(cells, np.nan)
        if math.isinf(p):
            cells = np.max([size, children[2 * k], children[2 * k + 1]], axis=0)
            leaders = np.max([cells[:-2], cells[1:-1], cells[2:]], axis=0)
        else:
            cells = size**p + (children[2 * k] + children[2 * k + 1]) / 2
            leaders = (cells[:-2] + cells[1:-1] + cells[2:]) ** (1 / p)
        levels.append(leaders[np.isfinite(leaders)])
    return [level for level in levels if len(level)]
