import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.plugin import Band, CannotAnalyze
from hrvstudio_plugins.multifractal import bootstrap, plugin
from hrvstudio_plugins.multifractal.leaders import wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import leader_spectrum
from tests.helpers import make_segment, reference_array, run_plugin, values

SERIES = reference_array("series.csv")
WAVELETS = next(parameter.choices for parameter in plugin.parameters if parameter.name == "wavelet")
NAMES = ("width", "c1", "c2", "c3", "c4")


def run(series=SERIES, **settings):
    return run_plugin(plugin, make_segment(series), **{"resamples": 100, **settings})


@pytest.mark.parametrize("wavelet", ["haar", "bior1.5", "bior2.8"])
def test_a_spike_has_one_position_at_every_level_though_zeros_are_left_out(wavelet):
    leaders = wavelet_leaders(np.arange(4000) == 1801, wavelet)
    for level in range(1, 7):
        positions = leaders.positions[leaders.edges[level - 1] : leaders.edges[level]]
        largest = positions[leaders.at(level) == leaders.at(level).max()]
        assert abs(largest.mean() - 1801) <= 2**level


@pytest.mark.parametrize("p", [math.inf, 2])
def test_sums_by_slice_give_the_spectrum_of_the_leaders_drawn(p):
    leaders = wavelet_leaders(SERIES, p=p, integration=1)
    spectrum = leader_spectrum(leaders, last_level=6)
    sums = bootstrap._slice_sums(leaders, spectrum, 48, lambda fraction: None)
    (counts,) = bootstrap._draw(np.random.default_rng(0), 1, 6)
    assert counts.sum() == 48
    levels = [leaders.at(1), leaders.at(2)]
    levels += [np.repeat(leaders.at(j), np.repeat(counts, sums[:, j - 3, 0].astype(int))) for j in range(3, 7)]
    drawn = replace(leaders, values=np.concatenate(levels), edges=np.cumsum([0, *map(len, levels)]))
    twin = leader_spectrum(drawn, last_level=6)

    once, resampled = bootstrap._estimates(np.tensordot([np.ones(48), counts], sums, 1), spectrum.q)
    before, after = (np.array([one.width, *one.cumulants, *one.h, *one.d]) for one in (spectrum, twin))
    assert resampled - once == pytest.approx(after - before, abs=1e-9)


def test_the_seed_fixes_the_limits_and_a_higher_level_widens_them():
    found, surer = values(run()), values(run(confidence_percent=99))
    assert found == values(run())
    assert found["c2_low"] != values(run(seed=1))["c2_low"]
    for name in NAMES:
        assert (
            surer[f"{name}_low"] <= found[f"{name}_low"] < found[name] < found[f"{name}_high"] < surer[f"{name}_high"]
        )


def test_auto_stops_at_the_last_level_with_enough_leaders_and_says_so():
    result = run(SERIES[:600])
    assert "ends at level 4" in result.warnings[0]
    assert values(run(SERIES[:600], resamples="off", last_level=4)).items() < values(result).items()


@pytest.mark.parametrize(
    ("count", "settings", "way_out"), [(407, {}, "longer segment"), (600, {"last_level": 5}, "last level to 4")]
)
def test_too_few_leaders_leave_the_estimates_and_give_the_limits_a_reason(count, settings, way_out):
    result = run(SERIES[:count], **settings)
    missing = {feature.name: feature.reason for feature in result.features if feature.value is None}
    assert set(missing) == {f"{name}_{end}" for name in NAMES for end in ("low", "high")}
    assert all("16 leaders" in reason and way_out in reason for reason in missing.values())


def test_408_intervals_are_enough():
    assert None not in values(run(SERIES[:408])).values()


def test_the_limits_drawn_are_those_reported():
    result = run()
    found, columns = values(result), result.tables[0].columns
    crosses, fan = result.figures[0].layers[0], result.figures[2].layers[0]
    assert crosses.x[::6] == pytest.approx(columns["h_low"])
    assert crosses.y[4::6] == pytest.approx(columns["d_high"])
    assert isinstance(fan, Band)
    slopes = [np.diff(edge)[-1] / np.diff(fan.x)[-1] for edge in (fan.low, fan.high)]
    assert slopes == pytest.approx([found["c2_low"], found["c2_high"]])


@given(
    wavelet=st.sampled_from(WAVELETS),
    p=st.just("inf") | st.floats(0.1, 20),
    integration=st.floats(0, 3),
    first_level=st.integers(1, 6),
    last_level=st.just("auto") | st.integers(2, 9),
    q_max=st.sampled_from([5, 20]),
    paced=st.sampled_from([0, 1500]),
)
def test_any_settings_give_values_or_a_sentence(q_max, paced, **settings):
    series = np.insert(SERIES[:3000], 1000, np.full(paced, 0.8))
    try:
        result = run(series, q_min=-q_max, q_max=q_max, **settings)
    except CannotAnalyze as refusal:
        sentences = [str(refusal)]
    else:
        assert None not in [values(result)[name] for name in plugin.columns]
        assert all(np.isfinite(column).all() for column in result.tables[0].columns.values())
        sentences = [feature.reason for feature in result.features if feature.value is None]
    assert all("need" in sentence and "level" in sentence for sentence in sentences)
