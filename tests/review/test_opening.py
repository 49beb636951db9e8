import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from hrvstudio.errors import ReviewError
from hrvstudio.formats import ReadOptions
from hrvstudio.model import Span, SpanKind
from hrvstudio.review import UnusableReview, edits, open_review


def label_first(review, label="V"):
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[:1], label))
    return review


def test_the_review_is_one_file_beside_a_recording_that_is_never_written(rr_file):
    before = rr_file.read_bytes()
    label_first(open_review(rr_file))
    assert sorted(path.name for path in rr_file.parent.iterdir()) == ["night.txt", "night.txt.hrvreview"]
    assert rr_file.read_bytes() == before


def test_a_review_of_the_first_format_opens_whole(tmp_path):
    shutil.copytree(Path(__file__).parent / "samples", tmp_path, dirs_exist_ok=True)
    review = open_review(tmp_path / "format-1.txt")
    assert list(review.beats.times_s.round(3)) == [0.0, 0.4, 0.8, 1.65, 3.205]
    assert "".join(review.beats.labels) == "NVNNS"
    assert list(review.spans) == [
        Span(SpanKind.SEGMENT, 0.0, 2.0, "repos été"),
        Span(SpanKind.RHYTHM, 1.0, 3.0, "AFIB"),
    ]
    assert review.setting("sample") == {"kept": [1, 2]} and review.history[0].author == "sample"
    regrouping = review.next_undo.regrouping
    assert [list(group) for group in regrouping.groups_s] == [[0.0, 0.8], [0.4]] and not regrouping.withdrawn
    review.redo()
    assert review.spans[-1] == Span(SpanKind.EXCLUDED, 2.5, 3.0, "noise")


def test_a_read_only_folder_sends_the_review_to_the_users_own(rr_file, user_folder):
    label_first(open_review(rr_file))
    shared = rr_file.with_name("night.txt.hrvreview").read_bytes()
    rr_file.parent.chmod(0o555)
    review = label_first(open_review(rr_file), "S")
    assert review.is_kept_apart and review.path.is_relative_to(user_folder)
    assert rr_file.with_name("night.txt.hrvreview").read_bytes() == shared
    again = open_review(rr_file)
    assert again.edit_count == 2 and "your own copy" in again.notices[0]
    rr_file.parent.chmod(0o755)


def test_a_changed_recording_is_refused_and_its_review_kept(rr_file):
    path = label_first(open_review(rr_file)).path
    saved = path.read_bytes()
    rr_file.write_text("900\n" * 30)
    with pytest.raises(UnusableReview, match="has changed since it was reviewed"):
        open_review(rr_file)
    assert path.read_bytes() == saved


def test_new_line_ends_are_no_change(rr_file):
    label_first(open_review(rr_file))
    rr_file.write_bytes(rr_file.read_text().replace("\n", "\r\n").encode())
    assert open_review(rr_file).edit_count == 1


def test_a_review_from_a_newer_version_is_left_alone(rr_file):
    path = label_first(open_review(rr_file)).path
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")
    saved = path.read_bytes()
    with pytest.raises(UnusableReview, match="newer HRV Studio"):
        open_review(rr_file)
    assert path.read_bytes() == saved


def test_a_second_window_cannot_overwrite_the_first(rr_file):
    first, second = open_review(rr_file), open_review(rr_file)
    label_first(first)
    with pytest.raises(ReviewError, match="another window"):
        label_first(second, "S")
    assert open_review(rr_file).beats.labels[0] == "V" and second.beats.labels[0] == "N"


def test_a_review_file_that_vanishes_is_written_again_in_full(rr_file):
    review = label_first(open_review(rr_file))
    review.path.unlink()
    label_first(review, "S")
    assert open_review(rr_file).edit_count == 2


def test_an_answer_is_remembered_and_another_gets_its_own_review(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("rr,ibi\n" + "800,900\n810,910\n790,890\n" * 5)
    label_first(open_review(path, ReadOptions(column="ibi")))
    remembered = open_review(path)
    assert remembered.beats.times_s[1] == 0.9 and remembered.edit_count == 1
    other = label_first(open_review(path, ReadOptions(column="rr")), "S")
    assert other.beats.times_s[1] == 0.8 and "another reading" in other.notices[0]
    assert [open_review(path, ReadOptions(column=name)).beats.labels[0] for name in ("ibi", "rr")] == ["V", "S"]


def test_a_record_reopens_with_the_annotator_that_was_reviewed(data):
    record = data / "afdb" / "05091"
    label_first(open_review(record.with_suffix(".qrs")))
    again = open_review(record.with_suffix(".hea"))
    assert again.recording.annotator == "qrs" and again.edit_count == 1
    assert open_review(record, ReadOptions(annotator="qrsc")).edit_count == 0
