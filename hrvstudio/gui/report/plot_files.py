"""A plot on screen, as an SVG or PNG file or on the clipboard."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from hrvstudio.errors import ExportError
from hrvstudio.export.files import write_whole
from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.background import Background
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.commands import Commands
from hrvstudio.gui.groups.canvas import IntervalPlot
from hrvstudio.gui.report import view_pictures
from hrvstudio.gui.report.pages import bytes_written
from hrvstudio.gui.results.figure_view import FigureView
from hrvstudio.gui.timeline.lane import Lane

Plot = Lane | IntervalPlot | FigureView

_KINDS = {".svg": "SVG drawings", ".png": "PNG pictures"}


def add_commands(commands: Commands, place: str, page: QWidget) -> None:
    """Menus that list the plots in sight on a page."""

    def list_plots(menu: QMenu, then: Callable[[Plot], None]) -> None:
        menu.clear()
        for plot in page.findChildren(QWidget):
            if isinstance(plot, Plot) and plot.isVisible():
                _add_entry(menu, widgets.literal(_title(plot)), then, plot)
        if menu.isEmpty():
            menu.addAction("No plot is shown").setEnabled(False)

    for name, text, then in (("save_plot", "Save a &plot", save), ("copy_plot", "Cop&y a plot", copy)):
        menu = commands.submenu(name, place, text)
        menu.aboutToShow.connect(partial(list_plots, menu, then))


def add_entries(menu: QMenu, plot: QWidget | None) -> None:
    """For a right-click menu. Anything but a plot gets none."""
    if isinstance(plot, Plot):
        menu.addSeparator()
        _add_entry(menu, "Save the plot as SVG or PNG…", save, plot)
        _add_entry(menu, "Copy the plot", copy, plot)


def offer_on_right_click(view: FigureView) -> None:
    def show_menu(at: QPoint) -> None:
        menu = QMenu(view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_entries(menu, view)
        menu.popup(view.mapToGlobal(at))

    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.customContextMenuRequested.connect(show_menu)


def save(plot: Plot) -> None:
    # Taken now, because a plot may be replaced while the dialog is up.
    window, writers = plot.window(), {suffix: _writer(plot, suffix) for suffix in _KINDS}
    banner = _banner(plot)

    def write(path: Path) -> None:
        if path.suffix.lower() not in writers:
            raise ExportError(f"{path} was not written: a plot is saved as SVG or PNG; end its name with .svg or .png")
        writers[path.suffix.lower()](path)

    def chosen(path: Path) -> None:
        Background(
            window, lambda _: write(path), lambda _: banner.tell_written(path), lambda error: banner.fail(str(error))
        )

    stem = re.sub(r"\W+", "-", _title(plot).lower()).strip("-")[:60] or "plot"
    dialogs.ask_file_of_kinds(window, "Save the plot", f"{stem}.svg", _KINDS, chosen)


def copy(plot: Plot) -> None:
    banner, title, write = _banner(plot), _title(plot), _writer(plot, ".png")

    def done(png: bytes) -> None:
        QApplication.clipboard().setImage(QImage.fromData(png))
        banner.tell(f"Copied “{title}”", "success")

    Background(plot.window(), lambda _: bytes_written("plot.png", write), done, lambda error: banner.fail(str(error)))


def _add_entry(menu: QMenu, text: str, then: Callable[[Plot], None], plot: Plot) -> None:
    """A run that ends while the menu is up replaces its figures, and their entries go with them."""
    plot.destroyed.connect(menu.addAction(text, partial(then, plot)).deleteLater)


def _title(plot: Plot) -> str:
    return plot.figure.title if isinstance(plot, FigureView) else plot.accessibleName()


def _banner(plot: Plot) -> Banner:
    """The window's own, which is the nearest to it."""
    banner = plot.window().findChild(Banner)
    assert banner is not None
    return banner


def _writer(plot: Plot, suffix: str) -> Callable[[Path], None]:
    """For any thread. A figure is drawn as in the report, and a view of the recording as on screen."""
    if isinstance(plot, FigureView):
        figure, start_of_day_s = plot.figure, plot.start_of_day_s

        def write_figure(path: Path) -> None:
            from hrvstudio.export.report.figure_files import save_figure  # matplotlib is slow to import

            save_figure(figure, path, start_of_day_s)

        return write_figure
    picture = view_pictures.svg(plot) if suffix == ".svg" else view_pictures.image(plot)

    def write_view(path: Path) -> None:
        with write_whole(path) as file:
            file.write(view_pictures.png(picture) if isinstance(picture, QImage) else picture)

    return write_view
