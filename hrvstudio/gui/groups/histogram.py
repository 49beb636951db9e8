"""How many beats end an interval of each length."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from hrvstudio.gui import marks, theme
from hrvstudio.gui.groups.canvas import IntervalPlot
from hrvstudio.gui.timeline.lane import Align
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.model import BeatClass, FloatArray, IntArray

_BAR_WIDTH = 4


class Histogram(IntervalPlot):
    """Counts are on a logarithmic scale, because the few odd intervals are the ones to review."""

    def __init__(self, tachogram: Tachogram) -> None:
        super().__init__(tachogram)
        self.setAccessibleName("Interval histogram")
        self.setMinimumHeight(110)
        self.setMaximumHeight(220)

    def x_of(self, value_ms: float) -> float:
        return self.area.left() + float(self.share_of(np.array([value_ms]))[0]) * self.area.width()

    def paint_picture(self, painter: QPainter) -> None:
        area, workspace, bar_count = self.area, self.workspace, self._bar_count()
        beats, bars = self._bars()
        cells = bars * len(BeatClass) + workspace.snapshot.beats.classes[beats]
        counts = np.bincount(cells, minlength=bar_count * len(BeatClass)).reshape(bar_count, -1)
        # A bar starts at a half, so that a single beat shows.
        top = math.log(2.6 * max(counts.sum(axis=1).max(), 10))
        decades = [10**power for power in range(7) if math.log(2 * 10**power) < top]
        ticks = [(math.log(2 * n) / top, f"{n // 1000}k" if n >= 1000 else str(n)) for n in decades]
        self.paint_axes(painter, "Interval (ms)", "Beats", ticks)

        rectangles = [
            (count, bar, marks.beat_color(beat_class))
            for bar, by_class in enumerate(counts.tolist())
            for beat_class, count in enumerate(by_class)
            if count
        ]
        # Stacked bars would mislead on this scale, so each class stands on the axis, the rarer in front.
        rectangles.sort(key=lambda each: -each[0])
        chosen_counts = np.bincount(bars[self.selected()[beats]]).tolist()
        ink = theme.faded(theme.current().text, 0.75)
        rectangles += [(count, bar, ink) for bar, count in enumerate(chosen_counts) if count]
        width = area.width() / bar_count
        for count, bar, color in rectangles:
            height = math.log(2 * count) / top * area.height()
            left, right = round(area.left() + bar * width), round(area.left() + (bar + 1) * width)
            painter.fillRect(QRectF(left, area.bottom() - height, right - left, height), color)

    def paint_overlay(self, painter: QPainter, path: list[QPointF]) -> None:
        if len(path) < 2:
            return
        area, look, (low, high) = self.area, theme.current(), self.limits_ms
        first, last = sorted((self._bar_at(path[0]), self._bar_at(path[-1])))
        from_ms, to_ms = (low + bar / self._bar_count() * (high - low) for bar in (first, last + 1))
        box = QRectF(QPointF(self.x_of(from_ms), area.top()), QPointF(self.x_of(to_ms), area.bottom()))
        painter.fillRect(box, theme.faded(look.accent, 0.2))
        painter.setPen(QColor(look.text))
        painter.drawText(area.adjusted(0, 2, -4, 0), Align.AlignRight, f"{from_ms:.0f} – {to_ms:.0f} ms")

    def beats_within(self, path: list[QPointF]) -> FloatArray:
        first, last = sorted((self._bar_at(path[0]), self._bar_at(path[-1])))
        beats, bars = self._bars()
        return self.workspace.intervals.times_s[beats[(bars >= first) & (bars <= last)]]

    def beats_at(self, position: QPointF) -> FloatArray:
        return self.beats_within([position]) if self.area.contains(position) else np.empty(0)

    def _bar_count(self) -> int:
        return max(int(self.area.width() / _BAR_WIDTH), 1)

    def _bar_at(self, position: QPointF) -> int:
        bar = int((position.x() - self.area.left()) / self.area.width() * self._bar_count())
        return min(max(bar, 0), self._bar_count() - 1)

    def _bars(self) -> tuple[IntArray, IntArray]:
        """The beats in view that end an interval, and the bar of each."""
        shown = self.workspace.snapshot.beats.between(*self.workspace.view_s)
        values_ms = self.workspace.intervals.values_ms
        beats = shown.start + np.flatnonzero(np.isfinite(values_ms[shown]))
        bars = (self.share_of(values_ms[beats]) * self._bar_count()).astype(np.int64)
        return beats, np.minimum(bars, self._bar_count() - 1)
