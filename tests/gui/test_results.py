import threading

import pytest

from hrvstudio.analysis.outcome import Task
from hrvstudio.plugin import Feature, Number, Plugin, Result
from tests.gui.user import CTRL


def make_segment(user, start_s, end_s, name):
    user.select(start_s, end_s)
    user.press("G")
    user.answer(name)
    user.press("Esc")


def test_from_a_file_to_a_pdf_in_four_actions(user, rr_file, tmp_path):
    user.open(rr_file)
    user.select(100, 700)
    user.click(user.page.analyses.run_button)
    user.export("Ctrl+E", tmp_path / "report")
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert [outcome.plugin.name for outcome in user.page.results.outcomes] == ["hrv"]


def test_several_segments_run_at_once_and_a_click_shows_each(user, rr_file):
    user.open(rr_file)
    make_segment(user, 100, 500, "rest")
    make_segment(user, 600, 1100, "stress")
    user.click_row(user.page.span_list.view, 0)
    user.click_row(user.page.span_list.view, 1, CTRL)
    user.press("Ctrl+R")
    user.wait_until(lambda: not user.page.results.busy)
    assert [outcome.segment.name for outcome in user.page.results.outcomes] == ["rest", "stress"]
    for row, name in ((1, "stress"), (0, "rest")):
        user.click_row(user.page.span_list.view, row)
        assert user.page.results_panel.view.outcome.segment.name == name
    user.press("F8")
    assert not user.page.tachogram.isVisible()
    user.menu("Analyse", "Discard all")
    assert user.page.tachogram.isVisible() and not user.page.results_panel.isVisible()


def test_only_an_edit_inside_the_segment_makes_its_result_stale(user, rr_file):
    user.open(rr_file)
    user.select(100, 500)
    before = user.run()["hrv"]
    tachogram, panel = user.page.tachogram, user.page.results_panel
    for beat, stale in ((1000, False), (300, True)):
        user.click(tachogram, tachogram.position_of(beat))
        user.press("V")
        assert panel.stale_line.isVisible() == stale
    user.press("Ctrl+Z")
    assert not panel.stale_line.isVisible()
    user.press("Ctrl+Y", "Ctrl+Shift+R")
    user.wait_until(lambda: not user.page.results.busy)
    assert not panel.stale_line.isVisible()
    assert panel.view.outcome.features["hrv_sdnn_ms"] != before.features["hrv_sdnn_ms"]


def test_results_take_the_name_given_to_their_selection(user, rr_file):
    user.open(rr_file)
    user.select(100, 500)
    user.run()
    user.press("G")
    user.answer("rest")
    assert [outcome.segment.name for outcome in user.page.results.outcomes] == ["rest"]


def test_a_setting_takes_effect_and_a_bad_one_is_named(user, rr_file):
    user.open(rr_file)
    user.tick("multifractal")
    field = user.page.analyses.form("multifractal").fields["integration"].widget
    user.fill(field, "much")
    user.click(user.page.analyses.run_button)
    assert "integration must be a number" in user.banner and not user.page.results.outcomes
    assert user.review.edit_count == 0, "typing in a field must not reach the single-key commands"
    user.fill(field, "1")
    assert user.run()["multifractal"].parameters["integration"] == 1


def test_a_short_segment_gets_a_sentence_while_other_analyses_finish(user, rr_file):
    user.open(rr_file)
    user.select(100, 160)
    outcomes = user.run("hrv", "multifractal")
    assert outcomes["hrv"].features["hrv_mean_nn_ms"] == pytest.approx(800, abs=10)
    user.click_tab(user.page.results_panel.tabs, "Multifractal")
    assert "248" in user.page.results_panel.view.notes.toPlainText()


@pytest.fixture
def gated(user):
    """A plugin whose runs with value 1 wait for the gate."""
    gate, stopped = threading.Event(), threading.Event()

    def run(segment, parameters, progress):
        try:
            while parameters["value"] == 1 and not gate.wait(0.005):
                progress(0.5)
        finally:
            stopped.set()
        return Result([Feature("value", parameters["value"])])

    plugin = Plugin(name="gated", title="Gated", run=run, parameters=[Number("value", 1)])
    user.window.catalog.plugins["gated"] = plugin
    return plugin, gate, stopped


def test_a_late_result_never_replaces_a_newer_one(user, rr_file, gated):
    plugin, gate, _ = gated
    user.open(rr_file)
    results, whole = user.page.results, user.review.snapshot.whole()
    results.run([Task(plugin, whole, {"value": 1})])
    results.run([Task(plugin, whole, {"value": 2})])
    user.wait_until(lambda: results.outcomes)
    gate.set()
    user.wait_until(lambda: not results.busy)
    assert [outcome.features for outcome in results.outcomes] == [{"gated_value": 2}]


@pytest.mark.parametrize("key", ["Ctrl+.", "Ctrl+W"], ids=["cancel", "close"])
def test_a_run_shows_progress_and_stops_when_told(user, rr_file, gated, key):
    user.open(rr_file)
    user.tick("gated")
    user.press("F5")
    user.wait_until(lambda: user.page.analyses.progress_bar.value() == 500)
    user.press(key)
    assert gated[2].wait(10)
    assert user.page is None or not (user.page.results.busy or user.page.results.outcomes)


def test_an_export_never_overwrites_the_recording(user, tmp_path, rr_file):
    recording = rr_file.rename(tmp_path / "rest.csv")
    before = recording.read_bytes()
    user.open(recording)
    user.menu("File", "Export beats")
    dialog = user.dialog()
    dialog.setOption(dialog.Option.DontConfirmOverwrite)
    user.answer(recording)
    assert "never overwritten" in user.banner and recording.read_bytes() == before
