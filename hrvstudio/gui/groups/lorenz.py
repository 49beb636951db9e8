"""The Lorenz plot: each beat at the interval before it and the interval after it."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF, QResizeEvent

from hrvstudio.gui import marks, theme
from hrvstudio.gui.groups.canvas import BOTTOM, LEFT, RIGHT, TOP, IntervalPlot
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.gui.timeline.ticks import value_ticks
from hrvstudio.model import FloatArray, IntArray

_PICK_RADIUS = 7
_MOST_RINGS = 300
_TALLEST = 420


class LorenzPlot(IntervalPlot):
    def __init__(self, tachogram: Tachogram) -> None:
        super().__init__(tachogram)
        self.setAccessibleName("Lorenz plot")
        self.setMinimumHeight(150)

    def position_of(self, before_ms: float, after_ms: float) -> QPointF:
        x, y = self._place(np.array([before_ms]), np.array([after_ms]))
        return QPointF(x[0], y[0])

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Square, where there is room."""
        self.setMaximumHeight(min(max(self.width() - LEFT - RIGHT + TOP + BOTTOM, 150), _TALLEST))

    def paint_picture(self, painter: QPainter) -> None:
        area, look, workspace, (low, high) = self.area, theme.current(), self.workspace, self.limits_ms
        ticks = [((value - low) / (high - low), label) for value, label in value_ticks(low, high, area.height() / 34)]
        self.paint_axes(painter, "Interval before (ms)", "Interval after (ms)", ticks)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(look.border))
        painter.drawLine(QLineF(area.bottomLeft(), area.topRight()))
        beats, x, y = self._points()
        excluded = workspace.intervals.excluded
        classes = workspace.snapshot.beats.classes[beats]
        marks.draw_beats(painter, area, x, y, classes, (excluded[:-1] | excluded[1:])[beats])
        chosen = self.selected()[beats]
        x, y = x[chosen], y[chosen]
        if len(x) > _MOST_RINGS:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QPen(QColor(look.text), 2))
            # A day's beats fall on few pixels, and each is drawn once.
            taken = np.zeros((self.width() + 1, self.height() + 1), dtype=bool)
            taken[x.astype(np.int64), y.astype(np.int64)] = True
            columns, rows = np.argwhere(taken).T.astype(np.float64)
            painter.drawPoints(marks.polyline(columns, rows))
            return
        painter.setPen(QPen(QColor(look.text), 1))
        for centre in map(QPointF, x.tolist(), y.tolist()):
            painter.drawEllipse(centre, 3.5, 3.5)

    def paint_overlay(self, painter: QPainter, path: list[QPointF]) -> None:
        look, intervals, cursor_s = theme.current(), self.workspace.intervals, self.workspace.cursor_s
        beat = int(intervals.times_s.searchsorted(cursor_s))
        around_ms = intervals.values_ms[beat : beat + 2]
        if np.isfinite(around_ms).sum() == 2 and intervals.times_s[beat] == cursor_s:
            painter.setPen(QPen(QColor(look.text), 1.5))
            painter.drawEllipse(self.position_of(*around_ms), 7, 7)
        painter.setPen(QPen(QColor(look.accent), 1.2))
        painter.setBrush(theme.faded(look.accent, 0.12))
        painter.drawPolygon(QPolygonF(path), Qt.FillRule.WindingFill)

    def beats_within(self, path: list[QPointF]) -> FloatArray:
        # Filling the lasso once and looking each beat up costs the same however long its outline is.
        mask = QImage(self.width() + 1, self.height() + 1, QImage.Format.Format_Grayscale8)
        mask.fill(Qt.GlobalColor.black)
        with QPainter(mask) as painter:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawPolygon(QPolygonF(path), Qt.FillRule.WindingFill)
        filled = np.frombuffer(mask.constBits(), dtype=np.uint8).reshape(mask.height(), -1)
        beats, x, y = self._points()
        return self.workspace.intervals.times_s[beats[filled[y.astype(np.int64), x.astype(np.int64)] > 0]]

    def beats_at(self, position: QPointF) -> FloatArray:
        beats, x, y = self._points()
        distances = np.hypot(x - position.x(), y - position.y())
        if not len(beats) or distances.min() > _PICK_RADIUS:
            return np.empty(0)
        return self.workspace.intervals.times_s[beats[[distances.argmin()]]]

    def _points(self) -> tuple[IntArray, FloatArray, FloatArray]:
        """The beats in view that have an interval on both sides, and where they lie."""
        shown = self.workspace.snapshot.beats.between(*self.workspace.view_s)
        values_ms = self.workspace.intervals.values_ms
        known = np.isfinite(values_ms[shown.start : shown.stop + 1])
        beats = shown.start + np.flatnonzero(known[:-1] & known[1:])
        return beats, *self._place(values_ms[beats], values_ms[beats + 1])

    def _place(self, before_ms: FloatArray, after_ms: FloatArray) -> tuple[FloatArray, FloatArray]:
        area = self.area
        x = area.left() + self.share_of(before_ms) * area.width()
        return x, area.bottom() - self.share_of(after_ms) * area.height()
