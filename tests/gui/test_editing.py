import pytest
from PySide6.QtCore import QPointF

from hrvstudio.model import Span, SpanKind
from hrvstudio.review import edits, open_review
from tests.gui.user import CTRL, RIGHT


def spans_of(user, kind):
    return [(round(span.start_s, -1), round(span.end_s, -1), span.label) for span in user.review.spans.of_kind(kind)]


@pytest.mark.parametrize(("key", "label"), [("S", "S"), ("V", "V"), ("F", "F"), ("P", "/"), ("Q", "Q")])
def test_a_key_labels_the_beat_and_it_is_saved_at_once(user, rr_file, key, label):
    user.open(rr_file)
    user.press("Right", "Right", "Right", "Left", key)
    assert list(open_review(rr_file).beats.labels[:3]) == ["N", label, "N"]
    user.press("N")
    assert set(open_review(rr_file).beats.labels) == {"N"}


def test_the_same_beat_is_meant_through_inserts_undo_and_redo(user, ecg_file):
    user.open(ecg_file)
    strip, times_s = user.page.strip, user.review.beats.times_s
    user.double_click(strip, user.at(strip, times_s[1] + 0.4))
    user.click(strip, user.at(strip, times_s[3] + 0.4))
    user.press("I")
    user.click(user.page.tachogram, user.page.tachogram.position_of(300))
    late_s = user.workspace.selection.beat_s
    user.press("V", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert len(user.review.beats) == len(times_s)
    user.press("Ctrl+Shift+Z", "Ctrl+Y", "Ctrl+Y")
    beats = user.review.beats
    assert len(beats) == len(times_s) + 2 and list(beats.times_s[beats.labels == "V"]) == [late_s]
    assert strip.range_s[0] < late_s < strip.range_s[1]


def test_comma_and_period_move_a_beat_by_a_sample(user, ecg_file):
    user.open(ecg_file)
    first_s = user.review.beats.times_s[0]
    user.press("Right", ".", ".", ".", ",")
    assert user.review.beats.times_s[0] == pytest.approx(first_s + 2 / 250) == user.workspace.selection.beat_s


def test_shift_and_an_arrow_skip_normal_beats(user, rr_file):
    user.open(rr_file)
    times_s = user.review.beats.times_s[[100, 900]]
    user.workspace.edit(lambda snapshot: edits.relabel_beats(snapshot, times_s, "V"))
    user.press("Shift+Right", "Shift+Right", "Shift+Right")
    assert user.workspace.selection.beat_s == times_s[1]
    user.press("Shift+Left")
    assert user.workspace.selection.beat_s == times_s[0]


def test_the_beats_of_a_range_are_labelled_in_one_step(user, rr_file):
    user.open(rr_file)
    user.select(100, 180)
    user.press("B")
    user.menu("Beats", "Other labels", "Left bundle")
    assert (user.review.beats.labels == "L").sum() == pytest.approx(100, abs=4) and user.review.edit_count == 1


def test_a_second_beat_at_one_time_is_refused_with_a_reason(user, rr_file):
    user.open(rr_file)
    user.press("Right", "Right", "I")
    assert "already a beat" in user.banner and user.review.edit_count == 0


def test_a_rhythm_takes_its_time_from_the_one_under_it(user, rr_file):
    user.open(rr_file)
    user.press("Ctrl+A", "Shift+N", "Esc")
    user.select(300, 500)
    user.press("Shift+A")
    user.select(700, 800)
    user.press("Shift+F")
    assert spans_of(user, SpanKind.RHYTHM) == [
        (0, 300, "N"), (300, 500, "AFIB"), (500, 700, "N"), (700, 800, "AFL"), (800, 1200, "N"),
    ]  # fmt: skip


def test_only_the_highlighted_of_two_overlapping_spans_is_deleted(user, rr_file):
    user.open(rr_file)
    for start_s, end_s in ((100, 600), (300, 400)):
        user.select(start_s, end_s)
        user.press("X")
    tachogram = user.page.tachogram
    on_both = user.at(tachogram, 350, tachogram.row(1).center().y())
    user.click(tachogram, on_both)
    assert user.workspace.selection.spans[0].duration_s == pytest.approx(100, abs=3)
    user.click(tachogram, on_both)
    user.press("Backspace")
    assert spans_of(user, SpanKind.EXCLUDED) == [(300, 400, "noise")]


def test_a_segment_is_named_resized_and_renamed(user, rr_file):
    user.open(rr_file)
    tachogram = user.page.tachogram
    user.select(200, 500)
    user.click(tachogram, user.at(tachogram, 300), RIGHT)
    user.menu("Make a segment")
    user.answer("<b>rest</b>")
    start_s, end_s = user.workspace.selection.ranges_s[0]
    user.select(end_s, 700)
    assert spans_of(user, SpanKind.SEGMENT) == [(200, 700, "<b>rest</b>")]
    assert user.review.spans[0].start_s == start_s
    user.press("F2")
    user.answer("supine")
    assert spans_of(user, SpanKind.SEGMENT) == [(200, 700, "supine")]


def test_a_segment_needs_a_name(user, rr_file):
    user.open(rr_file)
    user.select(200, 500)
    user.press("G")
    user.answer(" ")
    assert "needs a name" in user.banner and not len(user.review.spans)


def test_ctrl_click_selects_several_beats(user, ecg_file):
    user.open(ecg_file)
    strip, times_s = user.page.strip, user.review.beats.times_s
    for time_s in times_s[[1, 3, 5, 3]]:
        user.click(strip, user.at(strip, time_s) + QPointF(3, 0), modifiers=CTRL)
    assert list(user.workspace.selection.beat_times_s) == list(times_s[[1, 5]])


def test_an_edit_that_cannot_be_saved_is_not_shown_as_done(user, rr_file):
    user.open(rr_file)
    other = open_review(rr_file)
    other.apply(edits.add_span(other.snapshot, Span(SpanKind.SEGMENT, 0, 10, "theirs")))
    user.press("Right", "V")
    assert "another window" in user.banner and user.review.beats.labels[0] == "N"
    assert [span.label for span in open_review(rr_file).spans] == ["theirs"]
