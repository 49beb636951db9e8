"""Make the manual's pictures from simulated data: `xvfb-run -s "-screen 0 1920x1200x24" python -m docs.make_images`."""

import os
import tempfile
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtWidgets import QApplication

from hrvstudio.gui.application import prepare
from hrvstudio.gui.background import Background
from hrvstudio.gui.results.figure_grid import FigureGrid
from hrvstudio.gui.window import MainWindow
from hrvstudio.model import BeatClass
from tests.gui.cohort import write_cohort
from tests.gui.user import User

IMAGES = Path(__file__).parent / "images"


def save(user, name, widget):
    user.wait_until(lambda: all(grid.complete for grid in user.window.findChildren(FigureGrid)))
    for _ in range(20):
        user.wait_until(lambda: True)
    with_palette(ImageQt.fromqpixmap(widget.grab()).convert("RGB")).save(IMAGES / f"{name}.png", optimize=True)


def with_palette(picture):
    """A third of the size. The commonest colours are kept, or the window's pale greys would merge with white."""
    commonest = sorted(picture.getcolors(picture.width * picture.height), reverse=True)[:48]
    palette = picture.quantize(256 - len(commonest), Image.Quantize.FASTOCTREE)
    palette.putpalette([part for _, color in commonest for part in color] + palette.getpalette())
    return picture.quantize(palette=palette, dither=Image.Dither.NONE)


def study_picture(user, scratch):
    table = write_cohort(scratch / "simulated", 40)
    user.window.resize(1366, 740)
    page = user.set_up_study(table.parent, table)
    user.choose(page.setup.outcome.outcome, "stroke")
    user.run_study()
    user.read_section("Differences")
    save(user, "study", user.window)


def main(scratch):
    application = QApplication([])
    prepare(application)
    user = User(MainWindow())
    user.window.resize(1440, 900)
    user.open_demo()
    page, panel = user.page, user.page.results_panel
    outcomes = user.run(*user.workspace.catalog.plugins)
    user.press("F8")
    for name, outcome in outcomes.items():
        panel.show_analysis(outcome.plugin.name)
        save(user, name, panel)
    user.menu("Analyse", "Discard all")
    user.press("Ctrl+Shift+W")
    user.run("multifractal")
    user.click_tab(page.left_tabs.tabBar(), "Spans")
    page.analyses.list.setCurrentRow(list(outcomes).index("multifractal"))
    save(user, "along-time", user.window)
    user.press("Ctrl+Shift+W")
    user.menu("Analyse", "Discard all")
    user.click_row(page.span_list.view, 2)
    user.run("hrv", "multifractal", "pointprocess")
    panel.show_analysis("hrv")
    beats = user.review.beats
    user.press("0")
    ventricular_s = beats.times_s[beats.classes == BeatClass.VENTRICULAR]
    user.workspace.move_cursor(ventricular_s[ventricular_s > user.workspace.cursor_s][0])
    page.analyses.list.setCurrentRow(0)
    save(user, "window", user.window)
    user.menu("Analyse", "Discard all")
    page.show_queue()
    user.choose(page.queue_panel.source_box, "Suspicious")
    user.wait_until(lambda: not page.queue.searching)
    page.setFocus()
    user.press("J")
    user.wait_until(lambda: page.queue.current, 20)
    user.click_tab(page.right_tabs.tabBar(), "Templates")
    user.wait_until(lambda: not page.findChildren(Background))
    save(user, "workbench", user.window)
    user.click_tab(page.right_tabs.tabBar(), "Analyses")
    user.press("0", "Ctrl+A", "Shift+N", "Esc", "Ctrl+F")
    user.wait_until(lambda: not page.results.busy and not page.queue.searching)
    user.press("J", "A")
    user.wait_until(lambda: not page.findChildren(Background))
    user.press("Ctrl+Shift+R")
    user.wait_until(lambda: not page.results.busy)
    save(user, "find-af", user.window)
    user.press("Ctrl+W")
    study_picture(user, scratch)
    user.window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HRVSTUDIO_DATA"] = folder
        main(Path(folder))
