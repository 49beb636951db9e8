"""Files that go, change or cannot be written while the window shows them."""

import os
import sqlite3
from contextlib import closing

import pytest

from hrvstudio.gui import settings
from hrvstudio.review import open_review
from tests.safety import children


@pytest.mark.parametrize(("event", "words"), [("deleted", "moved or deleted"), ("cut", "has changed")])
def test_a_signal_file_that_goes_or_changes_is_said_to_have_and_no_view_fails(user, ecg_file, tmp_path, event, words):
    user.open(ecg_file)
    user.press("Right", "V")
    signal = ecg_file.with_suffix(".dat")
    signal.unlink() if event == "deleted" else os.truncate(signal, 1001)
    user.click(user.page.tachogram)
    user.press("Right", "S")
    assert f"ecg.dat {'was ' * (event == 'deleted')}{words}" in user.banner and user.review.edit_count == 1
    user.double_click(user.page.strip, user.page.strip.area.center())
    for tabs in (user.page.left_tabs, user.page.right_tabs):
        for tab in range(tabs.count()):
            user.click_tab(tabs.tabBar(), tabs.tabText(tab))
            user.window.grab()
    user.window.banner.hide()
    user.press("Ctrl+L")
    user.wait_until(lambda: user.banner)
    assert words in user.banner
    user.click_tab(user.page.right_tabs.tabBar(), "Analyses")
    assert user.run("hrv")["hrv"].features["hrv_mean_nn_ms"] > 0
    user.export("Ctrl+Shift+E", tmp_path / "features.csv")
    user.export("Ctrl+E", tmp_path / "report.pdf")


@children.posix_only
def test_an_export_to_a_full_disk_says_so_and_keeps_the_earlier_file(user, rr_file, tmp_path):
    user.open(rr_file)
    user.run("hrv")
    user.export("Ctrl+Shift+E", tmp_path / "first.csv")
    before = children.contents(tmp_path)
    with children.disk_with_room_for(300), pytest.raises(AssertionError, match="could not be written: the disk"):
        user.export("Ctrl+Shift+E", tmp_path / "second.csv")
    assert children.contents(tmp_path) == before


@children.posix_only
def test_settings_outlive_a_full_disk(application, user_folder):
    told = []
    settings.put("theme", "dark")
    before = children.contents(user_folder)
    settings.on_first_failure(told.append)
    with children.disk_with_room_for(5):
        settings.put("theme", "light")
        settings.put("reviewer", "A")
        assert settings.get("theme", "") == "light" and children.contents(user_folder) == before
    assert len(told) == 1 and "settings.ini could not be saved" in told[0]


def test_in_a_read_only_folder_the_window_says_where_edits_go(user, rr_file, user_folder):
    rr_file.parent.chmod(0o555)
    user.open(rr_file)
    assert "read-only" in user.banner and str(user_folder) in user.banner
    user.press("Right", "V")
    assert open_review(rr_file).edit_count == 1 and list(rr_file.parent.iterdir()) == [rr_file]
    rr_file.parent.chmod(0o755)


def test_a_review_from_a_newer_version_is_named_as_such_and_left_alone(user, rr_file):
    review = open_review(rr_file)
    review.save_setting("imported", True)
    with closing(sqlite3.connect(review.path)) as database:
        database.execute("PRAGMA user_version = 99")
    before = children.contents(rr_file.parent)
    assert not user.open(rr_file)
    assert "newer HRV Studio" in user.banner and children.contents(rr_file.parent) == before
