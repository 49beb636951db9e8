import datetime
from dataclasses import replace

import numpy as np
import pytest

from hrvstudio.model import Snapshot
from hrvstudio.plugin import CannotAnalyze, Span, SpanKind
from hrvstudio_plugins.af import method, plugin
from hrvstudio_plugins.af.episodes import Ranges
from tests.helpers import make_recording, make_segment, run_plugin, values

# Ten minutes at 60 bpm, five at 120, and five at 60.
STEPS = [1.0] * 600 + [0.5] * 600 + [1.0] * 300


@pytest.fixture
def fast_is_af(monkeypatch):
    """A detector whose answers are known, to check the arithmetic around it."""
    monkeypatch.setattr(method, "af_probability", lambda values_s, progress: np.where(values_s < 0.6, 0.9, 0.1))
    monkeypatch.setattr(method, "af_decisions", lambda values_s, probability, shortest_s: probability > 0.5)


def paroxysm(af_beats=500):
    random = np.random.default_rng(0)
    sinus_s = 0.9 + 0.03 * np.sin(np.arange(700) * 1.3) + random.normal(0, 0.008, 700)
    return np.concatenate((sinus_s, 0.3 + random.gamma(4, 0.08, af_beats), sinus_s))


def edges(result):
    return [(span.start_s, span.end_s) for span in result.spans]


def table(result, name):
    return next(each.columns for each in result.tables if each.name == name)


def rhythm(start_s, end_s, label="AFIB"):
    return Span(SpanKind.RHYTHM, start_s, end_s, label)


def test_proposed_and_confirmed_af_are_told_apart(fast_is_af):
    marks = [rhythm(0, 60), rhythm(100, 200, "AFL"), rhythm(750, 800), rhythm(800, 930)]
    result = run_plugin(plugin, make_segment(STEPS, spans=marks))
    assert list(result.spans) == [rhythm(600, 900)]
    assert values(result) == pytest.approx(
        {
            "burden_pct": 25,
            "episodes": 1,
            "longest_s": 300,
            "time_s": 300,
            "rate_in_bpm": 120,
            "rate_out_bpm": 60,
            "confirmed_burden_pct": 20,
            "confirmed_episodes": 2,
            "confirmed_longest_s": 180,
            "judged_s": 1200,
        }
    )
    assert [column[0] for column in table(result, "episodes").values()] == pytest.approx([600, 900, 300, 120, 0.9, 50])


def test_confirmed_af_is_missing_with_no_rhythm_marked_and_zero_with_only_others(fast_is_af):
    assert values(run_plugin(plugin, make_segment(STEPS)))["confirmed_burden_pct"] is None
    assert values(run_plugin(plugin, make_segment(STEPS, spans=[rhythm(0, 1200, "N")])))["confirmed_burden_pct"] == 0


@pytest.mark.parametrize("kind", [SpanKind.GAP, SpanKind.EXCLUDED])
@pytest.mark.parametrize(("length_s", "expected"), [(10, [(600, 900)]), (100, [(600, 700), (800, 900)])])
def test_only_a_long_break_splits_an_episode_and_no_break_counts_in_the_burden(fast_is_af, kind, length_s, expected):
    result = run_plugin(plugin, make_segment(STEPS, spans=[Span(kind, 700, 700 + length_s)]))
    assert edges(result) == expected
    assert values(result)["burden_pct"] == pytest.approx(100 * (300 - length_s) / (1200 - length_s))
    assert np.isnan(result.trace.values).sum() == 1


def test_time_without_beats_and_stretches_too_short_are_not_judged_and_are_stated(fast_is_af):
    result = run_plugin(plugin, make_segment([*STEPS, 100, *[0.5] * 5]))
    assert values(result)["judged_s"] == 1200
    assert [sentence[:31] for sentence in result.exclusions] == [
        "1 interval left out: longer tha",
        "5 intervals left out: not judge",
    ]


def test_the_hourly_chart_follows_the_clock(fast_is_af):
    recording = make_recording([1.0] * 900 + [0.5] * 3600 + [1.0] * 33300, spans=[rhythm(0, 900)])
    segment = Snapshot.from_recording(replace(recording, start_time=datetime.time(9, 30))).whole()
    proposed, confirmed = run_plugin(plugin, segment).figures[0].layers
    assert proposed.x[:3] == pytest.approx([0, 3600, 7200])
    assert proposed.y[:3] == pytest.approx([50, 25, 0])
    assert confirmed.y[:4] == pytest.approx([50, 50, 0, 0])


def test_an_episode_is_found_whatever_the_labels_and_marked_rhythms():
    plain = make_segment(paroxysm())
    result = run_plugin(plugin, plain)
    assert np.ravel(edges(result)) == pytest.approx(plain.beats.times_s[[700, 1200]], abs=10)
    assert edges(run_plugin(plugin, make_segment(paroxysm(), labels="V", spans=[rhythm(0, 99)]))) == edges(result)
    assert edges(run_plugin(plugin, plain, shortest_s=result.spans[0].duration_s + 7)) == []


@pytest.mark.parametrize(("name", "differing_beats"), [("beats", 6), ("multifractal", 0)])
def test_windows_agree_with_the_whole(name, differing_beats):
    whole = make_segment(paroxysm(1500))
    expected = run_plugin(plugin, whole, method=name)
    parts = [run_plugin(plugin, window, method=name) for window in whole.windows(whole.duration_s / 23)]
    assert expected.spans
    assert sum(values(part)["time_s"] for part in parts) == pytest.approx(
        values(expected)["time_s"], abs=differing_beats + 1e-6
    )
    found = np.concatenate([table(part, "beats")["af"] for part in parts])
    assert np.count_nonzero(found != table(expected, "beats")["af"][: len(found)]) <= differing_beats
    assert (parts[0].lead_in_s, parts[-1].lead_in_s) == pytest.approx((0, 330))


def test_too_few_intervals_are_refused():
    with pytest.raises(CannotAnalyze, match="at least 20 intervals"):
        run_plugin(plugin, make_segment([0.8] * 19))


@pytest.mark.parametrize("seed", range(5))
def test_shared_time_is_the_sum_of_pairwise_overlaps(seed):
    random = np.random.default_rng(seed)
    one, other = (Ranges(*np.sort(random.uniform(0, 100, 20)).reshape(-1, 2).T) for _ in range(2))
    slow = [sum(max(min(b, d) - max(a, c), 0) for a, b in one.pairs()) for c, d in other.pairs()]
    assert one.shared_s(other) == pytest.approx(slow)
