import math

import numpy as np
import pytest

from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.entropy import plugin
from hrvstudio_plugins.entropy.multiscale import multiscale_entropy
from tests.helpers import make_segment, reference_array, run_plugin, values


def irregular(count, seed=0):
    return np.random.default_rng(seed).uniform(0.5, 1.1, count)


def slow_entropy(series, factor, dimension, tolerance):
    means = np.array([series[i : i + factor].mean() for i in range(0, len(series) - factor + 1, factor)])
    patterns = np.lib.stride_tricks.sliding_window_view(means, dimension + 1)
    close = np.abs(patterns[:, None] - patterns[None]) <= tolerance
    return math.log((close[..., :-1].all(axis=2).sum() - len(patterns)) / (close.all(axis=2).sum() - len(patterns)))


def test_the_reference_values_are_met():
    factors, expected = reference_array("entropy.csv").T
    found = multiscale_entropy(reference_array("series.csv"), factors.astype(int).tolist())
    assert found == pytest.approx(expected, abs=1e-8)


def test_white_noise_loses_entropy_with_scale_as_the_closed_form_says():
    factors = [1, 4, 16]
    found = multiscale_entropy(np.random.default_rng(0).normal(size=40_000), factors)
    assert found == pytest.approx([-math.log(math.erf(0.15 * math.sqrt(factor) / 2)) for factor in factors], abs=0.04)


def test_vlf2_is_the_mean_over_every_factor_from_180_to_600_of_the_2_hz_series():
    intervals_s = irregular(12_000)
    times_s = np.cumsum(intervals_s)
    series = np.interp(np.arange(times_s[0], times_s[-1], 0.5), times_s, intervals_s)
    expected = [slow_entropy(series, factor, 2, 0.15 * series.std()) for factor in range(180, 601)]
    result = run_plugin(plugin, make_segment(intervals_s))
    assert values(result)["vlf2"] == pytest.approx(np.mean(expected), abs=1e-9)
    assert values(result)["at_10s"] == pytest.approx(slow_entropy(series, 20, 2, 0.15 * series.std()))
    assert any("VLF2 is rough" in warning for warning in result.warnings)
    (table,) = result.tables
    scales_s = table.columns["scale_s"]
    assert (table.name, scales_s[0]) == ("scales", 0.5)
    assert table.columns["sample_entropy"][(scales_s >= 90) & (scales_s <= 300)] == pytest.approx(expected)


def test_the_band_the_pattern_length_and_the_tolerance_take_effect():
    segment = make_segment(irregular(1500))
    found = values(run_plugin(plugin, segment, band_from_s=10, band_to_s=10, dimension=1, tolerance_sd=0.3))
    times_s = segment.intervals().times_s
    series = np.interp(np.arange(times_s[0], times_s[-1], 0.5), times_s, irregular(1500))
    assert found["vlf2"] == found["at_10s"] == pytest.approx(slow_entropy(series, 20, 1, 0.3 * series.std()))


def test_a_short_segment_has_the_fine_scales_and_says_what_vlf2_needs():
    short, longer = (run_plugin(plugin, make_segment(irregular(count))) for count in (375, 3000))
    assert short.features[0].reason == "needs 50 min of intervals"
    assert values(short)["at_1s"] > 0
    band, line = short.figures[0].layers[:2]
    assert band.guide and band.x == (90, 300)
    assert np.array_equal(line.x, longer.figures[0].layers[1].x)


def test_vlf2_is_missing_and_not_a_partial_mean_when_a_scale_has_no_match():
    result = run_plugin(plugin, make_segment(irregular(6000)), tolerance_sd=0.01)
    assert result.features[0].reason.startswith("no two patterns match at ")


def test_a_long_bridge_is_warned_of():
    result = run_plugin(plugin, make_segment(irregular(1000), spans=[Span(SpanKind.EXCLUDED, 200, 400)]))
    assert any("bridged" in warning for warning in result.warnings)


def test_a_rats_intervals_need_the_limit_lowered():
    segment = make_segment(irregular(3000) / 4)
    with pytest.raises(CannotAnalyze, match="under 350 ms"):
        run_plugin(plugin, segment)
    assert values(run_plugin(plugin, segment, min_interval_ms=100))["at_1s"] > 0


@pytest.mark.parametrize(
    ("intervals_s", "parameters", "message"),
    [
        (np.full(500, 0.8), {}, "constant"),
        (irregular(4), {}, "needs 5 s"),
        (irregular(500), {"band_from_s": 300, "band_to_s": 90}, "300 to 90 s"),
    ],
)
def test_what_cannot_be_analysed_is_refused_with_the_cause(intervals_s, parameters, message):
    with pytest.raises(CannotAnalyze, match=message):
        run_plugin(plugin, make_segment(intervals_s), **parameters)
