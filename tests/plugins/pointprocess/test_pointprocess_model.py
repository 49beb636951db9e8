"""The numbers, against the reference, SciPy and closed forms."""

import numpy as np
import pytest
from scipy import stats

from hrvstudio_plugins.pointprocess import plugin
from hrvstudio_plugins.pointprocess.inverse_gaussian import censoring_term, log_survival
from hrvstudio_plugins.pointprocess.likelihood import fit_uncensored, workspace
from hrvstudio_plugins.pointprocess.spectrum import band_gains, spectrum
from tests.helpers import REFERENCE, make_segment, reference_array, run_plugin, values
from tests.plugins.pointprocess.definition import slow_fit

BEATS_S = reference_array("pointprocess/beats.csv")
EDGES_HZ = (0.04, 0.15, 0.4)


def tables(result):
    return {table.name: table.columns for table in result.tables}


def reference(name):
    return np.genfromtxt(REFERENCE / f"pointprocess/fit_{name}_1s.csv", delimiter=",", names=True)


def simulate(theta, kappa_s, count):
    random, intervals = np.random.default_rng(1), [0.8] * len(theta)
    for _ in range(count):
        intervals.append(random.wald(theta[0] + np.dot(theta[1:], intervals[: -len(theta) : -1]), kappa_s))
    return np.array(intervals)


@pytest.mark.parametrize(("name", "tolerance_s"), [("uncensored", 1e-6), ("censored", 1e-4)])
def test_mean_and_sd_meet_the_reference(name, tolerance_s):
    result = run_plugin(plugin, make_segment(times_s=BEATS_S), step_s=1, censored=name == "censored")
    ours, theirs = tables(result)["instantaneous"], reference(name)
    np.testing.assert_array_equal(ours["time_s"], theirs["time_s"])
    for prefix in ("", "check_"):
        np.testing.assert_allclose(ours["mu_s"], theirs[f"{prefix}mu_s"], rtol=0, atol=tolerance_s)
        np.testing.assert_allclose(ours["sigma_s"], theirs[f"{prefix}sigma_s"], rtol=0.005)
    assert ours["converged"].all()


def test_rescaled_beats_and_ks_meet_the_reference():
    result = run_plugin(plugin, make_segment(times_s=BEATS_S))
    ours, (times_s, z) = tables(result), reference_array("pointprocess/rescaled_exact.csv").T
    np.testing.assert_allclose(ours["rescaled"]["time_s"], times_s)
    np.testing.assert_allclose(ours["rescaled"]["z"], z, atol=1e-5)
    assert values(result)["ks"] == pytest.approx(0.056, abs=0.01)
    assert values(result)["ks"] == pytest.approx(stats.kstest(z, "uniform").statistic, abs=1e-5)
    scores = stats.norm.ppf(z) - stats.norm.ppf(z).mean()
    expected = np.correlate(scores, scores, "full")[len(z) : len(z) + 60] / (scores @ scores)
    np.testing.assert_allclose(ours["autocorrelation"]["autocorrelation"], expected, atol=1e-3)


def test_hazard_and_heart_rate_are_those_of_the_distribution():
    ours = tables(run_plugin(plugin, make_segment(times_s=BEATS_S), step_s=1))["instantaneous"]
    wait_s = ours["time_s"] - BEATS_S[np.searchsorted(BEATS_S, ours["time_s"]) - 1]
    shapes, scales = ours["mu_s"] / ours["kappa_s"], ours["kappa_s"]
    law = stats.invgauss(shapes, scale=scales)
    np.testing.assert_allclose(ours["hazard_per_s"], law.pdf(wait_s) / law.sf(wait_s), rtol=1e-6, atol=1e-12)
    rate = stats.recipinvgauss(shapes[0], scale=60 / scales[0])
    rates = np.linspace(40, 100, 20001)
    weights = rate.pdf(rates)
    mean = np.average(rates, weights=weights)
    assert ours["heart_rate_bpm"][0] == pytest.approx(mean)
    assert ours["heart_rate_sd_bpm"][0] ** 2 == pytest.approx(np.average((rates - mean) ** 2, weights=weights))


def test_band_powers_agree_with_the_reference_in_total_and_in_the_median():
    ours = tables(run_plugin(plugin, make_segment(times_s=BEATS_S), step_s=1))["instantaneous"]
    theirs, names = reference("censored"), ("vlf_ms2", "lf_ms2", "hf_ms2")
    total = sum(ours[name] for name in names) / sum(theirs[name] for name in names)
    assert np.median(total) == pytest.approx(1, abs=0.005)
    assert ours["poles_shrunk"].any()
    np.testing.assert_allclose(np.median(total[ours["poles_shrunk"] > 0]), 1, atol=0.02)
    for name in names[1:]:
        assert np.median(ours[name] / theirs[name]) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("radius", [0, 0.5, 0.95, 0.9899, 0.999, 1, 1.02, 5])
def test_band_powers_are_the_integral_of_the_spectrum_wherever_the_poles_are(radius):
    random = np.random.default_rng(2)
    for order in (8, 9, 10, 11) * 3:
        poles = radius * np.array([1, *random.uniform(0.3, 1, 3)]) * np.exp(1j * random.uniform(0, np.pi, 4))
        poles = np.concatenate([poles, poles.conj(), radius * random.uniform(-0.8, 0.8, order - 8)])
        *gains, shrunk = band_gains(-np.poly(poles).real, 0.8, spectrum(order, EDGES_HZ))
        held = np.poly(poles * 0.99 / max(radius, 0.99))
        for gain, low, high in zip(gains, (0, *EDGES_HZ), EDGES_HZ, strict=False):
            cycles = 0.8 * np.linspace(low, high, 5001)
            density = 2 / np.abs(np.polyval(held, np.exp(2j * np.pi * cycles))) ** 2
            assert gain == pytest.approx(np.trapezoid(density, cycles), rel=0.03)
        assert shrunk == (radius > 0.99)


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.parametrize("rhythm", ["missed beat", "irregular"])
def test_the_fit_is_the_maximum_that_scipy_finds(rhythm, censored):
    beats_s = np.delete(BEATS_S[:120], 100)
    if rhythm == "irregular":
        beats_s = np.cumsum(np.random.default_rng(3).wald(0.7, 10, 120))
    ours = tables(run_plugin(plugin, make_segment(times_s=beats_s), order=4, censored=censored))["instantaneous"]
    waits = (ours["time_s"] - beats_s[np.searchsorted(beats_s, ours["time_s"]) - 1]) / np.median(np.diff(beats_s))
    for step in [*np.argsort(waits)[-4:], 0, -1]:
        expected = slow_fit(beats_s, ours["time_s"][step], 4, censored)
        assert (ours["mu_s"][step], ours["sigma_s"][step]) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(("wait_s", "kappa_s"), [(0.77, 3000), (0.83, 3000), (10, 3000), (0.5, 2), (3, 2)])
def test_the_censoring_term_has_the_derivatives_of_the_log_survival(wait_s, kappa_s):
    def term(mu_step=0.0, log_step=0.0):
        return np.array(censoring_term(float(wait_s), 0.8 + mu_step, kappa_s * np.exp(log_step)))

    by_mu, by_log = (term(1e-6) - term(-1e-6)) / 2e-6, (term(0, 1e-5) - term(0, -1e-5)) / 2e-5
    np.testing.assert_allclose(term()[1:], [by_mu[0], by_log[0], by_mu[1], by_log[1], by_log[2]], rtol=1e-4)
    expected = stats.invgauss.logsf(wait_s, 0.8 / kappa_s, scale=kappa_s)
    assert log_survival(float(wait_s), 0.8, float(kappa_s))[0] == pytest.approx(expected)


def test_a_simulated_series_gives_back_its_parameters_and_order_and_passes_ks():
    truth = np.array([0.4, 0.9, -0.7, 0.3])
    intervals, theta = simulate(truth, 1000, 5000), np.zeros(4)
    kappa_s, converged = fit_uncensored(intervals, theta, workspace(len(intervals), 3))
    assert converged
    np.testing.assert_allclose(theta, truth, atol=0.04)
    assert kappa_s == pytest.approx(1000, rel=0.05)

    result = run_plugin(plugin, make_segment(intervals[:2000]), order="auto", window_s=300, alpha_per_s=0)
    found, orders = values(result), tables(result)["orders"]
    assert 3 <= found["order"] <= 5
    assert found["order"] == orders["order"][np.argmin(orders["aic"])]
    assert len(orders["ks"]) == 16
    assert np.isfinite(orders["ks"]).all()
    assert found["sigma_ms"] == pytest.approx(1000 * np.sqrt(0.8**3 / 1000), rel=0.05)
    assert found["ks"] < found["ks_band"]
    assert not result.warnings


def test_a_50_ms_sine_at_a_tenth_of_a_hertz_is_lf_power():
    random, beats_s = np.random.default_rng(4), [0.0]
    while beats_s[-1] < 600:
        beats_s.append(beats_s[-1] + 0.8 + 0.05 * np.sin(0.2 * np.pi * beats_s[-1]) + random.normal(0, 0.015))
    found = values(run_plugin(plugin, make_segment(times_s=beats_s)))
    assert 1250 / 2 < found["lf_ms2"] < 1250 * 2
    assert found["lf_hf"] > 4
