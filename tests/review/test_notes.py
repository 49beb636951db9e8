import hrvstudio
from hrvstudio.model import Notes, Pin
from hrvstudio.review.notes import read_notes, save_notes


def test_notes_are_there_after_reopening_and_are_no_edit(tmp_path):
    (path := tmp_path / "night.txt").write_text("800\n810\n" * 30)
    review = hrvstudio.open_recording(path)
    save_notes(review, read_notes(review))
    assert list(tmp_path.iterdir()) == [path]
    notes = Notes((Pin(3.25, "Pause"), Pin(9.0)), "One line\nand 另一", "Patient 7", "Reviewer 2")
    save_notes(review, notes)
    reopened = hrvstudio.open_recording(path)
    assert (read_notes(reopened), reopened.edit_count) == (notes, 0)
