"""Analyses in windows with their trends, and segments compared."""

import csv

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from hrvstudio.cli.main import main
from hrvstudio.model import SpanKind


def run_in_windows(user, length_s, step_s="", *names):
    fields = user.page.analyses.windows
    if not fields.check_box.isChecked():
        user.press("Ctrl+Shift+W")
    user.fill(fields.length, length_s)
    user.fill(fields.step, step_s)
    user.run(*names)
    user.page.setFocus()


def test_windows_give_a_trend_whose_points_go_to_their_window(user, rr_file):
    user.open(rr_file)
    run_in_windows(user, 120, 60)
    (row,) = user.page.trends.rows
    lane, panel, outcomes = row.lane, user.page.results_panel, user.page.results.outcomes
    assert [outcome.segment.start_s for outcome in outcomes] == list(range(0, 60 * len(outcomes), 60))
    assert list(lane.values) == [outcome.features["hrv_rmssd_ms"] for outcome in outcomes]
    user.click_row(panel.view.features, 1)
    assert list(lane.values) == [outcome.features["hrv_mean_nn_ms"] for outcome in outcomes]

    user.click(lane, user.at(lane, 360))
    assert user.workspace.selection.range_s == (300, 420) and panel.view.outcome is outcomes[5]
    user.click(panel.all_windows_button)
    assert panel.view.comparison is not None
    user.press("T")
    assert len({row.column for row in user.page.trends.rows}) == 2
    for row in list(user.page.trends.rows):
        user.click(row.close_button)
    assert not user.page.trends.isVisible()


def test_an_edit_repeats_only_the_windows_that_it_touches(user, rr_file):
    user.open(rr_file)
    run_in_windows(user, 200)
    before = [outcome.result for outcome in user.page.results.outcomes]
    user.click(user.page.tachogram, user.page.tachogram.position_of(380))
    user.press("V")
    user.click(user.page.results_panel.stale_button)
    user.wait_until(lambda: not user.page.results.busy)
    after = [outcome.result for outcome in user.page.results.outcomes]
    assert [window for window, result in enumerate(after) if result is not before[window]] == [1]
    assert not user.page.results_panel.stale_line.isVisible()


@pytest.mark.parametrize(("length", "cause"), [("5000", "no window"), ("soon", "numbers"), ("0.1", "windows")])
def test_windows_that_cannot_be_made_get_a_sentence(user, rr_file, length, cause):
    user.open(rr_file)
    run_in_windows(user, length)
    assert cause in user.banner.lower() and not user.page.results.outcomes


def test_the_spectrum_of_af_is_narrower_and_the_command_agrees(user, data, tmp_path):
    record = data / "afdb" / "04746.hea"
    user.open(record)
    run_in_windows(user, 300, "", "multifractal")
    comparison = user.page.results_panel.view.comparison
    row = [feature.name for feature in comparison.features].index("width")
    widths = dict(zip(comparison.groups, comparison.values[row], strict=True))
    assert widths["Atrial fibrillation"] < widths["Sinus rhythm"]
    assert len(comparison.figures[0].layers) == len(comparison.groups)

    lane = user.page.trends.rows[0].lane
    image = lane.grab().toImage()
    colours = {}
    for outcome, centre_s, value in zip(lane.outcomes, lane.centres_s, lane.values, strict=True):
        if outcome.segment.is_pure and np.isfinite(value):
            at = QPointF(lane.x_of(centre_s), lane.y_of(value, lane.limits))
            colours.setdefault(outcome.segment.main_rhythm[0], set()).add(image.pixel(int(at.x()), int(at.y())))
    assert not colours["N"] & colours["AFIB"]

    user.export("Ctrl+Shift+E", tmp_path / "window.csv")
    assert (
        main(["analyze", str(record), "-a", "multifractal", "--window", "300", "-o", str(tmp_path / "command.csv")])
        == 0
    )
    assert (tmp_path / "window.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()
    with (tmp_path / "window.csv").open(encoding="utf-8-sig") as file:
        assert {(row["rhythm"], row["rhythm_pure"]) for row in csv.DictReader(file)} >= {("AFIB", "1"), ("N", "0")}


def test_segments_are_made_from_rhythms_in_one_action_and_compared(user):
    user.open_demo()
    rhythms = user.review.spans.of_kind(SpanKind.RHYTHM)
    user.press("Shift+G")
    assert user.review.edit_count == 1 and len(user.workspace.selection.spans) == len(rhythms)
    user.run("hrv")
    panel = user.page.results_panel
    comparison = panel.view.comparison
    row = [feature.name for feature in comparison.features].index("rmssd_ms")
    af = [outcome.features["hrv_rmssd_ms"] for outcome in comparison.groups["Atrial fibrillation"]]
    assert comparison.values[row][list(comparison.groups).index("Atrial fibrillation")] == np.median(af)
    user.click_row(user.page.span_list.view, 0)
    assert panel.view.comparison is None
    user.press("Ctrl+M")
    assert panel.view.comparison is not None
