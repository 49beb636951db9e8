import json

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea


def open_form(user, path, name="pointprocess"):
    user.open(path)
    user.click_row(user.page.analyses.list, list(user.workspace.catalog.plugins).index(name))
    return user.page.analyses.form(name)


def choose(user, form, name):
    menu = form.presets.menu
    user.click(menu)
    user.wait_until(menu.view().isVisible, 10)
    # A list that has just dropped down takes a quick click for the end of the one that opened it.
    QTest.qWait(QApplication.doubleClickInterval() + 50)
    user.click_row(menu.view(), menu.findText(name))
    user.wait_until(lambda: not menu.view().isVisible(), 10)
    user.activate()


def save_as(user, form, name):
    user.click(form.presets.save_button)
    user.answer(name)


def fits_its_column(user, form):
    QTest.qWait(10)
    area = next(area for area in user.page.analyses.findChildren(QScrollArea) if area.isAncestorOf(form))
    return area.widget().width() <= area.viewport().width() < 280


def test_a_papers_preset_fills_the_form_and_an_edit_makes_it_custom(user, rr_file):
    form = open_form(user, rr_file)
    assert form.presets.name == "Defaults"
    choose(user, form, "Catrambone 2019")
    step = form.fields["step_s"].widget
    assert (step.text(), form.presets.name) == ("0.005", "Catrambone 2019")
    assert not form.presets.delete_button.isVisible()
    for typed, name in (("1", "Custom"), ("soon", "Custom"), ("0.0050", "Catrambone 2019")):
        user.fill(step, typed)
        assert form.presets.name == name and form.presets.save_button.isEnabled() == (typed != "soon")
    user.wheel(form.presets.menu, form.presets.menu.rect().center(), -1)
    assert form.presets.name == "Catrambone 2019"
    choose(user, form, "Defaults")
    assert step.text() == "0.25"


def test_a_saved_preset_serves_the_next_recording_until_it_is_deleted(user, rr_file):
    name = "<b>Strict</b> & a name that is far too long for the column"
    form = open_form(user, rr_file, "hrv")
    user.fill(form.fields["min_interval_ms"].widget, 780)
    save_as(user, form, "task force 1996")
    assert "built in" in form.presets.problem.text()
    save_as(user, form, name)
    assert form.presets.name == name and not form.presets.problem.isVisible()
    form = open_form(user, rr_file, "hrv")
    choose(user, form, name)
    assert fits_its_column(user, form)
    assert user.run("hrv")["hrv"].parameters["min_interval_ms"] == 780
    user.click(form.presets.delete_button)
    assert form.presets.name == "Custom" and form.presets.menu.findText(name) < 0
    assert form.values()["min_interval_ms"] == 780
    choose(user, form, "Task Force 1996")
    assert form.presets.name == "Task Force 1996"


def test_a_damaged_file_is_reported_and_kept_while_the_papers_presets_work(user, rr_file, user_folder):
    (file := user_folder / "presets.json").write_text("{")
    form = open_form(user, rr_file)
    assert form.presets.problem.isVisible() and "damaged" in form.presets.problem.text()
    assert fits_its_column(user, form)
    choose(user, form, "Short record")
    assert form.values()["order"] == 4
    save_as(user, form, "Mine")
    assert "damaged" in form.presets.problem.text() and file.read_text() == "{"


def test_a_preset_that_no_longer_fits_says_so_and_can_be_deleted(user, rr_file, user_folder):
    saved = {"version": 1, "presets": {"pointprocess": {"Old": {"order": 99}}}}
    (user_folder / "presets.json").write_text(json.dumps(saved))
    form = open_form(user, rr_file)
    choose(user, form, "Old")
    assert "no longer fits" in form.presets.problem.text() and form.values()["order"] == 9
    user.click(form.presets.delete_button)
    assert form.presets.name == "Defaults" and form.presets.menu.findText("Old") < 0
