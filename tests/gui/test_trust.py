import csv
import shutil

import edfio
import numpy as np
import pytest
import wfdb
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QTextBrowser

from hrvstudio.formats import read_recording
from hrvstudio.gui.trust.others import read_annotator, read_other
from hrvstudio.model import Edit, Span, SpanKind
from hrvstudio.model.edit import Regrouping
from hrvstudio.review import edits, open_review


def amber_pixels(lane):
    image = lane.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return np.count_nonzero(np.frombuffer(image.constBits(), np.uint32) == 0xFFE69F00)


def click_beat(user, number):
    time_s = float(user.review.beats.times_s[number])
    user.click(user.page.strip, user.at(user.page.strip, time_s))
    return time_s


def compare_with(user, choice, path=None):
    user.window.banner.hide()
    user.press("Shift+D")
    user.wait_until(QApplication.activePopupWidget, 10)
    user.menu(choice)
    if path:
        user.answer(path)
    user.wait_until(lambda: user.banner and not user.page.queue.searching, 20)
    user.activate()


def test_the_history_names_who_did_what_goes_there_and_exports(user, ecg_file, tmp_path):
    user.open(ecg_file)
    user.menu("Review", "Reviewer's name")
    user.answer("<b>Reader 2")
    first_s = click_beat(user, 2)
    user.press("V")
    click_beat(user, 4)
    user.press("Del", "Ctrl+Z", "Ctrl+H")
    panel = user.page.left_tabs.currentWidget()
    texts = [panel.list.model().index(row).data(Qt.ItemDataRole.AccessibleTextRole) for row in range(3)]
    assert [text.split(" beat")[0] for text in texts] == ["Undo: Delete", "Undone: Delete", "Label"]
    assert all(text.endswith("<b>Reader 2") for text in texts)
    user.click_row(panel.list, 2)
    assert user.workspace.cursor_s == user.workspace.selection.beat_s == first_s

    user.click(panel.export_button)
    user.answer(tmp_path / "history.csv")
    user.wait_until(lambda: user.banner.startswith("Wrote"), 20)
    rows = csv.DictReader((tmp_path / "history.csv").read_text().splitlines())
    assert [(row["action"], row["undone"]) for row in rows] == [("edit", "0"), ("edit", "1"), ("undo", "0")]
    user.open(ecg_file)
    assert user.review.author == "<b>Reader 2"


def test_edits_stand_out_against_the_original_after_reopening(user, ecg_file):
    user.open(ecg_file)
    user.press("Shift+O")
    assert amber_pixels(user.page.strip) == amber_pixels(user.page.tachogram) == 0
    click_beat(user, 3)
    user.press("Del", "Ctrl+W")
    user.open(ecg_file)
    user.press("Shift+O")
    assert amber_pixels(user.page.strip) and amber_pixels(user.page.tachogram)
    user.press("Shift+O")
    assert amber_pixels(user.page.strip) == amber_pixels(user.page.tachogram) == 0


def test_disagreements_with_an_annotator_are_a_queue_that_takes_its_version(user, ecg_file, tmp_path):
    ours = wfdb.rdann(str(tmp_path / "ecg"), "atr").sample
    samples = np.sort([*np.delete(ours, 3), ours[6] + 90])
    labels = ["V" if sample == ours[9] else "N" for sample in samples]
    wfdb.wrann("ecg", "two", samples, labels, write_dir=str(tmp_path))
    user.open(ecg_file)
    compare_with(user, "Annotator ecg.two")
    assert "1 only here, 1 only there, 1 of another class" in user.banner
    assert amber_pixels(user.page.strip)
    user.click(user.window.banner.offer_button)
    assert "Sensitivity" in user.dialog().findChild(QTextBrowser).toPlainText()
    user.leave_dialog("Esc")
    user.press("J", "A", "A", "A")
    assert user.review.beats == read_recording(tmp_path / "ecg.two").beats

    compare_with(user, "The original")
    assert [finding.detail for finding in user.page.queue.findings] == ["add N", "delete N", "V → N"]
    user.menu("Review", "Hide the other")
    assert not amber_pixels(user.page.strip)


def test_a_colleagues_review_is_compared_and_that_of_another_recording_refused(user, rr_file, ecg_file, tmp_path):
    theirs = open_review(shutil.copy(rr_file, tmp_path / "copy.txt"))
    theirs.apply(edits.add_span(theirs.snapshot, Span(SpanKind.RHYTHM, 100, 200, "AFIB")), "Reader 2")
    user.open(rr_file)
    compare_with(user, "Another file", theirs.path)
    assert "the review by Reader 2" in user.banner
    user.press("J", "A")
    assert user.review.spans == theirs.spans
    compare_with(user, "Another file", ecg_file)
    assert "may be another recording" in user.banner
    user.open(ecg_file)
    compare_with(user, "Another file", theirs.path)
    assert "a review of another recording" in user.banner


def test_corrected_beats_are_exported_in_each_format_with_what_it_could_not_hold(user, ecg_file, tmp_path):
    user.open(ecg_file)
    click_beat(user, 2)
    user.press("V")
    for title, name in (("WFDB", "out.atr"), ("EDF+", "out.edf"), ("RR text", "out.txt")):
        user.window.banner.hide()
        user.menu("File", "Export annotations", title)
        user.answer(tmp_path / name)
        user.wait_until(lambda: user.banner.startswith("Wrote"), 20)
    beats = user.review.beats
    assert "RR text has no labels" in user.banner
    assert read_recording(tmp_path / "out.atr").beats == beats
    assert edfio.read_edf((tmp_path / "out.edf").read_bytes()).annotations[2].text == "V"
    assert np.loadtxt(tmp_path / "out.txt") == pytest.approx(np.diff(beats.times_s) * 1000)


def test_an_annotator_is_not_credited_with_the_rhythms_of_another(data):
    recording = read_recording(data / "afdb" / "05091.hea")
    assert len(recording.spans.of_kind(SpanKind.RHYTHM))
    for other in (read_annotator(recording, "qrs"), read_other(recording, data / "afdb" / "05091.qrs")):
        assert len(other.snapshot.beats) and not len(other.snapshot.spans.of_kind(SpanKind.RHYTHM))


def test_a_template_split_in_the_history_selects_its_beats_and_is_exported(user, ecg_file, tmp_path):
    user.open(ecg_file)
    times_s = user.review.beats.times_s
    user.workspace.edit(lambda snapshot: Edit("Split", regrouping=Regrouping((times_s[:3], times_s[3:8]))))
    user.press("Ctrl+Z", "Ctrl+H")
    panel = user.page.left_tabs.currentWidget()
    user.click_row(panel.list, 1)
    assert np.array_equal(user.workspace.selection.beat_times_s, times_s[:8])
    user.click(panel.export_button)
    user.answer(tmp_path / "history.csv")
    user.wait_until(lambda: user.banner.startswith("Wrote"), 10)
    rows = csv.DictReader((tmp_path / "history.csv").read_text("utf-8-sig").splitlines())
    assert [(row["item"], row["old_label"], row["new_label"]) for row in rows] == [
        ("template", "", "3 beats"),
        ("template", "", "5 beats"),
        ("template", "3 beats", ""),
        ("template", "5 beats", ""),
    ]


def test_a_raw_recording_has_no_original_to_show(user, ecg_file):
    ecg_file.with_suffix(".atr").unlink()
    user.open(ecg_file)
    user.wait_until(lambda: len(user.review.beats))
    user.press("Shift+O")
    assert "came with no annotations" in user.banner
    assert not user.page.commands["original"].isChecked() and not amber_pixels(user.page.strip)


def test_closing_withdraws_both_commands_for_comparing(user, rr_file):
    user.open(rr_file)
    actions = [
        action for action in user.page.commands.children() if action.text().replace("&", "").startswith("Compare")
    ]
    user.page.commands.withdraw()
    assert [action.shortcut().isEmpty() for action in actions] == [True, True]
