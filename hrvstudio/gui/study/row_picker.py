"""Pointing at the points of a figure that stand for rows of the cohort."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtWidgets import QToolTip

from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.axes import placed
from hrvstudio.gui.results.figure_view import FigureView
from hrvstudio.study.sections import RowPoints

_REACH_PX = 8


class RowPicker(QObject):
    """Rings and names the point under the pointer."""

    clicked = Signal(int)

    def __init__(self, view: FigureView, layers: list[RowPoints], describe: Callable[[int], str]) -> None:
        super().__init__(view)
        self._plot, self._describe = view.plot, describe
        x = np.concatenate([placed(layer.x, view.figure.x) for layer in layers])
        y = np.concatenate([placed(layer.y, view.figure.y) for layer in layers])
        drawn = np.isfinite(x + y)
        self._x, self._y = x[drawn], y[drawn]
        self.rows = np.concatenate([np.asarray(layer.rows, dtype=np.intp) for layer in layers])[drawn]
        self._ring = pg.ScatterPlotItem(size=14, brush=None, pen=pg.mkPen(theme.current().text, width=1.5))
        self._plot.getPlotItem().addItem(self._ring, ignoreBounds=True)
        self._plot.scene().sigMouseMoved.connect(self._hover)
        self._plot.scene().sigMouseClicked.connect(self._click)
        self._plot.installEventFilter(self)

    def position(self, point: int) -> QPointF:
        """Where a point is on the plot, in pixels."""
        at: QPointF = self._plot.getViewBox().mapViewToScene(QPointF(self._x[point], self._y[point]))
        return at

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._ring.clear()
        return False

    def _nearest(self, at: QPointF) -> int | None:
        box = self._plot.getViewBox()
        if not len(self.rows) or not box.sceneBoundingRect().contains(at):
            return None
        value, (pixel_x, pixel_y) = box.mapSceneToView(at), box.viewPixelSize()
        distances_px = np.hypot((self._x - value.x()) / pixel_x, (self._y - value.y()) / pixel_y)
        point = int(np.argmin(distances_px))
        return point if distances_px[point] <= _REACH_PX else None

    def _hover(self, at: QPointF) -> None:
        point, viewport = self._nearest(at), self._plot.viewport()
        if point is None:
            self._ring.clear()
            viewport.unsetCursor()
            QToolTip.hideText()
        else:
            self._ring.setData([self._x[point]], [self._y[point]])
            viewport.setCursor(Qt.CursorShape.PointingHandCursor)
            name = widgets.tooltip(self._describe(int(self.rows[point])))
            QToolTip.showText(viewport.mapToGlobal(at.toPoint()), name, viewport)

    def _click(self, event: Any) -> None:
        point = self._nearest(event.scenePos())
        if point is not None and event.button() == Qt.MouseButton.LeftButton:
            QToolTip.hideText()
            self.clicked.emit(int(self.rows[point]))
