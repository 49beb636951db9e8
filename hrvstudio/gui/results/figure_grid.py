"""Figures side by side, in as many columns as fit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from hrvstudio.analysis.figures import Figure
from hrvstudio.gui.results.figure_view import FigureView

_LEAST_WIDTH, _LEAST_HEIGHT = 290, 170
_HEIGHT_FOR_CAPTIONS = 280
_SCROLL_BAR = 10


class FigureGrid(QScrollArea):
    """One row that scrolls sideways while the panel is low, and a grid once it has the height."""

    view_added = Signal(FigureView)

    def __init__(self, least_width: int = _LEAST_WIDTH) -> None:
        super().__init__()
        self._least_width = least_width
        self.views: list[FigureView] = []
        self._sheet = QFrame()
        self._sheet.setProperty("role", "panel")
        self.setWidget(self._sheet)
        self._figures: Sequence[Figure] = ()
        self._start_of_day_s: float | None = None
        self._building: Iterator[object] = iter(())
        self._hidden: list[FigureView] = []
        """Those that are done with, and one that is not yet whole."""
        # A pause after each step, so that the window never stalls.
        self._timer = QTimer(self, interval=4, singleShot=True)
        self._timer.timeout.connect(self._take_step)

    @property
    def complete(self) -> bool:
        return len(self.views) == len(self._figures)

    def show_figures(self, figures: Sequence[Figure], start_of_day_s: float | None) -> None:
        for view in self.views:
            view.hide()
        self._hidden += self.views
        self.views, self._figures, self._start_of_day_s = [], figures, start_of_day_s
        self._building = self._build()
        self._arrange()
        self._timer.start()

    def rows_at(self, width: int) -> int:
        return math.ceil(len(self._figures) / self._columns_at(width))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._arrange()

    def _take_step(self) -> None:
        if next(self._building, None) is not None:
            self._timer.start()

    def _build(self) -> Iterator[object]:
        while self._hidden:
            self._hidden.pop().deleteLater()
            yield self
        for figure in self._figures:
            view = FigureView(figure, self._start_of_day_s, empty=True)
            view.setParent(self._sheet)
            view.hide()
            self._hidden.append(view)
            yield view
            yield from view.draw_layers()
            self.views.append(self._hidden.pop())
            self._arrange()
            view.show()
            self.view_added.emit(view)
            # Two pauses, in which it is laid out and painted.
            yield from (view, view)

    def _columns_at(self, width: int) -> int:
        return max(min((width - _SCROLL_BAR) // self._least_width, len(self._figures)), 1)

    def _arrange(self) -> None:
        count, bar = max(len(self._figures), 1), _SCROLL_BAR
        width, height = self.width(), self.height()
        columns = self._columns_at(width)
        sideways = height < 2 * _LEAST_HEIGHT + 40 and columns < count
        if sideways:
            # Part of the next figure shows, as a sign that there are more.
            cell_width, cell_height, columns = int(width / (columns + 0.12)), height - bar, count
        else:
            rows = math.ceil(count / columns)
            columns = math.ceil(count / rows)
            cell_height = max(height // rows, _LEAST_HEIGHT if rows == 1 else 230)
            cell_width = (width - (bar if cell_height * rows > height else 0)) // columns
        policy = Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(policy.ScrollBarAlwaysOn if sideways else policy.ScrollBarAlwaysOff)
        self._sheet.resize(max(cell_width * columns, width - bar), cell_height * math.ceil(count / columns))
        for number, view in enumerate(self.views):
            view.caption.setVisible(cell_height >= _HEIGHT_FOR_CAPTIONS and bool(view.figure.caption))
            view.setGeometry(number % columns * cell_width, number // columns * cell_height, cell_width, cell_height)
