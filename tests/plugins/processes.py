"""Simulated processes whose scaling is known. Gaussian ones are exact, by circulant embedding."""

from functools import cache

import numpy as np


def fractional_gaussian_noise(random, count, hurst):
    """The increments of fractional Brownian motion, with variance 1. Their sum has c1 = H and c2 = 0."""
    return _gaussian(random, _fractional_gains(count, hurst))


def multifractal_increments(random, count, hurst, c2):
    """The increments of a multifractal random walk, with variance 1: fractional Gaussian noise times e^ω.

    ω is Gaussian with covariance -c2 ln(count / (lag + 1)). At H = 1/2 the increments are uncorrelated, and their sum
    has c1 = 1/2 - c2 and this c2.
    """
    omega = np.sqrt(-c2) * _gaussian(random, _logarithmic_gains(count)) + c2 * np.log(count)
    return fractional_gaussian_noise(random, count, hurst) * np.exp(omega)


def _gaussian(random, gains):
    count = len(gains) - 1
    return np.fft.irfft(gains * np.fft.rfft(random.normal(size=2 * count)))[:count]


def _gains(covariance):
    spectrum = np.fft.rfft(np.concatenate((covariance, covariance[-2:0:-1]))).real
    assert spectrum.min() > -1e-8 * spectrum.max()
    return np.sqrt(spectrum.clip(0))


@cache
def _fractional_gains(count, hurst):
    return _gains(np.diff(abs(np.arange(-1.0, count + 2)) ** (2 * hurst), 2) / 2)


@cache
def _logarithmic_gains(count):
    return _gains(np.log(count / np.minimum(np.arange(count + 1.0) + 1, count)))
