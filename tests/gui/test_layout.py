import pytest
from PySide6.QtCore import QPoint

from hrvstudio.gui import settings


def drag_handle(user, splitter, number, by):
    handle = splitter.handle(number)
    user.drag(handle, handle.rect().center(), handle.rect().center() + by)


def sizes(page):
    return page.left_tabs.width(), page.tachogram.height(), page.right_tabs.currentIndex()


def test_dragged_panes_and_tabs_are_remembered_until_reset(user, ecg_file):
    user.open(ecg_file)
    first = sizes(user.page)
    drag_handle(user, user.page.right_tabs.parentWidget(), 1, QPoint(40, 0))
    drag_handle(user, user.page.timeline, 2, QPoint(0, -40))
    user.press("L")
    changed = sizes(user.page)
    assert all(now != before for now, before in zip(changed, first, strict=True))
    user.open(ecg_file)
    assert sizes(user.page) == pytest.approx(changed, abs=2) and user.page.right_tabs.currentIndex() == 1
    user.menu("View", "Reset the layout")
    assert sizes(user.page) == pytest.approx(first, abs=2) and user.page.right_tabs.currentIndex() == 0
    user.open(ecg_file)
    assert sizes(user.page) == first


def test_a_damaged_layout_gives_the_first_one(user, rr_file):
    user.open(rr_file)
    first = sizes(user.page)
    user.press("Ctrl+W")
    settings.put("layout_1", {"columns": [10**12, "wide", -1], "body_intervals": 3, "right_tab": ["Lorenz"]})
    user.open(rr_file)
    assert sizes(user.page) == first


def test_trends_and_the_sheet_leave_the_tachogram_readable_and_the_window_its_size(user, ecg_file):
    user.open(ecg_file)
    page, height = user.page, user.window.height()
    user.press("Ctrl+Shift+W")
    user.fill(page.analyses.windows.length, 60)
    user.run("hrv")
    page.setFocus()
    user.press("T")
    assert page.tachogram.area.height() >= 100 and not page.strip.isVisible()
    user.press("T", "T", "D", "D")
    assert user.window.height() == height
    for row in page.trends.rows[1:]:
        user.click(row.close_button)
    user.press("O")
    assert page.tachogram.area.height() >= 100 and page.strip.isVisible()


def test_a_recent_file_that_is_gone_is_marked_and_the_list_can_be_cleared(user, rr_file):
    user.open(rr_file)
    user.press("Ctrl+W")
    rr_file.unlink()
    user.menu("File", "Open recent", f"{rr_file} (not found)")
    assert not user.wait_for_page(None) and "rest.txt" in user.banner
    user.menu("File", "Open recent", "Clear")
    assert settings.recent_files() == [] and not user.window.commands["recent"].isEnabled()


def test_closing_the_sheet_gives_the_tachogram_its_height_back(user, ecg_file):
    user.open(ecg_file)
    height = user.page.tachogram.height()
    user.press("O", "O")
    assert user.page.tachogram.height() == pytest.approx(height, abs=2)
