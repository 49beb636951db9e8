import numpy as np
import pytest

from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.scattering import plugin
from hrvstudio_plugins.scattering.series import even_series
from tests.helpers import make_segment, run_plugin, values


def noise(count):
    return np.random.default_rng(0).normal(0.8, 0.05, count)


def series_of(segment, **parameters):
    return even_series(segment, plugin.resolve(parameters))


def test_the_series_is_linear_in_seconds_from_the_first_interval_kept():
    series = series_of(make_segment([0.2, 1.0, 2.0, 1.0]))
    assert series.start_s == pytest.approx(1.2)
    assert series.values_s == pytest.approx([1.0, 1.25, 1.5, 1.75, 2.0, 1.5, 1.0])


def test_each_limit_is_reported_with_its_count():
    intervals = noise(600)
    intervals[[0, 1, 100, 300, 599]] = 10.0, 10.0, 0.3, 2.6, 2.6
    series = series_of(make_segment(intervals))
    assert series.exclusions == (
        "1 interval left out: under 350 ms",
        "2 intervals left out: over 3500 ms",
        "2 intervals left out: over 2.5 times the local 90th percentile",
    )
    assert 0.6 < series.values_s.min() < series.values_s.max() < 1.0


def test_outliers_are_those_over_the_centred_percentile():
    intervals = np.clip(np.random.default_rng(0).lognormal(-0.3, 0.4, 120_000), 0.4, 3.0).round(3)
    local = np.percentile(np.lib.stride_tricks.sliding_window_view(intervals, 101), 90, axis=1)
    expected = np.count_nonzero(intervals > 1.2 * np.pad(local, 50, "edge"))
    assert series_of(make_segment(intervals), outlier_factor=1.2).exclusions[0].startswith(f"{expected:,} intervals")


def test_a_rats_intervals_need_a_lower_limit_and_it_takes_effect():
    segment = make_segment(noise(2000) * 0.19 / 0.8)
    with pytest.raises(CannotAnalyze, match="2,000 intervals left out: under 350 ms"):
        run_plugin(plugin, segment)
    assert series_of(segment, min_interval_ms=100).values_s.mean() == pytest.approx(0.19, rel=0.01)


def test_ectopic_beats_are_left_out_unless_all_beats_are_chosen():
    segment = make_segment(np.tile([0.8] * 8 + [0.5, 1.1], 50), labels=["N", *np.tile([*"NNNNNNNNVN"], 50)])
    normal, every = series_of(segment), series_of(segment, beats="all")
    assert np.ptp(normal.values_s) == 0
    assert np.ptp(every.values_s) > 0.4
    assert "bridged" in normal.warnings[0]
    assert [warning.split(";")[0] for warning in every.warnings] == ["10.0% of the beats are ventricular"]


@pytest.mark.parametrize(("gap_s", "warned"), [(30, False), (60, True)])
def test_warns_when_over_5_percent_is_bridged(gap_s, warned):
    assert bool(series_of(make_segment(noise(1000), spans=[Span(SpanKind.GAP, 300, 300 + gap_s)])).warnings) == warned


def test_an_excluded_second_half_gives_the_first_halfs_values():
    first = noise(400)
    whole = np.concatenate((first, np.random.default_rng(1).uniform(0.2, 2, 300)))
    spans = [Span(SpanKind.EXCLUDED, first.sum() + 0.01, whole.sum() + 1)]
    result = run_plugin(plugin, make_segment(whole, spans=spans, labels=[*"N" * 401, *"V" * 300]))
    assert values(result) == values(run_plugin(plugin, make_segment(first)))
    assert not result.warnings


def test_a_day_has_every_scale_and_groups_are_means_of_log2_s2():
    result = run_plugin(plugin, make_segment(noise(108_000)))
    found = values(result)
    assert len(found) == 6 + 13 + 78
    assert None not in found.values()
    for name, j1, first, last in (("sg1", 2, 5, 7), ("sg2", 3, 5, 8), ("sg3", 4, 5, 8), ("sg4", 10, 11, 13)):
        assert found[name] == pytest.approx(np.mean([found[f"s2_{j1}_{j2}"] for j2 in range(first, last + 1)]))
    for name, scales in (("slope_fine", range(2, 9)), ("slope_coarse", range(9, 14))):
        assert found[name] == pytest.approx(np.polyfit(scales, [found[f"s1_{j}"] for j in scales], 1)[0])
        assert found[name] == pytest.approx(-0.5, abs=0.1)
    assert len(result.figures) == 3


@pytest.mark.parametrize(("count", "scale_count"), [(511, 5), (512, 6)])
def test_the_series_has_8_samples_for_each_of_the_coarsest_scale(count, scale_count):
    intervals = [0.5, *np.resize([0.4, 0.6, 0.5], 510), *[0.5] * (count - 511)]
    features = {feature.name: feature for feature in run_plugin(plugin, make_segment(intervals)).features}
    assert features[f"s1_{scale_count}"].value is not None
    assert "too short" in features[f"s1_{scale_count + 1}"].reason
    assert features["sg4"].reason == "needs 9.1 h of intervals"


def test_the_coarsest_scale_is_a_setting():
    features = {
        feature.name: feature for feature in run_plugin(plugin, make_segment(noise(2000)), max_scale=7).features
    }
    assert features["sg1"].value is not None
    assert features["sg2"].reason == "the coarsest scale is set to 7"


def test_constant_intervals_have_a_reason_and_no_values():
    result = run_plugin(plugin, make_segment([0.8] * 2000))
    assert set(values(result).values()) == {None}
    assert result.features[0].reason == "the intervals do not vary at this scale"
    assert not result.figures


@pytest.mark.parametrize("beats", [0, 1, 2, 3, 11])
def test_a_few_beats_cannot_be_analysed(beats):
    with pytest.raises(CannotAnalyze, match="needs"):
        run_plugin(plugin, make_segment(times_s=0.8 * np.arange(beats)))


def test_a_gap_of_years_is_refused_before_it_fills_memory():
    with pytest.raises(CannotAnalyze, match="45 days"):
        run_plugin(plugin, make_segment([*noise(100), 1e9, *noise(100)]))


@pytest.mark.parametrize(("rhythm", "warned"), [("AFIB", False), ("N", True)])
def test_warns_when_the_marked_rhythm_is_not_af(rhythm, warned):
    segment = make_segment(noise(500), spans=[Span(SpanKind.RHYTHM, 0, 400, rhythm)])
    assert bool(run_plugin(plugin, segment).warnings) == warned
