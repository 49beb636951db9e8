"""Segments, gaps and awkward beats."""

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.plugin import Band, CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.pointprocess import method, plugin, tracking
from hrvstudio_plugins.pointprocess.mean import Model, instantaneous_mean
from tests.helpers import make_segment, reference_array, run_plugin, values

SINUS_S = np.diff(reference_array("pointprocess/beats.csv"))


def instantaneous(result):
    return next(table.columns for table in result.tables if table.name == "instantaneous")


def check_sound(result):
    columns = instantaneous(result)
    for name, column in columns.items():
        assert np.isfinite(column).all(), name
        assert (column >= 0).all(), name
    assert (columns["mu_s"] > 0).all()
    assert any("did not converge" in warning for warning in result.warnings) == (not columns["converged"].all())
    for figure in result.figures:
        for layer in figure.layers:
            assert len(layer.x) <= 5100
            assert np.isfinite(layer.high if isinstance(layer, Band) else layer.y).any()


@pytest.mark.parametrize("base", [SINUS_S, np.full(300, 0.8), np.tile([0.5, 1.1], 150), SINUS_S.repeat(4) / 4.5])
@pytest.mark.parametrize("places", [[], [150], [0, 1], [-1]])
@pytest.mark.parametrize("odd_s", [0.01, 1.7, 10, 100])
def test_ectopy_missed_beats_and_pauses_leave_it_finite(base, places, odd_s):
    intervals = base.copy()
    intervals[places] = odd_s
    check_sound(run_plugin(plugin, make_segment(intervals)))


@given(st.integers(0, 2**32), st.floats(0, 0.8), st.sampled_from([1, 9, 14, "auto"]), st.booleans())
def test_any_irregular_rhythm_leaves_it_finite(seed, spread, order, censored):
    intervals = np.ceil(128 * np.random.default_rng(seed).lognormal(-0.5, spread, 200)) / 128
    check_sound(run_plugin(plugin, make_segment(intervals), order=order, censored=censored))


def test_a_pause_is_flagged_and_forgotten_after_a_window():
    result = run_plugin(plugin, make_segment(np.insert(SINUS_S, 100, 10)))
    paused, clean = instantaneous(result), instantaneous(run_plugin(plugin, make_segment(SINUS_S)))
    assert values(result)["not_converged_pct"] > 0
    assert any("did not converge" in warning and "0:01:3" in warning for warning in result.warnings)
    np.testing.assert_allclose(paused["mu_s"][-400:], clean["mu_s"][-400:], atol=1e-6)


def test_it_says_when_the_model_fits_badly():
    intervals = np.random.default_rng(0).wald(0.8, 1000, 1200)
    intervals[470:800:25] *= 2
    result = run_plugin(plugin, make_segment(intervals), order=2)
    assert values(result)["poor_fit_pct"] == pytest.approx(100 / 3)
    assert any("fits badly" in warning and " 0:06:0" in warning for warning in result.warnings)


def test_constant_intervals_give_their_mean_and_a_reason_for_no_ks():
    result = run_plugin(plugin, make_segment(np.full(200, 0.8)))
    assert values(result)["mu_ms"] == pytest.approx(800)
    assert values(result)["sigma_ms"] < 0.01
    assert {item.name: item.reason for item in result.features}["ks"] == "intervals are constant"


@pytest.mark.parametrize("beats", [0, 1, 2, 11])
def test_too_few_beats_are_refused_with_what_is_needed(beats):
    with pytest.raises(CannotAnalyze, match="window of 60 s"):
        run_plugin(plugin, make_segment(times_s=0.8 * np.arange(beats)))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"window_s": 10}, "lower the order"),
        ({"window_s": 5, "order": "auto"}, "lengthen the window"),
        ({"hf_from_hz": 0.5}, "band edges"),
    ],
)
def test_settings_that_cannot_work_are_explained(parameters, message):
    with pytest.raises(CannotAnalyze, match=message):
        run_plugin(plugin, make_segment(SINUS_S), **parameters)


def test_an_excluded_second_half_gives_the_first_halfs_values():
    noisy = np.concatenate([SINUS_S, np.random.default_rng(0).uniform(0.2, 2, 300)])
    result = run_plugin(plugin, make_segment(noisy, spans=[Span(SpanKind.EXCLUDED, SINUS_S.sum() + 0.01, 900)]))
    assert values(result) == pytest.approx(values(run_plugin(plugin, make_segment(SINUS_S))))
    assert "300 intervals left out: in an excluded span" in result.exclusions


@pytest.mark.parametrize("kind", [SpanKind.GAP, SpanKind.EXCLUDED])
def test_it_restarts_a_window_after_a_break(kind):
    beats_s = np.cumsum([0, *SINUS_S])
    result = run_plugin(plugin, make_segment(times_s=[*beats_s, *(beats_s + 320)], spans=[Span(kind, 300, 319)]))
    first, second = np.split(np.array([instantaneous(result)[name] for name in ("time_s", "mu_s")]), 2, axis=1)
    np.testing.assert_allclose(second, first + np.array([[320], [0]]), rtol=0, atol=1e-6)
    assert np.isnan(result.figures[1].layers[0].y).sum() == 1


def test_a_segment_reads_a_window_before_its_start():
    result = run_plugin(plugin, make_segment(SINUS_S, start_s=100, end_s=130))
    part, whole = instantaneous(result), instantaneous(run_plugin(plugin, make_segment(SINUS_S)))
    assert (result.lead_in_s, part["time_s"][0], result.exclusions) == (60, 100, ())
    np.testing.assert_allclose(part["mu_s"], whole["mu_s"][np.isin(whole["time_s"], part["time_s"])], atol=1e-6)


def test_the_step_and_the_chunks_do_not_change_the_values(monkeypatch):
    segment, calls = make_segment(SINUS_S), []
    coarse = run_plugin(plugin, segment)
    monkeypatch.setattr(tracking, "_CHUNK_WORK", 1e5)
    (fine,) = instantaneous_mean(segment, 0.005, calls.append)
    np.testing.assert_array_equal(fine.times_s[::50], instantaneous(coarse)["time_s"])
    np.testing.assert_allclose(fine.mu_s[::50], instantaneous(coarse)["mu_s"], atol=1e-6)
    assert len(calls) > 250
    assert calls == sorted(calls)


def test_the_mean_alone_serves_two_minutes_with_a_short_window():
    (series,) = instantaneous_mean(make_segment(SINUS_S[:140]), 0.25, lambda _: None, Model(order=4, window_s=30))
    assert series.times_s[0] == 30
    assert series.converged.all()


def test_too_many_steps_raise_the_step_and_say_so(monkeypatch):
    monkeypatch.setattr(method, "_MOST_STEPS", 500)
    result = run_plugin(plugin, make_segment(SINUS_S))
    assert (np.diff(instantaneous(result)["time_s"]) == 0.5).all()
    assert "raised to 0.5 s" in result.warnings[0]


def test_a_real_record_full_of_ectopy_is_finite_and_warned_of(data):
    notes = wfdb.rdann(str(data / "mitdb" / "203"), "atr")
    beats = np.isin(notes.symbol, list("NVaFQ"))
    result = run_plugin(plugin, make_segment(times_s=notes.sample[beats] / 360, labels=np.array(notes.symbol)[beats]))
    check_sound(result)
    assert any("not normal" in warning for warning in result.warnings)
