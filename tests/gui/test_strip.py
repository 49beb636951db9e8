from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from hrvstudio.gui import marks
from hrvstudio.gui.timeline import paper
from hrvstudio.gui.timeline.disclosure import Disclosure
from hrvstudio.gui.timeline.strip import filter_note
from hrvstudio.gui.timeline.traces import Traces
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import BeatClass, Channel, ChannelKind
from hrvstudio.review import edits
from tests.gui.user import CTRL, LEFT

ALT = Qt.KeyboardModifier.AltModifier


@pytest.fixture
def mapping_file(tmp_path):
    """255 electrograms, each activated a millisecond after the one before it, a pressure, and two beats."""
    import wfdb

    lag_ms = (np.arange(6000)[:, None] - np.arange(256)) % 200 - 100
    (1000 * np.exp(-((lag_ms / 3) ** 2))).astype("<i2").tofile(tmp_path / "map.dat")
    lines = [f"map.dat 16 1000/mV 16 0 0 0 0 {name}\n" for name in (*(f"EGM{n}" for n in range(255)), "ABP")]
    (tmp_path / "map.hea").write_text("".join(["map 256 1000 6000\n", *lines]))
    wfdb.wrann("map", "atr", np.array([5500, 5700]), ["N", "N"], write_dir=str(tmp_path))
    return tmp_path / "map.hea"


def test_a_beat_added_near_a_qrs_lands_on_it_unless_alt_is_held_or_snapping_is_off(user, ecg_file):
    user.open(ecg_file)
    strip, peak_s = user.page.strip, user.review.beats.times_s[4]
    user.click(strip, user.at(strip, peak_s))
    user.press("Del")
    near = user.at(strip, peak_s + 0.08, strip.area.top() + 30)

    def added_s():
        time_s = user.workspace.selection.beat_s
        user.press("Ctrl+Z")
        return pytest.approx(time_s - peak_s, abs=0.009)

    user.double_click(strip, near)
    assert added_s() == 0
    QTest.mouseDClick(strip, LEFT, ALT, near.toPoint())
    assert added_s() == 0.08
    for key, offset_s in (("I", 0), ("Alt+I", 0.08)):
        user.click(strip, near)
        user.press(key)
        assert added_s() == offset_s
    user.menu("Beats", "Snap to the peak")
    user.double_click(strip, near)
    assert added_s() == 0.08


def test_a_dragged_beat_snaps_unless_alt_is_held(user, ecg_file):
    user.open(ecg_file)
    strip, peak_s = user.page.strip, user.review.beats.times_s[4]
    user.drag(strip, user.at(strip, peak_s, 10), user.at(strip, peak_s + 0.3, 10), modifiers=ALT)
    assert user.review.beats.times_s[4] == pytest.approx(peak_s + 0.3, abs=0.012)
    user.drag(strip, user.at(strip, peak_s + 0.3, 10), user.at(strip, peak_s + 0.07, 10))
    assert user.review.beats.times_s[4] == pytest.approx(peak_s, abs=0.005)
    user.drag(strip, user.at(strip, peak_s, 10), user.at(strip, peak_s + 0.07, 10))
    assert user.review.edit_count == 2


def test_filters_and_scales_change_the_picture_and_are_remembered(user, ecg_file):
    user.open(ecg_file)
    strip = user.page.strip
    before, samples = strip.grab().toImage(), strip.channels[0].read(0, 5)[1]
    user.press("Shift+B", "Ctrl+Up")
    for choice in (("Mains filter", "60 Hz"), ("50 mm/s",)):
        user.click(strip.scale_button)
        user.menu(*choice)
    assert strip.grab().toImage() != before and np.array_equal(strip.channels[0].read(0, 5)[1], samples)
    user.activate()
    user.open(ecg_file)
    strip = user.page.strip
    assert (strip.speed_mm_s, strip.gain_factor, strip.filters) == (50, 2, DisplayFilters(True, 60))
    assert filter_note(strip.filters, strip.channels) == "Display filtered: baseline, 60 Hz"


def test_calipers_measure_move_march_and_stay_through_scrolling(user, mapping_file):
    user.open(mapping_file)
    strip, calipers = user.page.strip, user.page.strip.calipers
    y = strip.area.top() + 15
    user.press("H")
    user.drag(strip, user.at(strip, 1.0, y), user.at(strip, 1.5, y))
    assert calipers.reading == "500 ms · 120 bpm · +1.00 mV in EGM0" and user.workspace.selection.range_s is None
    user.drag(strip, user.at(strip, 1.5, y + 60), user.at(strip, 1.4, y + 60))
    user.drag(strip, user.at(strip, 1.2, y), user.at(strip, 2.2, y))
    user.press("Shift+H", "PgDown", "PgUp")
    assert calipers.measure.ends_s == (2.0, 2.4) and len(calipers.ticks_s) >= 8
    assert np.allclose(np.array(calipers.ticks_s) / 0.4, np.round(np.array(calipers.ticks_s) / 0.4))
    user.press("H")
    assert calipers.measure is None and not calipers.marching


def test_the_full_disclosure_is_paged_labelled_and_left(user):
    user.open_demo()
    user.press("D")
    page, strip, workspace = user.page.findChild(Disclosure), user.page.strip, user.workspace
    assert page.isVisible() and not strip.isVisible() and page.line_count > 8
    user.press("PgDown", "PgDown", "PgUp")
    user.wheel(page, page.area.center(), -1)
    assert page.lines.start == page.line_count + 3
    beat_s = user.review.beats.times_s[user.review.beats.nearest(page.range_s[0] + 75)]
    user.click(page, page.position_of(beat_s) + QPointF(2, 0))
    user.press("V", "Right", "Right")
    assert user.review.beats.labels[user.review.beats.nearest(beat_s)] == "V"
    marker = page.position_of(beat_s) + QPointF(-0.5, 2.5 - page.area.height() / page.line_count / 2)
    user.wait_until(
        lambda: page.grab().toImage().pixelColor(marker.toPoint()) == marks.beat_color(BeatClass.VENTRICULAR), 10
    )
    for choice in ("60 s", strip.channels[1].name):
        user.click(page.button)
        user.menu(choice)
    assert (page.line_s, page.channel) == (60, strip.channels[1])
    beats_s = user.review.beats.times_s[user.review.beats.between(*page.range_s)][[20, 150]]
    user.click(page, page.position_of(beats_s[0]))
    user.click(page, page.position_of(beats_s[1]), modifiers=CTRL)
    assert list(workspace.selection.beat_times_s) == list(beats_s)
    user.double_click(page, page.position_of(beats_s[0]))
    assert strip.isVisible() and not page.isVisible() and sum(strip.range_s) / 2 == pytest.approx(beats_s[0])


def test_of_many_channels_only_those_in_view_are_drawn_and_the_choice_is_kept(user, mapping_file):
    user.open(mapping_file)
    strip, rows = user.page.strip, user.page.strip.rows
    count = len(rows.in_view)
    user.press("F6")
    assert len(strip.channels) == 255 and len(rows.in_view) > count and rows.scroll_bar.isVisible()
    user.press("F7")
    for _ in range(10):
        user.wheel(strip, QPointF(20, 60), -1)
    strip.grab()
    assert list(rows.drawn) == strip.channels[30 : 30 + count]
    user.double_click(strip, user.at(strip, 1.15, strip.area.top() + 10))
    assert user.workspace.selection.beat_s == pytest.approx(1.13)
    user.press("Shift+C")
    dialog = user.dialog()
    user.click(dialog.none_button)
    for row in (7, 255):
        user.tick_row(dialog.list, row)
    user.leave_dialog()
    assert not rows.scroll_bar.isVisible()
    user.open(mapping_file)
    assert [channel.name for channel in user.page.strip.channels] == ["EGM7", "ABP"]


def test_the_row_of_labels_comes_and_goes_with_the_beats(user, mapping_file):
    user.open(mapping_file)
    strip = user.page.strip
    top, before = strip.area.top(), strip.grab().toImage()
    user.workspace.edit(lambda snapshot: edits.delete_beats(snapshot, snapshot.beats.times_s))
    assert strip.area.top() == strip.rows.scroll_bar.y() < top and strip.grab().toImage() != before
    user.press("Ctrl+Z")
    assert strip.area.top() == strip.rows.scroll_bar.y() == top


def test_blocks_give_the_same_samples_and_are_read_once():
    random, reads = np.random.default_rng(0), []
    values = random.normal(size=20_000)
    plain = Channel("II", 500, "mV", ChannelKind.ECG, len(values), lambda first, stop: values[first:stop])
    counted, traces = replace(plain, source=lambda *ends: reads.append(ends) or plain.source(*ends)), Traces()
    for filters in (DisplayFilters(), DisplayFilters(True, 50)):
        for first, stop in [(0, 20_000), *np.sort(random.integers(0, 20_000, (20, 2))).tolist()]:
            shown = traces.shown(counted, filters).read_samples(first, stop)
            np.testing.assert_allclose(shown, filters.read_samples(plain, first, stop), atol=1e-9)
    assert sum(stop - first for first, stop in reads) == len(values)


def test_thinning_loses_no_spike():
    values = np.zeros(10_003)
    values[[17, 5000, 10_002]] = 3, np.nan, -2
    x, y = paper.thin(np.arange(10_003.0), values, 100)
    assert len(x) == len(y) < 210 and (y.max(), y.min()) == (3, -2)
