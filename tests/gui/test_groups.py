import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication

from hrvstudio.gui.groups.gallery import Gallery
from hrvstudio.gui.groups.lorenz_panel import LorenzPanel
from hrvstudio.gui.groups.sheet import ContactSheet
from tests.gui.user import CTRL, NONE, RIGHT, SHIFT

EARLY = np.arange(20, 400, 20)
AROUND_EARLY = [(470, 1050), (540, 1050), (540, 1130), (470, 1130)]


@pytest.fixture
def panel(user, tmp_path):
    """Intervals near 800 ms, and 19 beats that come after 500 ms and before 1,100 ms."""
    intervals = 800 + 30 * np.sin(np.arange(420))
    intervals[EARLY - 1], intervals[EARLY] = 500, 1100
    np.savetxt(tmp_path / "early.txt", intervals, "%.0f")
    user.open(tmp_path / "early.txt")
    user.press("L")
    return user.page.findChild(LorenzPanel)


@pytest.fixture
def ecg(user, tmp_path):
    """Narrow, wide and biphasic complexes: 60, 40 and 20 of them, all labelled normal."""
    import wfdb

    from tests.review.test_grouping import TIMES_S, review_of

    signal = review_of().recording.channels[0].read(0, 122)[1]
    wfdb.wrsamp("three", 250, ["mV"], ["II"], p_signal=signal[:, None], fmt=["16"], write_dir=str(tmp_path))
    wfdb.wrann("three", "atr", (TIMES_S * 250).astype(int), ["N"] * len(TIMES_S), write_dir=str(tmp_path))
    user.open(tmp_path / "three.hea")
    return tmp_path / "three.hea"


def selected(user):
    return user.review.beats.times_s.searchsorted(user.workspace.selection.beat_times_s).tolist()


def lasso(user, panel, corners_ms, modifiers=NONE):
    user.drag(panel.plot, *(panel.plot.position_of(*corner) for corner in corners_ms), modifiers=modifiers)


def gallery_of(user):
    user.press("M")
    gallery = user.page.findChild(Gallery)
    user.wait_until(lambda: gallery.templates.ready, 60)
    return gallery


def sizes(user):
    return [len(template.beats) for template in gallery_of(user).templates.listed]


def click_card(user, position, **how):
    cards = gallery_of(user).cards
    user.click(cards, cards.card(position).center(), **how)


def test_a_lasso_selects_beats_that_one_key_relabels_and_one_undo_restores(user, panel):
    before = [view.grab().toImage() for view in (panel.plot, panel.histogram, user.page.tachogram)]
    lasso(user, panel, AROUND_EARLY)
    assert selected(user) == list(EARLY)
    after = [view.grab().toImage() for view in (panel.plot, panel.histogram, user.page.tachogram)]
    assert all(one != other for one, other in zip(before, after, strict=True))
    user.press("V")
    assert list(np.flatnonzero(user.review.beats.labels == "V")) == list(EARLY)
    user.press("Ctrl+Z")
    assert set(user.review.beats.labels) == {"N"}


def test_ctrl_adds_and_a_click_picks_one_beat_or_none(user, panel):
    lasso(user, panel, AROUND_EARLY)
    lasso(user, panel, [(1050, 700), (1130, 700), (1130, 900), (1050, 900)], CTRL)
    assert selected(user) == sorted([*EARLY, *(EARLY + 1)])
    user.click(panel.plot, panel.plot.position_of(500, 1100))
    assert len(selected(user)) == 1 and selected(user)[0] in EARLY
    user.click(panel.plot, panel.plot.position_of(600, 600))
    assert selected(user) == []


def test_the_histogram_selects_a_range_or_a_bar_of_the_beats_in_view(user, panel):
    histogram, y = panel.histogram, panel.histogram.area.center().y()
    user.drag(histogram, QPointF(histogram.x_of(1000), y), QPointF(histogram.width() + 20, y))
    assert selected(user) == list(EARLY + 1)
    user.workspace.set_view(0, 60)
    user.click(histogram, QPointF(int(histogram.x_of(500)), y))
    assert selected(user) == list(EARLY[:3])
    at = histogram.rect().center()
    QApplication.sendEvent(histogram, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, histogram.mapToGlobal(at)))
    user.menu("Delete")
    assert len(user.review.beats) == 418 and user.review.edit_count == 1


def test_shift_drag_on_the_tachogram_selects_a_box_and_its_scale_is_shared(user, panel):
    lane = user.page.tachogram
    overlays = list(lane.overlays)
    corners = [user.at(lane, time_s, lane.y_of(ms, lane.limits_ms)) for time_s, ms in ((70, 600), (20, 470))]
    user.drag(lane, *corners, modifiers=SHIFT)
    assert selected(user) == [40, 60, 80] and lane.overlays == overlays
    user.drag(lane, corners[0], user.at(lane, 90, corners[1].y()), modifiers=SHIFT | CTRL)
    assert selected(user) == [40, 60, 80, 100]
    before = panel.plot.grab().toImage()
    user.wheel(lane, lane.area.center(), 2, CTRL)
    assert panel.plot.grab().toImage() != before


def test_paging_keeps_the_selection_and_u_takes_one_out(user, panel):
    lasso(user, panel, AROUND_EARLY)
    user.press("E", "E", "E", "W")
    assert panel.pager_bar.position.text() == "3 of 19" and selected(user) == list(EARLY)
    assert user.workspace.cursor_s == user.review.beats.times_s[60]
    user.press("U")
    assert panel.pager_bar.position.text() == "3 of 18" and 60 not in selected(user)
    user.press("W", "W", "W")
    assert panel.pager_bar.position.text() == "18 of 18"
    user.click(panel.pager_bar.buttons["next_chosen"])
    user.press(*"U" * 19)
    assert panel.pager_bar.position.text() == "No beats"


def test_without_a_signal_there_are_no_templates_and_no_sheet(user, panel):
    user.press("M", "O")
    assert user.page.findChild(Gallery) is None and user.page.findChild(ContactSheet) is None and panel.isVisible()


def test_the_contact_sheet_takes_beats_out_and_puts_them_back(user, ecg):
    click_card(user, 0)
    everything = selected(user)
    user.press("O")
    sheet = user.page.findChild(ContactSheet)
    tracings, per_page = sheet.tracings, len(sheet.tracings.shown_s)
    assert 12 <= per_page < 60 and QApplication.activeModalWidget() is None
    for place in (1, 2, 1):
        user.click(tracings, tracings.cell(place).center())
    user.click(tracings, tracings.cell(4).center(), RIGHT)
    assert selected(user) == everything[:2] + everything[3:] and user.workspace.cursor_s == tracings.shown_s[4]
    user.wheel(tracings, tracings.rect().center(), -1)
    assert tracings.shown_s[0] == user.review.beats.times_s[everything[per_page]]
    user.press("S")
    assert (user.review.beats.labels == "S").sum() == 59 and tracings.page_number == 1
    user.click(sheet.back_button)
    user.press(*"W" * 4)
    assert tracings.page_number == tracings.page_count - 1
    user.press("Del")
    assert len(tracings.shown_s) == 0 and len(user.review.beats) == 61
    user.press("O")
    assert not sheet.isVisible()


def test_the_sheet_and_the_results_take_turns(user, ecg):
    user.press("O")
    sheet = user.page.findChild(ContactSheet)
    user.run("hrv")
    assert user.page.results_panel.isVisible() and not sheet.isVisible()
    user.press("O", "Right", "V")
    assert sheet.isVisible() and not user.page.results_panel.isVisible()
    user.click(sheet.close_button)
    assert user.page.results_panel.isVisible() and user.page.results_panel.height() > 150


def test_a_whole_template_is_relabelled_or_deleted_in_one_step(user, ecg):
    assert not user.page.findChild(Gallery).templates.listed
    assert sizes(user) == [60, 40, 20]
    click_card(user, 1, button=RIGHT)
    user.menu("Label as ventricular")
    user.activate()
    assert [set(each.beats.labels) for each in gallery_of(user).templates.listed] == [{"N"}, {"V"}, {"N"}]
    click_card(user, 0, modifiers=CTRL)
    click_card(user, 1, modifiers=CTRL)
    user.press("Del")
    assert sizes(user) == [40, 20] and user.review.edit_count == 2
    user.press("Ctrl+Z")
    assert sizes(user) == [60, 40, 20]


def test_split_and_merge_are_undone_and_are_there_on_reopening(user, ecg):
    click_card(user, 0)
    click_card(user, 2, modifiers=CTRL)
    user.press("Shift+M")
    assert sizes(user) == [80, 40]
    user.press("Shift+S")
    assert sizes(user) == [60, 20, 40]
    click_card(user, 2)
    user.press("U", "Shift+S")
    assert sizes(user) == [60, 20, 1, 39]
    user.press("Ctrl+W")
    user.open(ecg)
    assert sizes(user) == [60, 20, 1, 39]
    for expected in ([60, 20, 40], [80, 40], [60, 40, 20]):
        user.press("Ctrl+Z")
        assert sizes(user) == expected
