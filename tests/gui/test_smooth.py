"""What keeps the window quick must not change what it shows."""

import subprocess
import sys

import numpy as np
import pytest

from hrvstudio import native
from hrvstudio.gui import marks
from hrvstudio.gui.timeline import tachogram as tachogram_module
from hrvstudio.model import Edit, Span, SpanKind


def drawn_afresh(lane):
    lane._picture_key = None
    return lane.grab().toImage()


@pytest.mark.parametrize("length_s", [86400, 3600, 60])
def test_a_picture_mended_after_an_edit_is_the_one_drawn_afresh(user, length_s):
    user.open_demo()
    page, workspace = user.page, user.workspace
    beat_s = float(user.review.beats.times_s[50_000])
    workspace.set_view(beat_s - length_s / 2, beat_s + length_s / 2)
    workspace.go_to_beat(beat_s)
    for key in ("V", ".", "Del", "Ctrl+Z"):
        before = page.tachogram.grab().toImage(), page.strip.grab().toImage()
        user.press(key)
        for lane, earlier in zip((page.tachogram, page.strip), before, strict=True):
            mended = lane.grab().toImage()
            assert mended == drawn_afresh(lane)
            assert mended != earlier or key == "."
    user.wait_until(lambda: page.overview.revision == workspace.snapshot.revision, 10)


def test_a_long_view_shows_every_beat_once_it_rests(user, monkeypatch):
    user.open_demo()
    tachogram = user.page.tachogram
    whole = tachogram.grab().toImage()
    monkeypatch.setattr(tachogram_module, "_MOST_WHILE_MOVING", 20_000)
    user.workspace.set_view(*tachogram.range_s)
    assert tachogram.grab().toImage() != whole
    user.wait_until(lambda: tachogram.grab().toImage() == whole, 10)


def test_each_of_many_narrow_spans_has_its_colour_and_shade(user, rr_file):
    user.open(rr_file)
    kinds = (SpanKind.SEGMENT, SpanKind.EXCLUDED)
    spans = tuple(Span(kinds[number % 2], 10.0 * number, 10.0 * number + 6, "x") for number in range(110))
    user.workspace.edit(lambda snapshot: Edit("many", added_spans=spans))
    tachogram = user.page.tachogram
    image, row = tachogram.grab().toImage(), int(tachogram.row(1).center().y())
    columns = [int(tachogram.x_of(span.start_s + 3)) for span in spans]
    assert [image.pixelColor(x, row) for x in columns] == [marks.span_color(span) for span in spans]
    lightness = [image.pixelColor(x, int(tachogram.area.top()) + 2).lightness() for x in columns]
    assert np.median(lightness[0::2]) != np.median(lightness[1::2])


def test_the_status_bar_says_while_a_kernel_is_compiled(user):
    import numba

    notice, seen = user.window.compiling_notice, []

    def watched():
        pass

    @numba.extending.overload(watched)
    def while_compiling():
        user.wait_until(notice.isVisible, 10)
        seen.append(native.is_compiling())
        return lambda: None

    native.kernel(watched)
    numba.njit(lambda: watched())()
    assert seen[0]
    user.wait_until(notice.isHidden, 10)


def test_no_kernel_is_on_the_way_of_a_click_or_a_display_filter():

    code = (
        "import sys, hrvstudio.gui.application\n"
        "from hrvstudio.analysis.discovery import discover\n"
        "from hrvstudio.formats import simulate_holter\n"
        "from hrvstudio.heartbeat import filters, peaks\n"
        "discover(); demo = simulate_holter(duration_s=60)\n"
        "peaks.snap(demo.channels[0], 20.0, demo.beats.times_s)\n"
        "filters.DisplayFilters(True, 50).read_samples(demo.channels[0], 0, 2500)\n"
        "print('numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
