import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from hrvstudio.errors import ReviewError
from hrvstudio.model import Span, SpanKind
from hrvstudio.review import Review, edits, open_review
from tests.helpers import make_recording
from tests.review.strategies import carry_out, wishes


@given(wishes)
def test_any_edits_replay_from_the_file_and_undo_to_the_original(wishes):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "night.txt"
        path.write_text("800\n810\n790\n805\n" * 10)
        review = open_review(path)
        for wish in wishes:
            carry_out(review, *wish)
            rhythms = review.spans.of_kind(SpanKind.RHYTHM)
            assert (rhythms.starts_s[1:] >= rhythms.ends_s[:-1]).all()
        again = open_review(path)
        assert (again.beats, again.spans, again.edit_count) == (review.beats, review.spans, review.edit_count)
        while again.next_undo:
            again.undo()
        assert (again.beats, again.spans) == (review.recording.beats, review.recording.spans)
        for _ in range(review.edit_count):
            again.redo()
        assert (again.beats, again.spans) == (review.beats, review.spans)


def test_the_history_keeps_who_did_what_and_undoing_too(rr_file):
    review = open_review(rr_file)
    review.author = "Zoë"
    review.apply(edits.add_beat(review.snapshot, 0.4, "V"))
    review.undo()
    steps = [(step.action, step.author, step.edit.description) for step in open_review(rr_file).history]
    assert steps == [("edit", "Zoë", "Add V beat at 0:00:00.40"), ("undo", "Zoë", "Add V beat at 0:00:00.40")]


def test_an_edit_that_changes_nothing_is_no_step(rr_file):
    review = open_review(rr_file)
    review.apply(edits.relabel_beats(review.snapshot, [0.0], "N"))
    assert not review.history and not review.path.exists()


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda snapshot: edits.add_beat(snapshot, 1.004), "already a beat"),
        (lambda snapshot: edits.add_beat(snapshot, 99.0), "outside the recording"),
        (lambda snapshot: edits.move_beat(snapshot, 1.0, 4.0), "nothing was recorded"),
        (lambda snapshot: edits.delete_beats(snapshot, [1.5]), "no longer there"),
        (lambda snapshot: edits.delete_spans(list(snapshot.spans)), "gap"),
    ],
)
def test_an_edit_that_makes_no_sense_says_why(build, cause):
    review = Review(make_recording(times_s=[0, 1, 2, 9], spans=[Span(SpanKind.GAP, 2, 9)]))
    with pytest.raises(ReviewError, match=cause):
        build(review.snapshot)


@pytest.mark.parametrize(
    ("build", "differs"),
    [
        (lambda snapshot: edits.relabel_beats(snapshot, [15.0], "V"), True),
        (lambda snapshot: edits.move_beat(snapshot, 10.0, 9.9), True),
        (lambda snapshot: edits.relabel_beats(snapshot, [9.0, 21.0], "V"), False),
        (lambda snapshot: edits.add_span(snapshot, Span(SpanKind.EXCLUDED, 19, 25)), True),
        (lambda snapshot: edits.add_span(snapshot, Span(SpanKind.SEGMENT, 12, 14, "rest")), False),
    ],
)
def test_a_segment_differs_only_after_an_edit_that_an_analysis_would_see(build, differs):
    review = Review(make_recording(np.ones(30)))
    segment = review.segment(10.5, 20.5)
    review.apply(build(review.snapshot))
    assert review.differs_from(segment) == differs
