import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter

from hrvstudio.errors import UsageError
from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.multifractal.leaders import wavelet_leaders
from hrvstudio_plugins.nongaussian import plugin
from hrvstudio_plugins.nongaussian.expansion import Settings, expand
from hrvstudio_plugins.nongaussian.sources import resample
from hrvstudio_plugins.nongaussian.surrogates import gaussian_intervals
from hrvstudio_plugins.pointprocess.mean import instantaneous_mean
from tests.helpers import make_segment, reference_array, run_plugin, values


def gaussian(count, seed=0):
    return 0.8 + lfilter([1], [1, -0.6], np.random.default_rng(seed).normal(0, 0.02, count))


def bursty(count):
    return 0.8 + (gaussian(count) - 0.8) * np.where(np.arange(count) // 40 % 4 == 0, 3, 0.4)


def spline(intervals_s):
    times_s = np.cumsum(intervals_s)
    return CubicSpline(times_s, intervals_s)(np.arange(times_s[0], times_s[-1], 0.25))


def slow_index(stretches, level, *pairs):
    leaders = np.concatenate([wavelet_leaders(stretch, "db3", 1, 1).at(level) for stretch in stretches])
    return sum(np.log(np.mean(leaders**a)) / a - np.log(np.mean(leaders**b)) / b for a, b in pairs)


def analyze(segment, **parameters):
    return run_plugin(plugin, segment, **{"surrogates": 0, **parameters})


def reasons(result):
    return {feature.name: feature.reason for feature in result.features}


def test_the_reference_values_are_met():
    _, counts, lq1, lq2 = reference_array("nongaussian.csv").T
    expansion = expand([reference_array("series.csv")], Settings(levels=10))
    assert expansion.leaders.tolist() == counts.tolist()
    assert expansion.values == pytest.approx(np.array([lq1, lq2]), abs=1e-5)


def test_gaussian_noise_does_not_give_zero():
    expansion = expand([np.random.default_rng(0).normal(size=200_000)], Settings())
    assert expansion.values[:, 0] == pytest.approx([-0.17, -0.56], abs=0.02)


@pytest.mark.parametrize("seed", range(5))
def test_the_indices_are_never_positive_and_ignore_the_unit_and_the_mean(seed):
    series = np.random.default_rng(seed).standard_t(2 + seed, 2000)
    found, rescaled = (expand([stretch], Settings(levels=6)).values for stretch in (series, 1000 * series + 5))
    assert (found < 0).all()
    assert rescaled == pytest.approx(found)


def test_the_sources_are_the_spline_and_the_point_process_mean_at_4_hz():
    segment = make_segment(gaussian(800))
    found = values(analyze(segment))
    (mean,) = instantaneous_mean(segment, 0.25, lambda fraction: None)
    for source, series in (("rr", spline(gaussian(800))), ("pp", mean.mu_s)):
        for level in (1, 3, 7):
            assert found[f"lq1_{source}_{level}"] == pytest.approx(slow_index([series], level, (0.25, 2)), abs=1e-5)
            assert found[f"lq2_{source}_{level}"] == pytest.approx(slow_index([series], level, (-2, 2)), abs=1e-5)


def test_a_spline_fitted_in_pieces_is_the_whole_spline():
    intervals_s = gaussian(70_000)
    assert np.abs(resample(np.cumsum(intervals_s), intervals_s, 4) - spline(intervals_s)).max() < 1e-10


def test_the_pairs_of_a_further_index_are_summed_and_moment_0_is_the_limit():
    found = values(analyze(make_segment(gaussian(400)), moments="(-1, 1) + (0.5, 3); 0 2"))
    series = [spline(gaussian(400))]
    assert found["lq3_rr_3"] == pytest.approx(slow_index(series, 3, (-1, 1), (0.5, 3)), abs=1e-5)
    assert found["lq4_rr_3"] == pytest.approx(slow_index(series, 3, (1e-6, 2)), abs=1e-5)


@pytest.mark.parametrize("text", ["1", "1 2 3", "a b", "nan 1", "1 50", "()", "1 2;" * 7])
def test_moments_that_are_not_pairs_are_wrong_usage(text):
    with pytest.raises(UsageError, match="pairs of numbers"):
        plugin.resolve({"moments": text})


@pytest.mark.parametrize("kind", [SpanKind.GAP, SpanKind.EXCLUDED])
def test_no_leader_spans_a_break_however_short(kind):
    before_s, after_s = gaussian(400), gaussian(400, seed=1) + 0.4
    span = Span(kind, before_s.sum() + 0.1, before_s.sum() + 0.2)
    segment = make_segment([*before_s, 0.8, *after_s], spans=[span])
    found = values(analyze(segment))
    means = [mean.mu_s for mean in instantaneous_mean(segment, 0.25, lambda fraction: None)]
    assert len(means) == 2
    assert found["lq1_rr_4"] == pytest.approx(slow_index([spline(before_s), spline(after_s)], 4, (0.25, 2)), abs=1e-5)
    assert found["lq1_pp_4"] == pytest.approx(slow_index(means, 4, (0.25, 2)))


def test_an_ectopic_beat_is_bridged_and_stated_and_a_long_run_breaks_the_series():
    def leaders(ectopic):
        result = analyze(make_segment(gaussian(400), labels=np.where(np.isin(np.arange(401), ectopic), "V", "N")))
        return result.tables[0].columns["leaders_rr"][0], result

    (clean, _), (bridged, result), (broken, _) = leaders([]), leaders([200]), leaders(range(200, 220))
    assert clean == bridged > broken + 30
    assert "2 intervals left out: not between two normal beats" in result.exclusions
    assert any("includes 2 intervals" in warning for warning in result.warnings)


def test_at_a_5_ms_step_lq2_of_the_mean_is_missing_below_a_tenth_of_a_second():
    result = analyze(make_segment(gaussian(225)), **plugin.presets["Catrambone 2019"])
    assert all("staircase" in reasons(result)[f"lq2_pp_{level}"] for level in range(1, 5))
    assert all(values(result)[name] < 0 for name in ("lq2_pp_5", "lq1_pp_1", "lq2_rr_4"))


def test_without_the_point_process_mean_the_intervals_still_count_and_a_shorter_window_brings_it_back():
    segment = make_segment(gaussian(70))
    result = run_plugin(plugin, segment)
    assert values(result)["lq1_rr_2"] < 0
    assert "window of 60 s" in reasons(result)["lq1_pp_2"]
    assert [figure.title for figure in result.figures] == ["LQ1 of the intervals", "LQ2 of the intervals"]
    assert values(run_plugin(plugin, segment, **plugin.presets["Short record"]))["lq1_pp_2"] < 0


def test_scales_beyond_the_segment_share_one_reason():
    found = reasons(analyze(make_segment(gaussian(750))))
    assert set(found.values()) == {"", "too few unbroken beats for scales over 32 s"}


def test_a_pause_is_kept_and_warned_of():
    result = analyze(make_segment([*gaussian(200), 8, *gaussian(200)]))
    assert any("(1, the longest 8.0 s)" in warning for warning in result.warnings)
    assert values(result)["lq1_rr_4"] < 2 * values(analyze(make_segment(gaussian(400))))["lq1_rr_4"]


def test_surrogates_keep_the_mean_and_the_spectrum_and_lose_the_bursts():
    intervals_s = bursty(4096)
    (surrogate_s,) = gaussian_intervals(intervals_s, 1, seed=0)
    assert np.abs(np.fft.rfft(surrogate_s))[:-1] == pytest.approx(np.abs(np.fft.rfft(intervals_s))[:-1])
    assert np.mean((surrogate_s - surrogate_s.mean()) ** 4) / surrogate_s.var() ** 2 == pytest.approx(3, abs=0.3)


@pytest.mark.parametrize("name", ["lq1_rr", "lq2_rr", "lq1_pp", "lq2_pp"])
def test_bursts_fall_below_the_band(name):
    columns = run_plugin(plugin, make_segment(bursty(800))).tables[0].columns
    assert (columns[name] < columns[f"{name}_gaussian_low"])[1:5].all()


def test_gaussian_intervals_fall_inside_the_band_about_as_often_as_it_claims():
    tables = [run_plugin(plugin, make_segment(gaussian(400, seed)), seed=99 + seed).tables[0] for seed in range(12)]
    for name in ("lq1_rr", "lq2_rr", "lq1_pp", "lq2_pp"):
        low, found, high = (
            np.array([table.columns[name + end][:6] for table in tables])
            for end in ("_gaussian_low", "", "_gaussian_high")
        )
        assert 0.78 < np.mean((low <= found) & (found <= high)) < 0.99


def test_the_seed_fixes_the_band_and_leaves_the_indices_alone():
    first, again, other = (run_plugin(plugin, make_segment(gaussian(200)), seed=seed) for seed in (0, 0, 1))
    lows = [result.tables[0].columns["lq1_pp_gaussian_low"][0] for result in (first, again, other)]
    assert lows[0] == lows[1] != lows[2]
    assert values(first) == values(other)


def test_a_long_segments_figure_says_that_its_surrogates_were_cut():
    rr, pp = analyze(make_segment(gaussian(6000)), surrogates=2).figures[:2]
    assert "cut" not in rr.caption
    assert "cut to 60 min" in pp.caption


def test_windows_have_a_band_only_when_asked():
    window = make_segment(gaussian(400)).windows(120)[1]
    layers = [run_plugin(plugin, window, surrogates=count).figures[0].layers for count in ("auto", 19)]
    assert list(map(len, layers)) == [1, 3]


@pytest.mark.parametrize(
    ("intervals_s", "parameters", "message"),
    [
        (np.full(500, 0.8), {}, "constant"),
        (gaussian(5), {}, "needs 5 s unbroken"),
        (gaussian(10_000), {"rate_hz": 1000}, "lower the rate"),
    ],
)
def test_what_cannot_be_analysed_is_refused_with_the_cause(intervals_s, parameters, message):
    with pytest.raises(CannotAnalyze, match=message):
        run_plugin(plugin, make_segment(intervals_s), **parameters)
