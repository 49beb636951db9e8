import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.multifractal import plugin
from hrvstudio_plugins.multifractal.leaders import least_length, wavelet_leaders
from hrvstudio_plugins.multifractal.spectrum import leader_spectrum
from tests.helpers import make_segment, reference_array, reference_rows, run_plugin, values
from tests.plugins.multifractal.definition import slow_leaders

SERIES = reference_array("series.csv")
WAVELETS = next(parameter.choices for parameter in plugin.parameters if parameter.name == "wavelet")


@pytest.mark.parametrize("row", reference_rows("multifractal.csv"))
def test_meets_the_reference(row):
    series = SERIES[: int(row["samples"])]
    settings = {name: row[name] for name in ("wavelet", "p", "integration")}
    result = run_plugin(plugin, make_segment(series), first_level=row["j1"], **settings)
    for name in ("width", "c1", "c2", "c3"):
        assert values(result)[name] == pytest.approx(float(row[name]), abs=1e-5)
    (table,) = result.tables
    assert (table.name, list(table.columns["q"])) == ("spectrum", list(range(-5, 6)))
    assert table.columns["h"] == pytest.approx([float(row[f"h_q{q}"]) for q in range(-5, 6)], abs=1e-5)
    assert table.columns["d"] == pytest.approx([float(row[f"D_q{q}"]) for q in range(-5, 6)], abs=1e-5)
    assert values(result)["last_level"] == int(row["j2"])
    assert len(wavelet_leaders(series, row["wavelet"]).at(int(row["j2"]))) == int(row["leaders_at_j2"])


@given(st.sampled_from(WAVELETS), st.integers(0, 700), st.sampled_from([math.inf, 0.5, 1, 2, 3.3]), st.floats(0, 2))
def test_leaders_equal_their_definition(wavelet, length, p, integration):
    series = np.random.default_rng(length).normal(size=length)
    leaders, expected = wavelet_leaders(series, wavelet, p, integration), slow_leaders(series, wavelet, p, integration)
    assert leaders.levels == len(expected)
    for level, wanted in enumerate(expected, 1):
        np.testing.assert_allclose(leaders.at(level), wanted, rtol=1e-6)


@given(st.sampled_from(WAVELETS), st.integers(1, 5))
def test_least_length_is_the_least(wavelet, level):
    length = least_length(wavelet, level, 6)
    assert wavelet_leaders(SERIES[:length], wavelet).last_level(1, 6) == level
    assert wavelet_leaders(SERIES[: length - 1], wavelet).last_level(1, 6) == level - 1


def test_c4_is_the_slope_of_the_fourth_cumulant():
    logs = [np.log(level) for level in slow_leaders(SERIES, "bior1.5", math.inf, 0)[1:7]]
    fourth = [np.mean((level - level.mean()) ** 4) - 3 * level.var() ** 2 for level in logs]
    found = values(run_plugin(plugin, make_segment(SERIES), first_level=2, last_level=7))
    assert found["c4"] == pytest.approx(np.polyfit(range(6), fourth, 1)[0] / math.log(2), abs=1e-7)


@pytest.mark.parametrize("p", [math.inf, 2])
def test_brownian_motion_has_c1_of_a_half_and_no_c2(p):
    walk = np.cumsum(np.random.default_rng(1).normal(size=2**17))
    c1, c2, *_ = leader_spectrum(wavelet_leaders(walk, "db3", p), first_level=5, last_level=10).cumulants
    assert (c1, c2) == (pytest.approx(0.5, abs=0.04), pytest.approx(0, abs=0.015))


def test_the_unit_of_the_series_does_not_matter_even_at_extreme_q():
    one, other = (leader_spectrum(wavelet_leaders(SERIES * gain), [-20, 0, 20]) for gain in (1, 1e30))
    assert other.h == pytest.approx(one.h)
    assert other.d == pytest.approx(one.d)


def test_the_q_range_keeps_its_ends_and_zero():
    result = run_plugin(plugin, make_segment(SERIES[:600]), q_min=-2.5, q_max=3, q_step=2)
    assert list(result.tables[0].columns["q"]) == [-2.5, -2, 0, 2, 3]


def test_an_excluded_half_gives_the_values_of_the_other():
    series = np.concatenate((SERIES[:400], np.random.default_rng(0).uniform(0.3, 2, 300)))
    noise = Span(SpanKind.EXCLUDED, np.cumsum(series)[399], series.sum())
    result = run_plugin(plugin, make_segment(series, spans=[noise]))
    assert values(result) == values(run_plugin(plugin, make_segment(SERIES[:400])))
    assert result.exclusions == ("300 intervals left out: in an excluded span",)


def test_ectopic_intervals_count_only_when_asked_for():
    segment = make_segment(SERIES[:599], labels=list("NNNNNNNNVN" * 60))
    assert any("joined across" in warning for warning in run_plugin(plugin, segment).warnings)
    everything = run_plugin(plugin, segment, intervals="all")
    assert values(everything) == values(run_plugin(plugin, make_segment(SERIES[:599])))


def test_two_levels_are_called_noisy():
    assert "noisy" in run_plugin(plugin, make_segment(SERIES[:400])).warnings[0]
    assert not run_plugin(plugin, make_segment(SERIES[:600])).warnings


def test_a_spectrum_that_is_no_arch_is_called_so():
    rng = np.random.default_rng(0)
    noise, drift = rng.normal(0, 0.002, 8000), np.cumsum(rng.normal(0, 0.01, 8000))
    # Fine scales are alike throughout, coarse ones are not: the reverse of a cascade.
    series = 2 + noise + np.convolve(drift, np.hanning(99) / 49, "same") * np.linspace(0, 1, 8000) ** 4
    result = run_plugin(plugin, make_segment(series), last_level=7)
    assert result.tables[0].columns["d"].max() > 1.05
    assert "folds back" in result.warnings[0]


def test_p_leaders_of_white_noise_ask_for_integration():
    segment = make_segment(np.random.default_rng(0).normal(0.8, 0.05, 4000))
    assert "too rough" in run_plugin(plugin, segment, p=2).warnings[0]
    assert not run_plugin(plugin, segment, p=2, integration=1).warnings


def test_a_paced_stretch_is_left_out_and_stated():
    result = run_plugin(plugin, make_segment(np.concatenate((SERIES[:600], np.full(600, 0.8)))))
    assert None not in values(result).values()
    assert "leaders left out" in result.exclusions[0]


@pytest.mark.parametrize(
    ("series", "settings", "message"),
    [
        *((SERIES[:count], {}, f"at least 248 NN intervals .* got {count}") for count in (0, 1, 10, 247)),
        (np.full(5000, 0.8), {"wavelet": "sym4", "integration": 3}, "varies too little"),
        (SERIES[:600], {"last_level": 8}, "levels 3 to 8"),
        (SERIES[:600], {"last_level": 3}, "last level above the first"),
        (SERIES[:600], {"q_min": 0, "q_max": 0}, "range of q"),
    ],
)
def test_says_why_it_cannot_run(series, settings, message):
    with pytest.raises(CannotAnalyze, match=message):
        run_plugin(plugin, make_segment(series), **settings)


def test_the_lines_drawn_have_the_slopes_reported():
    result = run_plugin(plugin, make_segment(SERIES), p=1, integration=1, last_level=8)
    lines = [*result.figures[1].layers[1::2], result.figures[2].layers[1]]
    slopes = [np.polyfit(line.x, line.y, 1)[0] for line in lines]
    assert slopes == pytest.approx([*result.tables[0].columns["h"][::5], values(result)["c2"]])
    assert tuple(values(result)) == plugin.columns
