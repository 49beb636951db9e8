"""What the small plots have in common: a cached picture, and axes of intervals."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from hrvstudio.gui import theme
from hrvstudio.gui.timeline import gestures
from hrvstudio.gui.timeline.lane import Align
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.gui.timeline.ticks import value_ticks
from hrvstudio.model import BoolArray, FloatArray

LEFT, RIGHT, TOP, BOTTOM = 48, 10, 6, 34


class IntervalPlot(QWidget):
    """The beats in view, on the tachogram's scale of intervals. Nothing is computed until it is painted."""

    menu_wanted = Signal(QPoint)

    def __init__(self, tachogram: Tachogram) -> None:
        super().__init__()
        self.workspace, self._tachogram = tachogram.workspace, tachogram
        self._picture = QPixmap()
        self._picture_key: Hashable = None
        self._path: list[QPointF] = []
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        workspace = self.workspace
        for signal in (workspace.view_changed, workspace.selection_changed, workspace.cursor_moved, tachogram.scaled):
            signal.connect(self.update)

    # What a plot defines

    def paint_picture(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter, path: list[QPointF]) -> None:
        """`path` is where the pointer has been dragged so far."""
        raise NotImplementedError

    def beats_within(self, path: list[QPointF]) -> FloatArray:
        raise NotImplementedError

    def beats_at(self, position: QPointF) -> FloatArray:
        raise NotImplementedError

    # Geometry

    @property
    def area(self) -> QRectF:
        return QRectF(LEFT, TOP, max(self.width() - LEFT - RIGHT, 1), max(self.height() - TOP - BOTTOM, 1))

    @property
    def limits_ms(self) -> tuple[float, float]:
        return self._tachogram.limits_ms

    def share_of(self, values_ms: FloatArray) -> FloatArray:
        """How far along an axis. Intervals beyond its limits lie on its ends."""
        low, high = self.limits_ms
        return ((values_ms - low) / (high - low)).clip(0, 1)

    def selected(self) -> BoolArray:
        """For every beat of the recording, whether it is selected."""
        times_s = self.workspace.intervals.times_s
        chosen = np.zeros(len(times_s), dtype=bool)
        chosen[times_s.searchsorted(self.workspace.selection.beat_times_s)] = True
        return chosen

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio, look, workspace = self.devicePixelRatioF(), theme.current(), self.workspace
        shown = (workspace.snapshot.revision, workspace.view_s, workspace.selection, self.limits_ms)
        if (key := (shown, look.name, self.width(), self.height(), ratio)) != self._picture_key:
            self._picture_key, self._picture = key, QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(QColor(look.panel))
            with QPainter(self._picture) as painter:
                painter.setFont(theme.small_font())
                self.paint_picture(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setFont(theme.small_font())
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_overlay(painter, self._path)

    def paint_axes(self, painter: QPainter, across: str, up: str, marks: list[tuple[float, str]]) -> None:
        """`marks` are the ticks of the upright axis, each with its share of the height."""
        area, look, (low, high) = self.area, theme.current(), self.limits_ms
        for value, label in value_ticks(low, high, area.width() / 34):
            x = round(area.left() + (value - low) / (high - low) * area.width())
            painter.setPen(QColor(look.grid))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            if x + painter.fontMetrics().horizontalAdvance(label) / 2 < self.width():
                painter.setPen(QColor(look.muted))
                painter.drawText(QRectF(x - 30, area.bottom() + 2, 60, 15), Align.AlignCenter, label)
        for share, label in marks:
            y = round(area.bottom() - share * area.height())
            painter.setPen(QColor(look.grid))
            painter.drawLine(QLineF(area.left(), y, area.right(), y))
            painter.setPen(QColor(look.muted))
            painter.drawText(QRectF(0, y - 8, LEFT - 4, 16), Align.AlignRight | Align.AlignVCenter, label)
        painter.setPen(QColor(look.border))
        painter.drawRect(area)
        painter.setPen(QColor(look.muted))
        painter.drawText(QRectF(area.left() - 40, area.bottom() + 17, area.width() + 80, 16), Align.AlignCenter, across)
        painter.save()
        painter.translate(0, area.center().y())
        painter.rotate(-90)
        painter.drawText(QRectF(-200, 0, 400, 15), Align.AlignCenter, up)
        painter.restore()

    # Mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._path = [event.position()] if event.button() == Qt.MouseButton.LeftButton else []

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._path:
            self._path.append(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        path, self._path = self._path, []
        if not path:
            return
        dragged = any((point - path[0]).manhattanLength() >= 4 for point in path)
        times_s = self.beats_within(path) if dragged else self.beats_at(path[0])
        gestures.choose_beats(self.workspace, times_s, event.modifiers())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())
