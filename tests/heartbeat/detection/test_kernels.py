"""The detector's tuned kernels beside their obvious twins."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from hrvstudio.heartbeat.detection import filters
from hrvstudio.heartbeat.detection.network import log_odds, shipped_networks
from hrvstudio.heartbeat.detection.shapes import likeness


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape).astype(np.float32)


@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_the_network_is_a_chain_of_matrix_products(count):
    network, rows = shipped_networks()["lead"], noise(count, 36)
    values = rows.astype(np.float64)
    for layer in network[:-1]:
        values = np.maximum(values @ layer[:-1] + layer[-1], 0)
    assert log_odds(network, rows) == pytest.approx(values @ network[-1][:-1, 0] + network[-1][-1, 0], abs=1e-3)


@pytest.mark.parametrize("count", [128, 333])
def test_the_bands_are_differences_of_gaussians(count):
    def blurred(values, sigma):
        return gaussian_filter1d(values.astype(np.float64), sigma, radius=round(2.5 * sigma))

    signal, inner = noise(count), slice(21, -21)
    middle, slow = blurred(signal, 1.6), blurred(signal, 5.0)
    wave, envelopes = filters.split_bands(signal, *map(filters.gaussian, (1.6, 5.0, 3.5)))
    assert filters.smooth(signal, filters.gaussian(1.6))[4:-4] == pytest.approx(middle[4:-4], abs=1e-5)
    assert wave[inner] == pytest.approx((signal - slow)[inner], abs=1e-5)
    for envelope, band in zip(envelopes, (signal - middle, middle - slow), strict=True):
        assert envelope[inner] == pytest.approx(np.sqrt(blurred(band**2, 3.5))[inner], abs=1e-5)


@pytest.mark.parametrize("rate_hz", [125.0, 130.0, 360.0, 2000.0])
def test_resampling_keeps_a_slow_sine(rate_hz):
    sine = np.sin(2 * np.pi * 5 * np.arange(10 * rate_hz) / rate_hz).astype(np.float32)
    resampled = filters.resample(sine, 0, filters.low_pass_table(rate_hz), rate_hz / 125, 100, 320)
    assert resampled == pytest.approx(np.sin(2 * np.pi * 5 * np.arange(100, 420) / 125), abs=0.01)


@pytest.mark.parametrize("lag", [-4, 0, 2, 4])
def test_likeness_is_a_weighted_cosine(lag):
    shapes, shares = noise(2, 3, 32), np.abs(noise(2, 3))
    one, other = (part * np.sqrt(shares[1])[:, None] for part in (shapes[1, :, 4 + lag : 28 + lag], shapes[0, :, 4:28]))
    cosine = (one * other).sum() / np.linalg.norm(one) / np.linalg.norm(other)
    assert likeness(shapes, shares, 1, 0, lag) == pytest.approx(cosine, abs=1e-5)
