import csv
import json
import subprocess
import sys

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QToolTip

from hrvstudio.cli.main import main
from hrvstudio.gui.background import Background
from hrvstudio.gui.study.measuring import Measurer
from hrvstudio.gui.study.row_picker import RowPicker
from hrvstudio.gui.study.sheet_view import SheetView
from tests.gui.cohort import write_cohort

COUNTER = """
import time
from pathlib import Path
from hrvstudio.plugin import Feature, Plugin, Result

def run(segment, parameters, progress):
    name, here = segment.snapshot.recording.name, Path(__file__).parent
    with (here / "started").open("a") as file:
        print(name, file=file)
    while name == "005" and (here / "hold").exists():
        progress(0.5)
        time.sleep(0.01)
    return Result([Feature("spread", float(segment.intervals().values_s.std()))])

plugin = Plugin(name="counter", title="Counter", run=run)
"""


@pytest.fixture
def table(tmp_path):
    return write_cohort(tmp_path / "cohort")


@pytest.fixture
def counter(user_folder):
    """The folder of a plugin that notes each recording it starts on, and waits at 005 while `hold` exists."""
    folder = user_folder / "plugins"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "counter.py").write_text(COUNTER)
    (folder / "started").touch()
    return folder


def started(counter):
    return (counter / "started").read_text().split()


def said(page):
    return page.banner.message.text() if page.banner.isVisible() else ""


def cells(view):
    models = [sheet.model() for sheet in view.findChildren(SheetView)]
    return [m.index(row, column).data() for m in models for row in range(m.rowCount()) for column in range(2)]


def statistics_only(user, table, source=None):
    page = user.set_up_study(source or table.parent, table)
    user.choose(page.setup.outcome.outcome, "stroke")
    user.choose(page.setup.classifier.classifier, "None")
    return page


def point_at_a_row(user, page):
    """The plot, the place of a point on it, and that point's row."""
    title = next(s.title for s in page.study.sections if any(hasattr(y, "rows") for f in s.figures for y in f.layers))
    view = user.read_section(title)
    picker = view.findChild(RowPicker)
    plot = picker.parent().plot
    view.ensureWidgetVisible(plot)
    QTest.qWait(50)
    highest = min(range(len(picker.rows)), key=lambda point: picker.position(point).y())
    return plot.viewport(), picker.position(highest).toPoint(), picker.rows[highest]


def test_from_a_folder_and_a_table_to_the_report_and_a_model_that_is_applied(user, table, tmp_path):
    (table.parent / "bad.hea").write_text("bad 2 250 1000\n")
    table.write_text(table.read_text() + "absent,yes,1\nbad,no,0\n")
    user.click(user.window.welcome.study_button)
    page = user.set_up_study(table.parent, table)
    user.choose(page.setup.outcome.outcome, "stroke")
    assert page.setup.outcome.positive.currentText() == "yes"
    assert user.run_study(), said(page)
    assert "12 subjects" in page.contents.view.section.sentences[0]
    assert "absent" in cells(user.read_section(page.study.sections[0].title))
    assert user.window.minimumSizeHint().width() <= 1366 and user.window.minimumSizeHint().height() <= 700
    assert said(page) == "Not analysed: bad"
    user.click(page.banner.offer_button)
    assert cells(page.contents.view)[0] == "bad"

    (out := tmp_path / "out").mkdir()
    user.click(page.export_button)
    user.answer(out)
    user.wait_until(lambda: not page.work_bar.busy)
    assert said(page) == f"Wrote {out}" and (out / "report.pdf").read_bytes().startswith(b"%PDF")
    assert json.loads((out / "summary.json").read_text())["cv_auc"] > 0.9
    tests = {row["feature"]: row for row in csv.DictReader((out / "tests.csv").read_text("utf-8-sig").splitlines())}
    assert float(tests["hrv_rmssd_ms"]["q_value"]) < 0.05
    main(
        [
            "study",
            str(out / "study_features.csv"),
            "--clinical",
            str(table),
            "--outcome",
            "stroke",
            "-o",
            str(out / "cli"),
        ]
    )
    assert (out / "cli" / "tests.csv").read_bytes() == (out / "tests.csv").read_bytes()

    user.click(page.model_button)
    user.answer(tmp_path / "stroke.json")
    user.wait_until(lambda: not page.work_bar.busy)
    assert user.open(write_cohort(tmp_path / "new", 16).with_name("015.txt"))
    user.select(20, 580)
    user.menu("Analyse", "Apply a model")
    user.answer(tmp_path / "stroke.json")
    user.wait_until(lambda: user.page.results.outcomes)
    assert user.page.results_panel.view.remark.text().startswith("Predicted stroke: yes")
    assert user.page.results.outcomes[0].segment.start_s == pytest.approx(20, abs=2)
    user.export("Ctrl+Shift+E", tmp_path / "new.csv")
    assert "model_class" in (tmp_path / "new.csv").read_text()
    user.export("Ctrl+E", tmp_path / "new.pdf")
    assert "Predicted stroke: yes" in " ".join(each.extract_text() for each in PdfReader(tmp_path / "new.pdf").pages)


def test_a_file_that_is_no_model_is_refused(user, rr_file):
    user.open(rr_file)
    user.press("Ctrl+Shift+M")
    user.answer(rr_file)
    user.wait_until(lambda: user.banner)
    assert "rest.txt" in user.banner and not user.page.results.entries


def test_a_point_names_and_opens_its_recording_at_its_window_and_neither_view_is_lost(user, table):
    page = statistics_only(user, table)
    user.click_row(page.contents.list, 0)
    page.setup.recordings.windows.check_box.setFocus()
    user.press("Space")
    user.fill(page.setup.recordings.windows.length, 200)
    study = user.run_study()
    plot, at, row = point_at_a_row(user, page)
    place = study.cohort.places[row]
    QTest.mouseMove(plot, at)
    user.wait_until(lambda: place.recording in QToolTip.text(), 10)
    user.click(plot, at)
    assert user.wait_for_page(None) and user.review.recording.name == place.recording
    assert user.workspace.selection.range_s == (place.start_s, place.end_s)
    assert user.run("hrv")["hrv"].features["hrv_rmssd_ms"] == pytest.approx(study.cohort.column("hrv_rmssd_ms")[row])

    recording = user.page
    user.press("Ctrl+2")
    assert page.study is study and plot.isVisible()
    user.press("X", "Ctrl+W")
    assert not user.review.history
    user.click(page.back_button)
    assert user.page is recording and recording.isVisible() and recording.results.outcomes
    user.press("X")
    assert user.review.history
    user.press("Ctrl+W")
    assert plot.isVisible()


def test_a_cancelled_batch_resumes_in_a_new_window_and_only_what_changed_is_analysed_again(user, table, counter):
    (counter / "hold").touch()
    page = statistics_only(user, table)
    for row in (0, page.setup.analyses.list.count() - 1):
        user.tick_row(page.setup.analyses.list, row)
    user.click(page.run_button)
    user.wait_until(lambda: any("5 of 12" in label.text() for label in page.work_bar.findChildren(QLabel)))
    user.wait_until(lambda: "005" in started(counter))
    user.click(page.work_bar.cancel_button)
    assert page.study is None and page.run_button.isEnabled()
    user.wait_until(lambda: not page.findChildren(Background))
    (counter / "hold").unlink()
    page._measurer = Measurer()  # all that a new window would have forgotten
    assert user.run_study().cohort.values.shape == (12, 1)
    assert len(started(counter)) == 13

    user.click_row(page.contents.list, 0)
    user.choose(page.setup.outcome.outcome, "treated")
    assert user.run_study().cohort.outcome_name == "treated" and len(started(counter)) == 13

    user.open(table.with_name("002.txt"))
    user.select(100, 200)
    user.press("X", "Ctrl+2")
    assert user.run_study() and started(counter)[13:] == ["002"]


def test_a_table_of_features_is_studied_with_the_outcome_from_the_names(user, tmp_path):
    rows = [f"p{n}_{task},{n + 3 * (task == 'stress') + n % 3 / 10}" for n in range(8) for task in ("rest", "stress")]
    (features := tmp_path / "features.csv").write_text("\n".join(["recording,lab_value", *rows]))
    page = user.set_up_study(features)
    user.fill(page.setup.outcome.from_names, "p{subject}_{task}")
    user.wait_until(lambda: not page.setup.outcome.busy)
    user.choose(page.setup.classifier.classifier, "None")
    cohort = user.run_study().cohort
    assert list(cohort.classes) == ["rest", "stress"] and len(set(cohort.subjects)) == 8
    assert not page.model_button.isEnabled()
    user.click(*point_at_a_row(user, page)[:2])
    assert "do not say which file" in said(page) and user.page is None


def test_recordings_that_share_a_person_are_warned_of_unless_the_subject_is_chosen(user, table):
    header, *rows = table.read_text().splitlines()
    table.write_text("\n".join([f"{header},animal", *(f"{row},a{n % 6}" for n, row in enumerate(rows))]))
    page = statistics_only(user, table)
    assert "too confident" in " ".join(user.run_study().warnings)
    user.click_row(page.contents.list, 0)
    user.choose(page.setup.outcome.subject, "animal")
    study = user.run_study()
    assert len(set(study.cohort.subjects)) == 6 and "too confident" not in " ".join(study.warnings)


def test_each_missing_step_is_named(user, table, tmp_path):
    user.press("Ctrl+2")
    page = user.window.study
    assert user.run_study() is None and "step 1" in said(page)
    user.set_up_study(table.parent)
    assert user.run_study() is None and "clinical table" in said(page)
    (wrong := tmp_path / "wrong.csv").write_text("name,stroke\n000,1\n")
    user.set_up_study(table.parent, wrong)
    assert "no column is headed" in page.setup.outcome.note.text()
    statistics_only(user, table)
    user.choose(page.setup.recordings.parts, "Their saved")
    assert user.run_study() is None and "no named segment" in said(page)


def test_the_risk_score_adds_up_and_is_kept_with_the_recording(user, rr_file):
    def fill_in():
        user.menu("Analyse", "CHA")
        form = user.dialog()
        assert "Score" not in form.total.text()
        user.fill(form.age, 76)
        for name in ("prior_stroke", "female"):
            user.click(form.boxes[name], QPoint(6, form.boxes[name].height() // 2))
        assert form.total.text() == "Score: 5 of 9"
        assert [label.text() for label in form.points.values()] == list("2000201")

    fill_in()
    user.leave_dialog("Esc")
    user.open(rr_file)
    fill_in()
    user.leave_dialog()
    user.press("Ctrl+W")
    user.open(rr_file)
    user.press("Ctrl+K")
    assert user.dialog().total.text() == "Score: 5 of 9"
    user.leave_dialog("Esc")


def test_the_study_view_opens_without_the_slow_libraries():
    slow = "{'sklearn', 'statsmodels', 'scipy.stats', 'matplotlib', 'dask', 'numba'}"
    code = f"import sys, hrvstudio.gui.window, hrvstudio.gui.study.page; print({slow} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
