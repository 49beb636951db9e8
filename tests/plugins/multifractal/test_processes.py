import math

import numpy as np
import pytest

from hrvstudio_plugins.multifractal import plugin
from hrvstudio_plugins.multifractal.bootstrap import bootstrap_margins
from hrvstudio_plugins.multifractal.leaders import wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import leader_spectrum
from tests.helpers import make_segment, run_plugin, values
from tests.plugins.processes import fractional_gaussian_noise, multifractal_increments


def mean_c1_and_c2(increments, **settings):
    """Of their running sums, as intervals of 0.5 to 1.5 s."""
    walks = [np.cumsum(steps) for steps in increments]
    segments = [make_segment(0.5 + (walk - walk.min()) / np.ptp(walk)) for walk in walks]
    found = [values(run_plugin(plugin, segment, first_level=5, last_level=9, **settings)) for segment in segments]
    return np.mean([(one["c1"], one["c2"]) for one in found], axis=0)


@pytest.mark.parametrize("hurst", [0.3, 0.7])
@pytest.mark.parametrize("settings", [{}, {"wavelet": "db3", "p": 2}, {"wavelet": "db3", "p": 1, "integration": 1}])
def test_fractional_brownian_motion_has_c1_of_h_and_no_c2(hurst, settings):
    random = np.random.default_rng(0)
    c1, c2 = mean_c1_and_c2([fractional_gaussian_noise(random, 2**16, hurst) for _ in range(4)], **settings)
    assert c1 - settings.get("integration", 0) == pytest.approx(hurst, abs=0.05)
    assert c2 == pytest.approx(0, abs=0.012)


@pytest.mark.parametrize("c2", [-0.04, -0.08])
@pytest.mark.parametrize("p", ["inf", 2])
def test_a_multifractal_random_walk_gives_its_c2(c2, p):
    random = np.random.default_rng(0)
    found = mean_c1_and_c2([multifractal_increments(random, 2**16, 0.5, c2) for _ in range(10)], p=p)
    assert found[1] == pytest.approx(c2, abs=0.012)


@pytest.mark.parametrize(("count", "last_level", "p"), [(2**10, 5, math.inf), (2**14, 8, math.inf), (2**14, 8, 2)])
def test_intervals_cover_a_multifractal_random_walks_c2_as_often_as_they_claim(count, last_level, p):
    random, found, margins = np.random.default_rng(1), [], {0.95: [], 0.8: []}
    for seed in range(300):
        leaders = wavelet_leaders(np.cumsum(multifractal_increments(random, count, 0.5, -0.04)), p=p)
        spectrum = leader_spectrum(leaders, [-5, 0, 5], last_level=last_level)
        found.append([spectrum.cumulants[1], spectrum.width])
        for confidence, halves in margins.items():
            margin = bootstrap_margins(leaders, spectrum, 100, confidence, seed)
            halves.append([margin.cumulants[1], margin.width])
    # The width has no closed form at a finite length, so its mean stands for the truth.
    errors = abs(np.subtract(found, [-0.04, np.mean(found, axis=0)[1]]))
    for confidence, halves in margins.items():
        c2, width = np.mean(errors <= halves, axis=0)
        print(f"{count} samples, p = {p}, {confidence:.0%} intervals: c2 covered in {c2:.1%}, width in {width:.1%}")
        assert c2 == pytest.approx(confidence, abs=3 * math.sqrt(confidence * (1 - confidence) / 300))
        # The width rests on the few most extreme leaders, and its intervals are known to be too short.
        assert 1 - width < 2 * (1 - confidence)
