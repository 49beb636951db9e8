import numpy as np
import pytest

from hrvstudio_plugins.scattering.transform import scatter
from tests.plugins.processes import fractional_gaussian_noise, multifractal_increments

SCALES = np.arange(2, 11)


def mean_coefficients(series):
    """log2 S1(j) and log2 S2(2, j), for series scaled to the same variance."""
    found = [scatter(one / one.std(), SCALES[-1], lambda fraction: None) for one in series]
    return np.mean([one.log2_s1 for one in found], axis=0), np.mean([one.log2_s2[2] for one in found], axis=0)


@pytest.mark.parametrize("hurst", [0.5, 0.7])
def test_gaussian_and_multifractal_noise_of_one_spectrum_agree_in_s1_and_differ_in_s2(hurst):
    """Leonarduzzi's figure 1. The covariances are equal at H = 1/2, and nearly so at 0.7."""
    random = np.random.default_rng(0)
    s1, s2 = mean_coefficients([fractional_gaussian_noise(random, 2**16, hurst) for _ in range(8)])
    other_s1, other_s2 = mean_coefficients([multifractal_increments(random, 2**16, hurst, -0.025) for _ in range(8)])

    for first_order in (s1, other_s1):
        assert np.polyfit(SCALES, first_order[SCALES], 1)[0] == pytest.approx(hurst - 1, abs=0.03)
    assert other_s1[SCALES] == pytest.approx(s1[SCALES], abs=0.25)

    # The envelope of Gaussian noise is white at long scales, whatever H; that of a multifractal has a long memory.
    assert np.polyfit(SCALES[4:], s2[6:], 1)[0] == pytest.approx(-0.5, abs=0.03)
    assert np.polyfit(SCALES[4:], other_s2[6:], 1)[0] > -0.25
    assert other_s2[10] - s2[10] > 1.5
