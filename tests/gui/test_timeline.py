import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline import bands
from hrvstudio.gui.timeline.ticks import time_ticks
from hrvstudio.model import BeatClass, Edit, Span, SpanKind
from hrvstudio.review import edits
from tests.gui.user import CTRL, RIGHT, SHIFT


def length(range_s):
    return range_s[1] - range_s[0]


def test_the_views_share_one_cursor(user):
    user.open_demo()
    page = user.page
    user.drag(page.overview, user.at(page.overview, 10_000), user.at(page.overview, 20_000))
    assert user.workspace.view_s == pytest.approx((10_000, 20_000), abs=120)
    user.drag(page.overview, user.at(page.overview, 15_000), user.at(page.overview, 45_000))
    assert user.workspace.view_s == pytest.approx((40_000, 50_000), abs=240)
    user.drag(page.overview, user.at(page.overview, user.workspace.view_s[1]), user.at(page.overview, 55_000))
    assert user.workspace.view_s == pytest.approx((40_000, 55_000), abs=240)
    user.click(page.overview, user.at(page.overview, 70_000))
    cursor_s = user.workspace.cursor_s
    assert cursor_s == pytest.approx(70_000, abs=120)
    assert sum(page.strip.range_s) / 2 == pytest.approx(cursor_s) == sum(page.tachogram.range_s) / 2


def test_the_wheel_zooms_about_the_pointer_and_the_right_button_pans(user, rr_file):
    user.open(rr_file)
    tachogram = user.page.tachogram
    at = user.at(tachogram, 300)
    user.wheel(tachogram, at, 5)
    assert length(tachogram.range_s) == pytest.approx(user.workspace.duration_s * 0.8**5)
    assert tachogram.time_at(at.x()) == pytest.approx(300, abs=1)
    user.drag(tachogram, user.at(tachogram, 400), at, button=RIGHT)
    assert tachogram.time_at(at.x()) == pytest.approx(400, abs=2)
    start_s, limits_ms = tachogram.range_s[0], tachogram.limits_ms
    user.wheel(tachogram, at, -1, SHIFT)
    assert tachogram.range_s[0] > start_s
    user.wheel(tachogram, at, -3, CTRL)
    assert length(tachogram.limits_ms) > 1.9 * length(limits_ms)
    user.press("Y")
    assert length(tachogram.limits_ms) <= length(limits_ms)


def test_keys_zoom_and_pan(user, rr_file):
    user.open(rr_file)
    workspace = user.workspace
    user.press("+", "=", "+", "-")
    assert length(workspace.view_s) == pytest.approx(workspace.duration_s / 4)
    user.press("Ctrl+Right", "Ctrl+Right", "Ctrl+Left")
    assert workspace.view_s[0] == pytest.approx(workspace.duration_s / 8)
    user.select(200, 300)
    user.press("Z")
    assert workspace.view_s == pytest.approx((185, 315), abs=1)
    user.press("0")
    assert workspace.view_s == (0, workspace.duration_s)


def test_the_strip_pages_and_changes_speed_and_gain(user, ecg_file):
    user.open(ecg_file)
    strip = user.page.strip
    page_s = length(strip.range_s)
    user.press("Right", "PgDown", "PgDown", "PgUp")
    assert strip.range_s[0] == pytest.approx(0.9 * page_s)
    assert user.workspace.selection.beat_s is None, "a beat out of sight must not take the next key"
    user.wheel(strip, strip.area.center(), -1)
    assert strip.range_s[0] > page_s
    user.press("]", "]", "[", "Ctrl+Up", "Ctrl+Up", "Ctrl+Down")
    assert (strip.speed_mm_s, strip.gain_factor) == (50, 2) and length(strip.range_s) == pytest.approx(page_s / 2)
    user.wheel(strip, strip.area.center(), -1, CTRL)
    assert strip.speed_mm_s == 25


@pytest.mark.parametrize("view_s", [(0, 1200), (380, 420)], ids=["dense", "sparse"])
def test_a_ventricular_beat_is_drawn_in_its_colour_at_its_interval(user, rr_file, view_s):
    user.open(rr_file)
    tachogram = user.page.tachogram
    user.workspace.edit(lambda snapshot: edits.relabel_beats(snapshot, snapshot.beats.times_s[[500]], "V"))
    user.workspace.set_view(*view_s)
    interval_ms = np.loadtxt(rr_file)[499]
    at = QPointF(tachogram.x_of(user.review.beats.times_s[500]), tachogram.y_of(interval_ms, tachogram.limits_ms))
    assert tachogram.grab().toImage().pixelColor(int(at.x()), int(at.y())) == marks.beat_color(BeatClass.VENTRICULAR)


def test_the_dark_theme_reaches_the_views(user, rr_file):
    user.open(rr_file)
    user.menu("View", "Theme", "Dark")
    assert user.page.tachogram.grab().toImage().pixelColor(1, 1) == QColor(theme.DARK.panel)
    user.menu("View", "Theme", "Light")
    assert user.page.tachogram.grab().toImage().pixelColor(1, 1) == QColor(theme.LIGHT.panel)


def test_ten_thousand_spans_cost_no_more_boxes_than_there_are_pixels(user):
    user.open_demo()
    spans = tuple(Span(SpanKind.EXCLUDED, 8.0 * n, 8.0 * n + 2, "noise") for n in range(10_000))
    user.workspace.edit(lambda snapshot: Edit("many", added_spans=spans))
    tachogram = user.page.tachogram
    assert len(bands.visible(tachogram, user.review.spans.unusable, tachogram.area)) < 1.1 * tachogram.area.width()
    user.click_row(user.page.span_list.view, 9000)
    (chosen,) = user.workspace.selection.spans
    assert tachogram.range_s[0] < chosen.start_s < tachogram.range_s[1] < chosen.end_s + 60


def test_time_is_shown_by_the_clock_or_as_elapsed(user):
    user.open_demo()
    assert user.workspace.time_text(60) == "08:31:00"
    user.press("Ctrl+T")
    assert user.workspace.time_text(60) == "0:01:00"


def test_ticks_fall_on_round_clock_times():
    assert time_ticks(0, 7200, 2, 23.5 * 3600) == [(1800, "00:00"), (5400, "01:00")]
    assert time_ticks(0, 120, 2, None) == [(0, "0:00:00"), (60, "0:01:00"), (120, "0:02:00")]


def test_a_signal_file_that_vanishes_leaves_the_window_usable(user, ecg_file):
    user.open(ecg_file)
    ecg_file.with_suffix(".dat").unlink()
    user.press("PgDown", "Right", "V")
    assert not user.page.strip.grab().isNull() and user.workspace.selection.beat_s is not None
    assert user.review.edit_count == 0 and "not made" in user.banner
