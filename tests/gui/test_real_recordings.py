"""Whole reviews of real recordings, from opening to export."""

import csv
from itertools import pairwise

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPointF, Qt

from hrvstudio.cli.main import main
from hrvstudio.model import SpanKind

FIVE = ("hrv", "scattering", "multifractal", "pointprocess", "recurrence")


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def look_at_every_figure(user):
    panel = user.page.results_panel
    for tab in range(panel.tabs.count()):
        user.click(panel.tabs, panel.tabs.tabRect(tab).center())
        user.wait_until(lambda: panel.view.figures.complete)
        assert panel.view.outcome.plugin.name == panel.tabs.tabData(tab)
        assert panel.view.features.topLevelItemCount() and panel.view.figures.views
        for view in panel.view.figures.views:
            image = view.plot.grab().toImage()
            pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1)
            assert len(np.unique(pixels[8:-45, 70:-20])) > 1, f"{view.figure.title} is blank"


def test_mitdb_203_is_corrected_analysed_exported_and_reopened(user, data, tmp_path):
    record = data / "mitdb" / "203.hea"
    assert user.open(record)
    assert "read-only" in user.banner or user.review.path.parent == record.parent
    strip, original = user.page.strip, user.review.beats
    assert len(original) == 2980

    user.click(user.page.overview, user.at(user.page.overview, 400))
    first = original.between(*strip.range_s).start
    relabelled, deleted, moved, *later = original.times_s[first + 2 : first + 9]
    # In a short interval, the new beat would snap to a neighbour.
    before_new, after_new = max(pairwise(later), key=lambda pair: pair[1] - pair[0])
    user.click(strip, user.at(strip, relabelled))
    user.press("F", "Right", "Del")
    user.drag(
        strip, user.at(strip, moved, 10), user.at(strip, moved + 0.1, 10), modifiers=Qt.KeyboardModifier.AltModifier
    )
    user.double_click(strip, user.at(strip, (before_new + after_new) / 2))
    user.select(900, 930)
    user.press("X")
    user.select(300, 1200)
    user.press("G")
    user.answer("Middle")
    beats = user.review.beats
    assert beats.labels[beats.nearest(relabelled)] == "F"
    assert deleted not in beats.times_s
    assert beats.times_s[beats.nearest(moved)] == pytest.approx(moved + 0.1, abs=0.015)
    assert len(beats) == 2980 and user.review.edit_count == 6

    user.tick(*FIVE)
    user.click(user.page.analyses.run_button)
    user.click(user.page.analyses.cancel_button)
    assert not user.page.results.busy and len(user.page.results.outcomes) < 5
    outcomes = user.run()
    assert [(name, outcome.error) for name, outcome in outcomes.items()] == [(name, "") for name in FIVE]
    look_at_every_figure(user)

    user.export("Ctrl+Shift+E", tmp_path / "window.csv")
    user.export("Ctrl+E", tmp_path / "window.pdf")
    command = ["analyze", str(record), "-a", ",".join(FIVE), "--segment", "Middle", "-o", str(tmp_path / "command.csv")]
    assert main(command) == 0
    (row,) = read_rows(tmp_path / "window.csv")
    assert [row] == read_rows(tmp_path / "command.csv")
    assert float(row["hrv_sdnn_ms"]) == outcomes["hrv"].features["hrv_sdnn_ms"]
    printed = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "window.pdf").pages).split())
    assert "Middle" in printed and f"{float(row['hrv_sdnn_ms']):.1f}" in printed
    for exclusion in outcomes["hrv"].exclusions:
        assert exclusion in row["warnings"] and exclusion in printed

    spans = user.review.spans
    user.press("Ctrl+W")
    assert user.open(record)
    assert user.review.beats == beats and user.review.spans == spans
    assert [span.label for span in spans.of_kind(SpanKind.SEGMENT)] == ["Middle"]
    user.press(*["Ctrl+Z"] * 6)
    assert user.review.beats == original


def test_a_day_of_ltafdb_is_analysed_while_the_user_edits(user, data, tmp_path):
    assert user.open(data / "ltafdb" / "00.hea")
    assert user.page.strip is None and len(user.review.beats) > 100_000
    user.tick(*FIVE)
    user.click(user.page.analyses.run_button)
    user.click(user.page.tachogram, user.page.tachogram.position_of(50_000))
    user.press("Q")
    assert user.page.results.busy and user.review.edit_count == 1
    user.wait_until(lambda: not user.page.results.busy)
    assert [outcome.error for outcome in user.page.results.outcomes] == [""] * 5
    assert user.page.results_panel.stale_line.isVisible()
    look_at_every_figure(user)

    user.export("Ctrl+Shift+E", tmp_path / "day.csv")
    assert {outcome.revision for outcome in user.page.results.outcomes} == {1}
    assert not user.page.results_panel.stale_line.isVisible()
    (row,) = read_rows(tmp_path / "day.csv")
    assert row["recording"] == "00" and row["scattering_sg4"] and row["pointprocess_ks"]


def test_recurrence_runs_on_chosen_channels_of_iafdb(user, data):
    assert user.open(data / "iafdb" / "iaf1_afw.hea")
    user.wait_until(lambda: not user.page.work_bar.busy)
    strip = user.page.strip
    assert len(strip.channels) == 8 and user.page.analyses.ticked == ["recurrence"]
    user.drag(strip, user.at(strip, 0.5), user.at(strip, 3.5) + QPointF(0, 10))
    user.click(user.page.analyses.form("recurrence").fields["channels"].widget)
    dialog = user.dialog()
    user.fill(dialog.search, "cs")
    user.click(dialog.all_button)
    user.leave_dialog()
    outcomes = user.run("recurrence", "scattering")
    recurrence = outcomes["recurrence"]
    assert recurrence.parameters["channels"] == ("CS12", "CS34", "CS56", "CS78", "CS90")
    assert recurrence.segment.duration_s == pytest.approx(3, abs=0.02)
    assert recurrence.features["recurrence_m3_60"] > 0
    user.click_tab(user.page.results_panel.tabs, "Scattering")
    assert outcomes["scattering"].error.lower() in user.page.results_panel.view.remark.text().lower()
