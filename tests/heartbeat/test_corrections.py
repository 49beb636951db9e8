from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.analysis.discovery import discover
from hrvstudio.analysis.outcome import Task
from hrvstudio.api import run_plan
from hrvstudio.heartbeat import corrections
from hrvstudio.heartbeat.corrections import propose_corrections
from hrvstudio.model import Beats, Edit, Recording, Snapshot, Span, SpanKind
from hrvstudio.plugin import Feature, Plugin, Result
from tests.heartbeat.test_artefacts import sinus
from tests.helpers import make_channel, make_segment


def corrected(snapshot):
    edit = Edit.from_edits("all", [finding.accept for finding in propose_corrections(snapshot)])
    beats = snapshot.beats.replace(edit.removed_beats, edit.added_beats)
    return replace(snapshot, beats=beats, spans=snapshot.spans.replace((), edit.added_spans))


def spoilt(**parts):
    """A missed beat near 40 s, an extra one near 80 s and an ectopic one near 160 s."""
    return make_segment(np.insert(sinus(), [50, 100, 100, 200, 200], [1.6, 0.3, 0.5, 0.55, 1.05]), **parts)


def test_accepting_all_restores_the_beats_and_moves_none():
    true_s = np.cumsum(sinus())
    true_s[200] -= 0.25
    times_s = np.sort([*np.delete(true_s, [50, 80, 81, 82]), true_s[120] + 0.3])
    after = corrected(make_segment(times_s=times_s).snapshot)
    assert after.beats.times_s == pytest.approx(true_s, abs=0.05)
    assert list(after.beats.times_s[after.beats.labels == "Q"]) == [true_s[200]]
    assert not propose_corrections(after)


def test_a_60_s_gap_stays_a_gap():
    intervals_s = np.insert(sinus(), 100, 60)
    start_s = intervals_s[:100].sum()
    assert not propose_corrections(
        make_segment(intervals_s, spans=[Span(SpanKind.GAP, start_s + 1, start_s + 59)]).snapshot
    )


@pytest.mark.parametrize(("at", "holes_s"), [(100, [60]), (0, [10, 10]), (100, [10, 10]), (300, [10, 10])])
def test_a_hole_that_nobody_marked_is_excluded_and_never_filled(at, holes_s):
    before = make_segment(np.insert(sinus(), at, holes_s)).snapshot
    after = corrected(before)
    assert after.beats == before.beats
    assert after.whole().intervals().values_s == pytest.approx(sinus())


@pytest.mark.parametrize(
    ("kind", "label", "count"),
    [(SpanKind.RHYTHM, "AFIB", 1), (SpanKind.RHYTHM, "AFL", 1), (SpanKind.EXCLUDED, "", 1), (SpanKind.RHYTHM, "N", 3)],
)
def test_nothing_is_proposed_in_af_flutter_or_excluded_spans(kind, label, count):
    assert len(propose_corrections(spoilt(spans=[Span(kind, 30, 100, label)]).snapshot)) == count


def test_a_labelled_beat_and_its_pause_are_left_alone():
    labels = np.full(303, "N")
    labels[101] = "V"
    assert not propose_corrections(make_segment(np.insert(sinus(), 100, [0.4, 1.6]), labels=labels).snapshot)


@given(st.lists(st.sampled_from([1, 1, 1, 1, 1, 1, 0.001, 0.3, 0.5, 0.7, 1.3, 2, 3, 70]), max_size=150), st.randoms())
def test_any_series_gives_edits_that_apply_in_any_order_and_undo(shares, random):
    labels = random.choices("NV", (20, 1), k=len(shares) + 1)
    before = make_segment(sinus(len(shares)) * shares, labels=labels).snapshot
    edits = [finding.accept for finding in propose_corrections(before)]
    beats = before.beats
    for edit in random.sample(edits, len(edits)):
        beats = beats.replace(edit.removed_beats, edit.added_beats)
    assert beats == corrected(before).beats
    assert beats[beats.labels == "V"] == before.beats[before.beats.labels == "V"]
    undo = Edit.from_edits("all", edits).inverse()
    assert beats.replace(undo.removed_beats, undo.added_beats) == before.beats


def mean_plugin(name="mean"):
    def run(segment, parameters, progress):
        return Result([Feature("mean_s", segment.with_lead_in(1).intervals().values_s.mean())])

    return Plugin(name=name, title="Mean", run=run)


def suspects(plugin, segment, **parameters):
    outcome = Task(plugin, segment, plugin.resolve(parameters)).run()
    assert not outcome.error
    return [warning for warning in outcome.warnings if "suspect" in warning]


def test_an_analysis_warns_with_the_count_in_its_segment_until_they_are_corrected():
    (warning,) = suspects(mean_plugin(), spoilt())
    assert warning.startswith("3 suspect intervals") and "--correct" in warning
    assert suspects(mean_plugin(), spoilt(start_s=100))[0].startswith("1 suspect interval ")
    assert not suspects(mean_plugin(), spoilt(start_s=170))
    assert not suspects(mean_plugin(), corrected(spoilt().snapshot).whole())


def test_labelled_beats_an_af_detector_and_an_analysis_of_channels_get_no_warning():
    labelled = Snapshot.from_recording(replace(spoilt().snapshot.recording, labelled=True))
    assert not suspects(mean_plugin(), labelled.whole())
    assert not suspects(replace(mean_plugin(), takes_raw_intervals=True), spoilt())
    segment = spoilt(channels=[make_channel("CS", np.random.default_rng(0).normal(size=3000), 10.0)])
    recurrence = discover().plugins["recurrence"]
    assert not suspects(recurrence, segment, source="channels", states=100, networks=1)
    assert suspects(recurrence, segment, source="intervals", states=100, networks=1)


def test_a_snapshot_is_searched_once_for_all_windows_and_threads(monkeypatch):
    searched, find = [], corrections.find_artefacts
    monkeypatch.setattr(corrections, "find_artefacts", lambda *given: searched.append(given) or find(*given))
    outcomes = list(run_plan([(mean_plugin(), {})], spoilt().windows(5), threads=4))
    assert len(searched) == 1 and sum(len(outcome.warnings) for outcome in outcomes) == 3


def test_a_search_of_a_day_reports_its_progress_along_the_way():
    times_s = np.delete(0.8 * np.arange(100_000), [30_000, 70_000])
    snapshot, fractions = Snapshot.from_recording(Recording("day", "test", 80_000, Beats(times_s))), []
    assert len(propose_corrections(snapshot, fractions.append)) == 2
    assert 0 <= np.diff([0, *fractions, 1]).min() <= np.diff([0, *fractions, 1]).max() < 0.2
