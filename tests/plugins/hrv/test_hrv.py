import numpy as np
import pytest
from scipy import signal, stats

from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.hrv import plugin
from hrvstudio_plugins.hrv.periodograms import lomb_scargle
from tests.helpers import make_segment, reference_array, reference_rows, run_plugin, values
from tests.plugins.hrv.definition import slow_band_powers

BOTH = pytest.mark.parametrize("method", ["", "lomb_"])


def sine(frequency_hz, duration_s=600, mean_s=0.8, amplitude_s=0.05):
    """Intervals that follow a sine of the time at which they end."""
    intervals, time_s = [], 0.0
    while time_s < duration_s:
        interval = mean_s
        for _ in range(4):
            interval = mean_s + amplitude_s * np.sin(2 * np.pi * frequency_hz * (time_s + interval))
        intervals.append(interval)
        time_s += interval
    return np.array(intervals)


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(0.8, 0.03, count)


def measure(intervals_s, spans=(), labels="N", **parameters):
    return values(run_plugin(plugin, make_segment(intervals_s, spans=spans, labels=labels), **parameters))


@pytest.mark.parametrize("row", reference_rows("hrv.csv"), ids=lambda row: row["measure"])
def test_meets_the_reference(row):
    found = values(run_plugin(plugin, make_segment(times_s=reference_array("pointprocess/beats.csv"))))
    key = row["measure"].lower()
    name = {"meannn": "mean_nn_ms", "pnn50": "pnn50_pct", "dfa_alpha1": "dfa_alpha1"}.get(key, f"{key}_ms")
    tolerance = {"sd2": {"rel": 0.01}, "dfa_alpha1": {"abs": 0.1}}.get(key, {"rel": 1e-5})
    assert found[name] == pytest.approx(float(row["value"]), **tolerance)


@BOTH
@pytest.mark.parametrize("duration_s", [110, 300, 1500])
@pytest.mark.parametrize(
    ("band", "frequency_hz", "mean_s"),
    [("lf", 0.1, 0.8), ("hf", 0.25, 0.8), ("hf", 0.3, 1.0), ("hf", 0.37, 1.0), ("hf", 0.3, 1.3), ("lf", 0.1, 0.19)],
)
def test_a_50_ms_sine_is_1250_ms2_in_its_band_alone(method, duration_s, band, frequency_hz, mean_s):
    scale = min(mean_s / 0.8, 1)
    found = measure(sine(frequency_hz, duration_s, mean_s, 0.05 * scale))
    assert found[f"{method}{band}_ms2"] == pytest.approx(1250 * scale**2, rel=0.04)
    assert found[f"{method}{'lf' if band == 'hf' else 'hf'}_ms2"] < 25 * scale**2


@BOTH
def test_vlf_power_comes_only_from_long_windows(method):
    spans = [Span(SpanKind.GAP, start, start + 20) for start in range(600, 1500, 80)]
    assert measure(sine(0.015, 1500), spans)[f"{method}vlf_ms2"] == pytest.approx(1250, rel=0.05)
    assert measure(sine(0.015, 120))[f"{method}vlf_ms2"] is None


@BOTH
@pytest.mark.parametrize("kind", [SpanKind.GAP, SpanKind.EXCLUDED])
def test_a_long_hole_neither_adds_nor_dilutes_power(method, kind):
    intervals = np.concatenate((sine(0.1, 400), [1000.0], sine(0.1, 400, mean_s=1.1)))
    found = measure(intervals, [Span(kind, 402, 1398)])
    assert found[f"{method}lf_ms2"] == pytest.approx(1250, rel=0.02)
    assert found[f"{method}vlf_ms2"] < 5


@BOTH
@pytest.mark.parametrize(("band", "frequency_hz"), [("lf", 0.1), ("hf", 0.25)])
def test_occasional_ectopic_beats_leave_the_power(method, band, frequency_hz):
    intervals = sine(frequency_hz)
    labels = np.where(np.arange(len(intervals) + 1) % 97 == 50, "V", "N")
    assert measure(intervals, labels=labels)[f"{method}{band}_ms2"] == pytest.approx(1250, rel=0.05)


@BOTH
def test_white_intervals_have_a_flat_density(method):
    found = measure(noise(20_000))
    density = 2 * 30**2 * 0.8
    assert found[f"{method}lf_ms2"] == pytest.approx(0.11 * density, rel=0.06)
    assert found[f"{method}hf_ms2"] == pytest.approx(0.25 * density, rel=0.06)


def test_lomb_scargle_agrees_with_scipy():
    intervals = noise(120)
    times, length = intervals.cumsum(), 100.0
    weights = np.sin(np.pi * times / length) ** 2
    centred = intervals - np.average(intervals, weights=weights)
    share = signal.lombscargle(times, centred, 2 * np.pi * 0.005 * np.arange(1, 100), weights=weights, normalize=True)
    expected = share * np.average(centred**2, weights=weights) * length / 1.5
    assert lomb_scargle(times, intervals, length, 0.005, 100)[1:] == pytest.approx(expected, rel=1e-6)


def test_band_powers_equal_their_slow_twin_across_a_pause_and_a_long_hole():
    intervals_s = noise(1500)
    intervals_s[[200, 900]] = 4.0, 9.0
    kept = intervals_s < 3
    found = measure(intervals_s, max_interval_ms=3000)
    twin = slow_band_powers(intervals_s.cumsum()[kept], 1000 * intervals_s[kept])
    assert {name: found[name] for name in twin} == pytest.approx(twin, rel=1e-6)


def test_band_edges_take_effect_and_must_rise():
    rat = sine(1.2, 120, 0.19, 0.005)
    found = measure(rat, lf_low_hz=0.2, hf_low_hz=0.75, hf_high_hz=2.5, window_s=60)
    assert (found["hf_ms2"], found["lomb_hf_ms2"]) == pytest.approx((12.5, 12.5), rel=0.03)
    with pytest.raises(CannotAnalyze, match="must rise"):
        measure(rat, hf_low_hz=0.5)


def test_an_excluded_second_half_gives_the_first_halfs_values():
    first = noise(400)
    whole = np.concatenate((first, np.random.default_rng(1).uniform(0.2, 2, 300)))
    assert measure(whole, [Span(SpanKind.EXCLUDED, first.sum() + 0.01, whole.sum() + 1)]) == measure(first)


def test_no_difference_is_taken_across_an_excluded_interval():
    found = measure([0.8] * 50 + [0.9] + [1.0] * 50, [Span(SpanKind.EXCLUDED, 40.2, 40.6)])
    assert (found["nn_count"], found["rmssd_ms"], found["pnn50_pct"], found["sd1_ms"]) == (100, 0, 0, 0)
    assert found["deceleration_capacity_ms"] is None


def test_implausible_intervals_are_kept_with_a_warning_until_a_limit_is_set():
    segment = make_segment([10.0, 10.0, *noise(400), 0.2])
    kept, limited = run_plugin(plugin, segment), run_plugin(plugin, segment, min_interval_ms=300, max_interval_ms=2000)
    assert values(kept)["nn_count"] == 403
    assert [warning.split(",")[0] for warning in kept.warnings] == [
        "kept 1 NN interval under 300 ms",
        "kept 2 NN intervals over 2000 ms",
    ]
    assert np.isfinite([values(kept)[name] for name in plugin.columns]).all()
    assert limited.exclusions == ("1 interval left out: under 300 ms", "2 intervals left out: over 2000 ms")
    assert values(limited)["sdnn_ms"] == pytest.approx(1000 * noise(400).std(ddof=1))
    assert not limited.warnings


def test_warns_of_af_within_the_segment_only():
    spans = [Span(SpanKind.RHYTHM, 400, 600, "AFIB")]
    assert "atrial fibrillation" in run_plugin(plugin, make_segment(noise(800), spans=spans)).warnings[0]
    assert not run_plugin(plugin, make_segment(noise(800), spans=spans, end_s=390)).warnings


def test_warns_when_much_is_bridged_or_left_out_of_the_spectra():
    labels = np.where(np.arange(801) % 10 == 5, "V", "N")
    assert "has no NN interval" in run_plugin(plugin, make_segment(noise(800), labels=labels)).warnings[0]
    spans = [Span(SpanKind.GAP, start, start + 10) for start in range(300, 640, 40)]
    assert "spectra leave out" in run_plugin(plugin, make_segment(noise(800), spans=spans)).warnings[0]


@pytest.mark.parametrize("intervals", [noise(1), noise(2), noise(3), noise(10), [0.8] * 900, [10.0] * 40])
def test_short_and_constant_input_gives_every_feature_or_a_reason(intervals):
    result = run_plugin(plugin, make_segment(intervals))
    assert values(result).keys() == measure(noise(900)).keys()
    assert values(result)["mean_nn_ms"] == pytest.approx(1000 * np.mean(intervals))
    assert not [feature.name for feature in result.features if feature.reason == "not defined for this input"]


def test_constant_intervals_have_no_variability_and_no_ratios():
    found = measure([0.8] * 900)
    assert {found[name] for name in ("sdnn_ms", "sdann_ms", "rmssd_ms", "lf_ms2", "lomb_hf_ms2", "sd2_ms")} == {0}
    assert {found[name] for name in ("lf_hf_ratio", "skewness", "dfa_alpha1", "sample_entropy")} == {None}


@pytest.mark.parametrize("times_s", [[], [1.0]])
def test_no_interval_cannot_be_analysed(times_s):
    with pytest.raises(CannotAnalyze, match="has none"):
        run_plugin(plugin, make_segment(times_s=times_s))


def test_five_minute_blocks_rates_and_triangular_index_in_closed_form():
    found = measure([0.5, 1.0] * 200 + [1.0] * 300 + [0.5] * 20)
    assert found["sdann_ms"] == pytest.approx(np.std([750, 1000], ddof=1))
    assert found["sdnn_index_ms"] == pytest.approx(250 * np.sqrt(400 / 399) / 2)
    assert (found["min_hr_bpm"], found["max_hr_bpm"]) == pytest.approx((60, 120))
    assert found["triangular_index"] == 720 / 500


def test_a_difference_of_exactly_50_ms_does_not_count():
    assert measure(np.tile([301, 319], 200) / 360)["pnn50_pct"] == 0


def test_moments_agree_with_scipy():
    intervals = 0.5 + np.random.default_rng(0).gamma(3, 0.05, 500)
    found = measure(intervals)
    expected = 1e6 * intervals.var(ddof=1), stats.skew(intervals), stats.kurtosis(intervals, fisher=False)
    assert (found["variance_ms2"], found["skewness"], found["kurtosis"]) == pytest.approx(expected)


def test_a_steady_ramp_has_its_step_as_deceleration_capacity_and_a_jump_is_no_anchor():
    found = measure([*(0.7 + 0.002 * np.arange(100)), 1.2])
    assert found["deceleration_capacity_ms"] == pytest.approx((97 * 2 + (1200 + 898 - 896 - 894) / 4) / 98)
    assert measure([0.8] * 9 + [1.2] * 9)["deceleration_capacity_ms"] is None


@pytest.mark.parametrize(("name", "sizes"), [("dfa_alpha1", range(4, 17)), ("dfa_alpha2", range(17, 65))])
def test_dfa_agrees_with_its_definition(name, sizes):
    intervals = noise(1000)
    profile = np.cumsum(intervals - intervals.mean())
    fluctuations = [signal.detrend(profile[: 1000 // size * size].reshape(-1, size)).std() for size in sizes]
    expected = np.polyfit(np.log(sizes), np.log(fluctuations), 1)[0]
    assert measure(intervals, dfa_split=16)[name] == pytest.approx(expected)


def test_sample_entropy_of_white_intervals_is_the_chance_of_one_more_match():
    expected = -np.log(2 * stats.norm.cdf(0.2 / np.sqrt(2)) - 1)
    assert measure(noise(20_000))["sample_entropy"] == pytest.approx(expected, abs=0.02)


def test_a_long_segment_has_four_light_figures_and_a_short_summary():
    result = run_plugin(plugin, make_segment(noise(20_000)))
    assert len(result.figures) == 4
    assert max(len(layer.x) for figure in result.figures for layer in figure.layers) <= 5000
    assert sum(not feature.detail for feature in result.features) <= 30


def test_the_drawn_spectrum_ends_at_half_the_heart_rate_and_its_bands_stand_on_the_axis():
    figure = run_plugin(plugin, make_segment(np.random.default_rng(0).normal(1.5, 0.02, 400))).figures[0]
    *bands, welch, lomb = figure.layers
    for curve in (welch, lomb):
        assert curve.x[np.isfinite(curve.y)][-1] == pytest.approx(1 / 3, abs=0.005)
    assert {band.low[0] for band in bands} == {figure.y.limits[0]}
