import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial.distance import pdist, squareform

from hrvstudio.formats import read_recording
from hrvstudio.model import Snapshot
from hrvstudio.plugin import CannotAnalyze, Channel, ChannelKind, Span, SpanKind
from hrvstudio_plugins.recurrence import plugin
from tests.helpers import make_channel, make_segment, run_plugin, values

SIGNALS = np.random.default_rng(0).normal(size=(3, 2000)) * [[1], [5], [0.1]]
INTERVALS = np.random.default_rng(1).normal(0.8, 0.05, 500)
PAPER = 0.05 + 0.0005 * np.arange(-29, 31)


def electrodes(signals, **parts):
    return make_segment(channels=[make_channel(f"e{k}", signal) for k, signal in enumerate(signals)], **parts)


def run(segment, **parameters):
    return run_plugin(plugin, segment, **{"states": 200, **parameters})


def moments(result):
    return np.column_stack([result.tables[0].columns[name] for name in ("m2", "m3", "m5")])


def slow_moments(states, thresholds=None):
    distances = pdist(states)
    if thresholds is None:
        thresholds = np.sort(distances)[np.rint(np.linspace(0.001, 0.05, 60) * len(distances)).astype(int)]
    networks = (squareform(1.0 * (distances < threshold)) for threshold in thresholds)
    return np.array([[np.trace(np.linalg.matrix_power(a, k)) / len(a) for k in (2, 3, 5)] for a in networks])


def scaled(signals):
    return signals.T / signals.std(axis=1)


def test_a_long_segment_gives_the_mean_of_evenly_spread_networks():
    result = run(electrodes(SIGNALS[:, :550]), states=100, networks=3)
    expected = np.mean([slow_moments(scaled(SIGNALS[:, first : first + 100])) for first in (0, 200, 400)], axis=0)
    np.testing.assert_allclose(moments(result), expected)
    assert result.exclusions == ("250 of 550 states left out: outside 3 evenly spread networks of 100 states",)
    assert tuple(values(result)) == plugin.columns
    assert values(result)["m5"] == values(result)["m5_60"] == pytest.approx(expected[-1, 2])


def test_the_papers_thresholds_are_fixed_and_warn_when_they_link_nothing():
    loop = np.array([np.sin(np.arange(120) / 3.18), np.cos(np.arange(120) / 3.18)])
    result = run(electrodes(loop), thresholds="paper", states=120)
    assert result.tables[0].columns["threshold"] == pytest.approx(PAPER)
    np.testing.assert_allclose(moments(result), slow_moments(scaled(loop), PAPER))
    assert not result.warnings
    assert "link only" in run(electrodes(SIGNALS), thresholds="paper").warnings[0]


def test_one_channel_is_embedded():
    result = run(electrodes(SIGNALS[:, :112]), channels="e1", states=100, dimension=4, delay_ms=4)
    np.testing.assert_allclose(moments(result), slow_moments(sliding_window_view(SIGNALS[1, :112], 13)[:, ::4]))


@pytest.mark.parametrize("rate_hz", [128, 360])
def test_quantised_intervals_tie_exactly_as_whole_numbers_do(rate_hz):
    samples = np.rint(np.random.default_rng(2).normal(100, 3, 152))
    result = run(make_segment(samples / rate_hz))
    np.testing.assert_allclose(moments(result), slow_moments(sliding_window_view(samples, 3)))
    assert any("distances are equal" in warning for warning in result.warnings)


def test_constant_intervals_link_nothing_at_distance_zero_and_everything_above():
    segment = make_segment(np.full(202, 0.8))
    assert not moments(run(segment)).any()
    result = run(segment, thresholds="paper")
    assert moments(result)[0].tolist() == [199, 199 * 198, (199**5 - 199) / 200]
    assert "constant" in result.warnings[0]


def test_no_state_spans_an_ectopic_beat():
    segment = make_segment(INTERVALS[:150], labels=list("N" * 70 + "V" + "N" * 80))
    states = np.concatenate([sliding_window_view(part, 3) for part in (INTERVALS[:69], INTERVALS[71:150])])
    result = run(segment)
    np.testing.assert_allclose(moments(result), slow_moments(states))
    assert result.exclusions == ("2 intervals left out: not between two normal beats",)
    assert "144 states, not 200" in result.warnings[0]
    assert values(run(segment, intervals="all"))["states"] == 148


@pytest.mark.parametrize(
    ("kind", "beats", "settings", "from_channels"),
    [
        (ChannelKind.ECG, INTERVALS, {}, 1),
        (ChannelKind.ECG, INTERVALS, {"channels": "a,b"}, 1),
        (ChannelKind.ECG, INTERVALS, {"source": "channels"}, 1),
        (ChannelKind.ECG, None, {}, 1),
        (ChannelKind.OTHER, None, {}, 1),
        (ChannelKind.ELECTROGRAM, INTERVALS, {}, 1),
        (ChannelKind.ELECTROGRAM, INTERVALS, {"source": "intervals"}, 0),
    ],
)
def test_the_source_suits_the_recording_and_is_stated(kind, beats, settings, from_channels):
    channels = [make_channel(name, signal, kind=kind) for name, signal in zip("ab", SIGNALS, strict=False)]
    result = run(make_segment(beats, channels=channels), **settings)
    assert values(result)["from_channels"] == from_channels
    assert ("channels a, b" if from_channels else "NN intervals") in result.figures[0].caption


def test_flat_empty_and_other_channels_are_left_out():
    channels = [*electrodes([*SIGNALS, np.ones(2000), np.full(2000, np.nan)]).channels]
    result = run(make_segment(channels=[*channels, make_channel("breath", SIGNALS[0] ** 2, kind=ChannelKind.OTHER)]))
    assert values(result) == values(run(electrodes(SIGNALS)))
    assert result.warnings == ("flat or empty channels were left out: e3, e4",)


def test_a_flat_stretch_is_left_out_and_stated():
    signals = SIGNALS[:, :600].copy()
    signals[:, :200] = signals[2, 200:400] = 0
    result = run(electrodes(signals))
    parts = [moments(run(electrodes(part))) for part in (signals[:2, 200:400], signals[:, 400:])]
    np.testing.assert_allclose(moments(result), np.mean(parts, axis=0))
    assert result.warnings[0].endswith("e2")
    assert result.exclusions[0].startswith("1 of 3 networks left out")


def test_states_with_a_missing_sample_are_replaced_by_those_that_follow():
    signals = SIGNALS[:, :430].copy()
    signals[1, 50:80] = np.nan
    result = run(electrodes(signals))
    assert (moments(result) == moments(run(electrodes(np.delete(signals, range(50, 80), axis=1))))).all()
    assert result.exclusions == ("30 of the states left out: a sample is missing",)


def test_mixed_rates_are_read_at_the_slowest():
    result = run(make_segment(channels=[make_channel("a", SIGNALS[0]), make_channel("b", SIGNALS[1, :500], 250)]))
    assert (moments(result) == moments(run(electrodes([SIGNALS[0, ::4], SIGNALS[1, :500]])))).all()
    assert "250 Hz" in result.warnings[0]


def test_gaps_and_excluded_spans_are_not_read():
    spans = [Span(SpanKind.GAP, 0.1, 0.25), Span(SpanKind.EXCLUDED, 1, 2)]
    kept = np.delete(SIGNALS[:, :1000], range(100, 250), axis=1)
    assert values(run(electrodes(SIGNALS, spans=spans))) == values(run(electrodes(kept)))


def test_a_day_of_signal_is_read_only_where_its_networks_lie():
    read = []

    def source(first, stop):
        read.append((first, stop))
        return np.random.default_rng(len(read)).normal(size=stop - first)

    channels = [Channel(name, 1000, "mV", ChannelKind.ECG, 86_400_000, source) for name in "ab"]
    assert values(run(make_segment(channels=channels)))["networks"] == 50
    assert sum(stop - first for first, stop in read) <= 2 * 51 * 200
    assert read[-1][1] == 86_400_000


def test_the_plot_shows_the_network_of_the_headline():
    result = run(electrodes(SIGNALS[:, :200]), shown_threshold=30)
    linked, bars = result.figures[1].layers[0].values, result.figures[2].layers[0]
    assert linked.sum() / 200 == values(result)["m2"] == values(result)["m2_30"]
    assert np.average(bars.x**2, weights=bars.y) == pytest.approx(values(result)["m2"], rel=0.05)


@pytest.mark.parametrize(
    ("segment", "settings", "message"),
    [
        *((make_segment(INTERVALS[:count]), {}, "at least 100 states") for count in (0, 1, 10, 101)),
        (make_segment(), {}, "at least 100 states"),
        (make_segment(INTERVALS), {"source": "channels"}, "has none"),
        (electrodes(SIGNALS), {"channels": "e0,x"}, "no channel x; choose from e0, e1, e2"),
        (electrodes(np.zeros((2, 500))), {}, "flat or empty ones: e0, e1"),
        (electrodes(SIGNALS, spans=[Span(SpanKind.EXCLUDED, 0, 2)]), {}, "outside gaps"),
        (electrodes(np.where(np.arange(2000) % 5, SIGNALS[:1], np.nan)), {"delay_ms": 1, "dimension": 5}, "missing"),
        (electrodes(SIGNALS), {"lowest_density_pct": 6}, "highest density"),
    ],
)
def test_says_why_it_cannot_run(segment, settings, message):
    with pytest.raises(CannotAnalyze, match=message):
        run(segment, **settings)


def test_real_electrograms_are_analysed_by_default_and_by_choice(data):
    segment = Snapshot.from_recording(read_recording(data / "iafdb" / "iaf1_afw.hea")).whole()
    for chosen, dimension in (("", 8), ("CS12,CS34", 2)):
        found = values(run_plugin(plugin, segment, channels=chosen, networks=3))
        assert (found["from_channels"], found["dimension"], found["states"]) == (1, dimension, 1000)
        assert 4.5 < found["density_pct"] <= 5 + 1e-9  # Digitised samples tie, and a tie is left unlinked.
    assert "link only" in run_plugin(plugin, segment, thresholds="paper", networks=3).warnings[0]


def test_the_plot_of_intervals_shows_single_links_and_says_whose_threshold_it_has():
    segment = make_segment(np.random.default_rng(0).normal(0.8, 0.05, 900), start_s=65)
    one, several = (run(segment, states=400, networks=networks).figures[1] for networks in (1, 2))
    assert several.layers[0].values.shape == (150, 150) and "from 0:01:0" in several.caption
    assert "mean of all networks" in several.caption and "mean" not in one.caption
