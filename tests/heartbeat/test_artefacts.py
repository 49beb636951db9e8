import numpy as np
import pytest

from hrvstudio.heartbeat import artefacts
from hrvstudio.heartbeat.artefacts import Kind, find_artefacts
from tests.helpers import make_segment


def sinus(count=300, mean_s=0.8, seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.01, count)
    return mean_s * (1 + 0.03 * np.sin(np.arange(count) * 1.3) + noise)


def found(intervals_s, **parts):
    return [(each.kind, each.beat, each.beats) for each in find_artefacts(make_segment(intervals_s, **parts).snapshot)]


@pytest.mark.parametrize("mean_s", [1.3, 0.8, 0.35, 0.19])
@pytest.mark.parametrize("at", [0, 150, 300])
@pytest.mark.parametrize(
    ("shares", "expected"),
    [
        ([], []),
        ([2], [(Kind.MISSED, 1, 1)]),
        ([4], [(Kind.MISSED, 1, 3)]),
        ([2, 2], [(Kind.MISSED, 1, 1), (Kind.MISSED, 2, 1)]),
        ([2, 1, 2], [(Kind.MISSED, 1, 1), (Kind.MISSED, 3, 1)]),
        ([0.3, 0.7], [(Kind.EXTRA, 1, 1)]),
        ([0.88, 0.12], [(Kind.EXTRA, 1, 1)]),
        ([0.3, 0.3, 0.4], [(Kind.EXTRA, 1, 2)]),
        ([0.7, 1.3], [(Kind.ECTOPIC, 1, 1)]),
        ([1.3, 0.7], [(Kind.ECTOPIC, 1, 1)]),
        ([0.65, 0.65, 1.7], [(Kind.SHORT, 1, 1), (Kind.SHORT, 2, 1)]),
        ([1.5], [(Kind.LONG, 1, 1)]),
        ([12.5, 12.5], [(Kind.HOLE, 1, 1), (Kind.HOLE, 2, 1)]),
    ],
)
def test_each_kind_is_told_at_any_rate_and_at_the_ends_as_in_the_middle(mean_s, at, shares, expected):
    intervals_s = np.insert(sinus(mean_s=mean_s), at, np.array(shares) * mean_s)
    assert found(intervals_s) == [(kind, at + beat, count) for kind, beat, count in expected]


def test_a_long_run_of_bigeminy_is_ectopic_beats_and_its_pauses_are_not_filled():
    intervals_s = sinus(500)
    intervals_s[100:400] *= np.tile([0.65, 1.35], 150)
    assert found(intervals_s) == [(Kind.ECTOPIC, beat, 1) for beat in range(101, 400, 2)]


def test_deep_breathing_a_change_of_rate_and_a_coarse_clock_are_no_artefacts():
    assert not found(1 + 0.2 * np.sin(np.arange(600) * 2 * np.pi / 10))
    assert not found(np.concatenate((sinus(), np.linspace(0.8, 0.5, 12), sinus(mean_s=0.5))))
    assert not found(np.diff(np.round(np.arange(900) * 0.6013 * 128) / 128))


@pytest.mark.parametrize("count", [0, 1, 2, 5, 11, 200])
def test_few_or_constant_intervals_have_none(count):
    assert not found(np.full(count, 0.8))


def test_chunks_change_nothing(monkeypatch):
    intervals_s = sinus(5000) * np.random.default_rng(1).choice([1, 2, 0.5, 0.7], 5000, p=[0.91, 0.03, 0.03, 0.03])
    whole = found(intervals_s)
    monkeypatch.setattr(artefacts, "_CHUNK", 100)
    assert found(intervals_s) == whole and len(whole) > 300


def test_running_quantiles_are_those_of_centred_windows():
    values = np.random.default_rng(2).random(400)
    for width, step in ((11, 1), (91, 10)):
        quantiles = artefacts._running_quantiles(values, width, (0.5,), step)[0]
        centres = range(width // 2, 400 - width // 2, step)
        slow = [np.median(values[centre - width // 2 : centre + width // 2 + 1]) for centre in centres]
        assert quantiles[centres] == pytest.approx(slow)
