from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.heartbeat.agreement import compare, disagreements, match_beats
from hrvstudio.model import Edit, Snapshot, Span, SpanKind
from tests.helpers import make_recording

times = st.sets(st.integers(0, 300), max_size=30).map(lambda ticks: np.array(sorted(ticks)) / 64)


def snapshot(times_s=(), labels="N", spans=(), labelled=True):
    recording = make_recording(times_s=times_s, labels=labels, spans=spans)
    return Snapshot.from_recording(replace(recording, labelled=labelled, duration_s=100.0))


def rhythm(*parts):
    return Span(SpanKind.RHYTHM, *parts)


@st.composite
def snapshots(draw):
    times_s, edges = draw(times), sorted(draw(st.sets(st.integers(0, 20), max_size=8)))
    spans = [rhythm(*pair, label) for pair in pairwise(edges) if (label := draw(st.sampled_from(["", "N", "AFIB"])))]
    return snapshot(times_s, [draw(st.sampled_from("NLVA")) for _ in times_s], spans)


def accepted(here, there):
    edit = Edit.from_edits("", [finding.accept for finding in disagreements(here, there, lambda share: None)])
    beats = here.beats.replace(edit.removed_beats, edit.added_beats)
    return replace(here, beats=beats, spans=here.spans.replace(edit.removed_spans, edit.added_spans))


@given(times, times)
def test_matching_equals_taking_the_closest_pair_again_and_again(here_s, there_s):
    pairs = []
    for distance_s, i, j in sorted((abs(a - b), i, j) for i, a in enumerate(here_s) for j, b in enumerate(there_s)):
        if distance_s <= 0.15 and all(i != one and j != other for one, other in pairs):
            pairs.append((i, j))
    assert list(zip(*match_beats(here_s, there_s), strict=True)) == sorted(pairs)


@given(snapshots(), snapshots())
def test_accepting_everything_leaves_nothing_unmatched_and_no_other_rhythm(here, there):
    after = accepted(here, there)
    agreement = compare(after, there)
    assert not (len(agreement.only_here) or len(agreement.only_there) or len(agreement.other_class))
    assert not agreement.rhythm_differences
    assert (after.spans.starts_s[1:] >= after.spans.ends_s[:-1]).all()


def test_figures_equal_those_counted_out():
    noise = Span(SpanKind.EXCLUDED, 8.5, 9.5)
    here = snapshot([1, 2, 3, 4, 5, 6], list("NNVVNN"), [rhythm(0, 100, "N"), noise])
    there = snapshot([1.15, 2.01, 3.01, 4.01, 5.151, 9], list("LNVNNN"), [rhythm(0, 30, "N"), rhythm(30, 40, "AFIB")])
    figures = list(compare(here, there).figures().values())
    assert figures == pytest.approx([4, 2, 1, 1, 80, 400 / 6, 10, 75, 0.5, 75])


def test_a_detectors_labels_are_not_taken_for_opinions():
    here, there = snapshot([1, 2], list("NV")), snapshot([1, 2], labelled=False)
    assert disagreements(here, there, lambda share: None) == []
    assert compare(here, there).figures()["Same class (%)"] is None


def test_an_earlier_onset_lengthens_the_episode_and_makes_no_second_one():
    here = snapshot(spans=[rhythm(0, 50, "N"), rhythm(50, 100, "AFIB")])
    there = snapshot(spans=[rhythm(0, 40, "N"), rhythm(40, 100, "AFIB")])
    assert accepted(here, there).spans == there.spans
