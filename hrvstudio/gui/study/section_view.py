"""One section of a study's results, as a page to read down."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QScrollArea, QWidget

from hrvstudio.gui import widgets
from hrvstudio.gui.report import plot_files
from hrvstudio.gui.results.figure_grid import FigureGrid
from hrvstudio.gui.results.figure_view import FigureView
from hrvstudio.gui.study.cards import without_flags
from hrvstudio.gui.study.row_picker import RowPicker
from hrvstudio.gui.study.sheet_view import SheetView
from hrvstudio.study.sections import RowPoints, Section, Sheet

_MARGIN = 20
_FIGURE_WIDTH, _FIGURE_HEIGHT = 360, 350


class SectionView(QScrollArea):
    row_clicked = Signal(int)

    def __init__(self, section: Section, describe_row: Callable[[int], str]) -> None:
        super().__init__(widgetResizable=True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.section, self._describe_row = section, describe_row
        self.figures = FigureGrid(_FIGURE_WIDTH)
        self.figures.view_added.connect(self._watch)
        self.figures.show_figures(section.figures, None)
        parts: list[widgets.Item] = [widgets.label(section.title, "subject", wrap=True)]
        parts += [widgets.column(*map(_paragraph, section.sentences), spacing=4)] if section.sentences else []
        if section.warnings:
            parts.append(widgets.panel(widgets.column(*map(_paragraph, section.warnings), margin=8), "notice"))
        if any(isinstance(layer, RowPoints) for figure in section.figures for layer in figure.layers):
            parts.append(widgets.label("Click a point to open its recording.", "muted"))
        parts += [self.figures, *(_titled(sheet) for sheet in section.sheets if sheet.shown and sheet.rows)]
        self.setWidget(widgets.panel(widgets.column(*parts, None, margin=_MARGIN, spacing=12)))
        self.figures.setVisible(bool(section.figures))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        width = event.size().width() - 2 * _MARGIN
        # A figure alone would be a long, low strip.
        self.figures.setMaximumWidth(len(self.section.figures) * 2 * _FIGURE_WIDTH)
        self.figures.setFixedHeight(self.figures.rows_at(width) * _FIGURE_HEIGHT)

    def _watch(self, view: FigureView) -> None:
        view.setContentsMargins(0, 0, 12, 12)
        plot_files.offer_on_right_click(view)
        if layers := [layer for layer in view.figure.layers if isinstance(layer, RowPoints)]:
            RowPicker(view, layers, self._describe_row).clicked.connect(self.row_clicked)


def _paragraph(words: str, role: str = "") -> QLabel:
    label = widgets.label(widgets.sentence(without_flags(words)), role, wrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(1)
    return label


def _titled(sheet: Sheet) -> QWidget:
    caption = [_paragraph(sheet.caption, "muted")] if sheet.caption else []
    return widgets.panel(widgets.column(_paragraph(sheet.title, "title"), *caption, SheetView(sheet), spacing=3))
