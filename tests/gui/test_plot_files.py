from xml.etree import ElementTree

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from tests.gui.cohort import write_cohort
from tests.gui.user import ink


def save(user, path):
    user.window.banner.hide()
    user.answer(path)
    user.wait_until(lambda: user.banner)
    return user.banner


def texts_of(path):
    return "".join(ElementTree.parse(path).getroot().itertext())


def test_each_view_of_a_recording_saves_from_its_right_click_menu(user, ecg_file, tmp_path):
    user.open(ecg_file)
    page = user.page
    user.press("Ctrl+Shift+W")
    user.run("hrv")
    user.press("L")
    lorenz = page.right_tabs.currentWidget()
    for plot, words in (
        (page.tachogram, "ms"),
        (page.strip, "V1"),
        (page.trends.rows[0].lane, "RMSSD"),
        (lorenz.plot, "ms"),
        (lorenz.histogram, "ms"),
    ):
        for path in (tmp_path / f"{type(plot).__name__}.{suffix}" for suffix in ("svg", "png")):
            user.right_click(plot)
            user.menu("Save the plot")
            assert save(user, path).startswith("Wrote")
        assert words in texts_of(path.with_suffix(".svg"))
        assert QImage(path).width() == 3 * plot.width() and ink(QImage(path)) > 0.002


def test_a_figure_saves_and_copies_from_the_file_menu(user, rr_file, tmp_path):
    user.open(rr_file)
    user.run("hrv")
    figures = user.page.results_panel.view.figures
    user.wait_until(lambda: figures.views and figures.complete)
    title = figures.views[0].figure.title
    user.menu("File", "Save a plot", title)
    assert save(user, tmp_path / "figure").startswith("Wrote") and title in texts_of(tmp_path / "figure.svg")
    user.right_click(figures.views[0].plot.viewport())
    user.menu("Save the plot")
    assert "end its name with .svg or .png" in save(user, tmp_path / "figure.jpg")
    assert not (tmp_path / "figure.jpg").exists()
    for name in (title, "Tachogram"):
        QApplication.clipboard().clear()
        user.menu("File", "Copy a plot", name)
        user.wait_until(lambda name=name: user.banner == f"Copied “{name}”")
        assert ink(QApplication.clipboard().image()) > 0.002
    QApplication.clipboard().clear()


def test_a_figure_of_a_study_saves(user, tmp_path):
    table = write_cohort(tmp_path / "cohort")
    page = user.set_up_study(table.parent, table)
    user.choose(page.setup.outcome.outcome, "stroke")
    user.run_study()
    figures = page.contents.view.figures
    user.wait_until(lambda: figures.views and figures.complete)
    user.right_click(figures.views[0].plot.viewport())
    user.menu("Save the plot")
    assert save(user, tmp_path / "a.png").startswith("Wrote") and ink(QImage(tmp_path / "a.png")) > 0.002
    user.menu("File", "Save a plot", figures.views[0].figure.title)
    assert save(user, tmp_path / "a.svg").startswith("Wrote")
