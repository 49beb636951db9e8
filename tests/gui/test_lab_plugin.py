import csv
from pathlib import Path

import pytest
from PySide6.QtCore import QObject, QUrl, Slot
from PySide6.QtGui import QDesktopServices

from tests.test_lab_plugin import FAIL_AT_IMPORT, FAIL_AT_RUN, install, pdf_text, share_pct


def shown_figures(user):
    grid = user.page.results_panel.view.figures
    user.wait_until(lambda: grid.complete)
    return [view.figure.title for view in grid.views if view.isVisible() and view.plot.getPlotItem().items]


def test_the_example_gets_its_form_plot_report_section_and_columns(user, user_folder, rr_file, tmp_path):
    install(user_folder)
    user.open(rr_file)
    user.tick("steps")
    user.click_row(user.page.analyses.list, list(user.workspace.catalog.plugins).index("steps"))
    field = user.page.analyses.form("steps").fields["limit_ms"].widget
    user.click(field)
    assert field.text() == "20"
    user.fill(field, 30)
    user.run()
    assert shown_figures(user) == ["Steps over each limit"]
    user.export("Ctrl+Shift+E", tmp_path / "features.csv")
    (row,) = csv.DictReader((tmp_path / "features.csv").read_text(encoding="utf-8-sig").splitlines())
    assert float(row["steps_share_pct"]) == share_pct(rr_file, 30)
    user.export("Ctrl+E", tmp_path / "report.pdf")
    report = pdf_text(tmp_path / "report.pdf")
    assert "Large steps" in report and "Steps over each limit" in report


def test_faulty_plugins_are_reported_and_stop_nothing(user, user_folder, rr_file, tmp_path):
    running = {name: FAIL_AT_RUN[name] for name in ("raises", "exits", "words", "layer")}
    running = {name: (source.replace("Faulty", name), reason) for name, (source, reason) in running.items()}
    install(user_folder, FAIL_AT_IMPORT | running)
    user.open(rr_file)
    user.wait_until(lambda: user.page)
    for name, (_, reason) in FAIL_AT_IMPORT.items():
        assert any(f"{name}.py" in line and reason in line for line in user.banner.splitlines())
    user.run(*running, "steps")
    panel = user.page.results_panel
    for name, (_, reason) in running.items():
        user.click_tab(panel.tabs, name)
        assert panel.view.notes.isVisible() and reason in panel.view.notes.toPlainText()
    user.click_tab(panel.tabs, "Large steps")
    assert shown_figures(user) == ["Steps over each limit"]
    user.export("Ctrl+E", tmp_path / "report.pdf")
    report = pdf_text(tmp_path / "report.pdf")
    assert "Steps over each limit" in report and all(reason in report for _, reason in running.values())


class FileManager(QObject):
    opened = None

    @Slot(QUrl)
    def show(self, url):
        self.opened = Path(url.toLocalFile())


@pytest.fixture
def file_manager(application):
    manager = FileManager()
    QDesktopServices.setUrlHandler("file", manager, "show")
    yield manager
    QDesktopServices.unsetUrlHandler("file")


def test_the_menu_makes_and_opens_the_plugin_folder_or_says_why_not(user, user_folder, rr_file, file_manager):
    folder = user_folder / "plugins"
    user.open(rr_file)
    folder.touch()
    user.menu("Analyse", "Open the plugin folder")
    assert "could not be made" in user.banner and file_manager.opened is None
    folder.unlink()
    user.menu("Analyse", "Open the plugin folder")
    assert folder.is_dir() and file_manager.opened == folder and str(folder) in user.banner


def add_from_the_menu(user, path):
    user.menu("Analyse", "Add a plugin")
    user.answer(path)


def test_a_plugin_is_added_without_a_restart_and_never_overwritten(user, rr_file):
    example = Path(__file__).parents[2] / "examples" / "large_steps.py"
    user.open(rr_file)
    before = user.page
    add_from_the_menu(user, example)
    user.click(user.window.banner.offer_button)
    assert user.wait_for_page(before) and user.run("steps")["steps"].features["steps_median_ms"] > 0
    add_from_the_menu(user, example)
    assert "already" in user.banner


def test_a_plugin_that_does_not_load_is_not_kept(user, user_folder, tmp_path):
    (broken := tmp_path / "broken.py").write_text("import no_such_library")
    add_from_the_menu(user, broken)
    assert "no_such_library" in user.banner and broken.exists() and not list(user_folder.glob("plugins/*.py"))
