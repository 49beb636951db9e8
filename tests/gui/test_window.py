import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QTextBrowser

from hrvstudio.gui import settings
from tests.gui.user import LEFT, NONE


def labels(widget):
    return [label.text() for label in widget.findChildren(QLabel) if label.isVisible()]


def test_the_demo_is_labelled_as_simulated_and_the_window_as_no_medical_device(user):
    user.click(user.window.welcome.demo_button)
    user.wait_for_page(None)
    shown = " ".join(labels(user.window))
    assert "Simulated: not a patient" in shown and "Not a medical device" in shown
    assert user.window.minimumSizeHint().width() <= 1366 and user.window.minimumSizeHint().height() <= 700


@pytest.mark.parametrize(
    "content", [b"", b"no numbers here\n", bytes(range(256)) * 8], ids=["empty", "words", "binary"]
)
def test_an_unreadable_file_gets_one_sentence_and_what_was_open_stays(user, rr_file, tmp_path, content):
    user.open(rr_file)
    (tmp_path / "bad.txt").write_bytes(content)
    assert not user.open(tmp_path / "bad.txt")
    assert user.banner.startswith("bad.txt: ") and "\n" not in user.banner
    assert user.review.recording.name == "rest"


def drop(user, *paths):
    mime, copy = QMimeData(), Qt.DropAction.CopyAction
    mime.setUrls([QUrl.fromLocalFile(path) for path in paths])
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(200, 200), copy, mime, LEFT, NONE))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(200, 200), copy, mime, LEFT, NONE))


def test_a_dropped_folder_starts_a_study(user, rr_file):
    drop(user, rr_file.parent)
    recordings = user.window.study.setup.recordings
    user.wait_until(lambda: not recordings.listing.busy)
    assert "1 recording: rest" in labels(recordings)


def test_a_dropped_file_opens_and_is_offered_as_recent(user, rr_file):
    drop(user, rr_file)
    assert user.wait_for_page(None)
    user.press("Ctrl+W")
    user.click(next(button for button in user.window.findChildren(QPushButton) if button.text() == "rest.txt"))
    assert user.wait_for_page(None) and user.page.strip is None


def test_a_damaged_review_is_kept_and_can_be_set_aside(user, rr_file):
    review_file = rr_file.with_name("rest.txt.hrvreview")
    review_file.write_bytes(b"not a database" * 100)
    assert not user.open(rr_file) and "damaged" in user.banner
    user.click(user.window.banner.offer_button)
    assert user.wait_for_page(None)
    assert review_file.with_name("rest.txt.hrvreview.old1").read_bytes() == b"not a database" * 100


def test_no_key_has_two_meanings_and_the_sheet_lists_them_all(user, ecg_file):
    user.open(ecg_file)
    user.open(ecg_file)
    keys = [key.toString() for action in user.window.findChildren(QAction) for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) > 40
    user.press("F1")
    sheet = user.dialog().findChild(QTextBrowser).toPlainText()
    user.leave_dialog("Esc")
    assert [key for key in keys if key not in sheet] == []


def test_the_details_say_what_was_inferred(user, rr_file):
    user.open(rr_file)
    user.press("Ctrl+I")
    assert user.review.recording.notes[0] in user.dialog().findChild(QTextBrowser).toPlainText()
    user.leave_dialog("Esc")


def test_settings_of_the_first_release_are_read(user_folder):
    shutil.copy(Path(__file__).parent / "samples" / "settings-1.ini", user_folder / "settings.ini")
    assert settings.get("theme", "") == "dark" and settings.get("clock_time", True) is False
    assert settings.get("analyses", []) == ["hrv", "scattering"]
    assert settings.recent_files() == [Path("/recordings/nuit, été.txt")]


def test_several_dropped_recordings_are_refused_but_the_files_of_one_record_open(user, rr_file, ecg_file):
    drop(user, rr_file, ecg_file)
    assert "recording opens at a time" in user.banner
    user.window.banner.hide()
    drop(user, ecg_file.with_suffix(".dat"), ecg_file)
    assert user.wait_for_page(None) and user.review.recording.name == "ecg"
