"""Calipers on the strip. They hold times, so they stay on their waves through scrolling and changes of speed."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hrvstudio.errors import InputError
from hrvstudio.gui import theme
from hrvstudio.gui.timeline.lane import GRIP, Align, Drag, Lane
from hrvstudio.gui.timeline.rows import Rows
from hrvstudio.model import Channel

_LEAST_TICK_GAP = 6


@dataclass(frozen=True)
class Measure:
    channel: Channel
    first: int
    last: int
    """The samples under the two ends."""
    level: float
    """Of the crossbar, as a share of the paper's height from its top."""

    @property
    def ends_s(self) -> tuple[float, float]:
        return self.first / self.channel.rate_hz, self.last / self.channel.rate_hz


class Calipers:
    def __init__(self, lane: Lane, rows: Rows) -> None:
        self._lane, self._rows = lane, rows
        self.active = False
        self.marching = False
        self.measure: Measure | None = None

    def switch(self, active: bool, marching: bool) -> None:
        self.active, self.marching = active, marching
        self._show(self.measure if active else None)

    @property
    def reading(self) -> str:
        """The time between the ends, the rate that it stands for, and how far the trace rises between them."""
        if (measure := self.measure) is None:
            return ""
        length_s = measure.ends_s[1] - measure.ends_s[0]
        parts = [f"{length_s * 1000:.0f} ms", *([f"{60 / length_s:.0f} bpm"] if length_s >= 0.06 else [])]
        shown = self._rows.traces.shown(measure.channel, self._rows.filters)
        try:
            before, after = (float(shown.read_samples(end, end + 1)[0]) for end in (measure.first, measure.last))
        except InputError:  # The paper says why.
            before = after = math.nan
        if math.isfinite(after - before):
            parts.append(f"{after - before:+.2f} {shown.unit}".replace("-", "\N{MINUS SIGN}") + f" in {shown.name}")
        return " · ".join(parts)

    @property
    def ticks_s(self) -> list[float]:
        """The same length marched out both ways across the paper."""
        if self.measure is None or not self.marching:
            return []
        (from_s, to_s), (start_s, end_s) = self.measure.ends_s, self._lane.range_s
        length_s = to_s - from_s
        if length_s * self._lane.pixels_per_s < _LEAST_TICK_GAP:
            return []
        steps = range(math.ceil((start_s - from_s) / length_s), math.floor((end_s - from_s) / length_s) + 1)
        return [from_s + step * length_s for step in steps if step not in (0, 1)]

    def drag_from(self, position: QPointF) -> Drag:
        lane, held = self._lane, self.measure
        if held is not None:
            left, right = (lane.x_of(end_s) for end_s in held.ends_s)
            if min(abs(position.x() - left), abs(position.x() - right)) <= GRIP:
                anchor = held.last if position.x() < (left + right) / 2 else held.first
                return self._stretch(held, anchor, Qt.CursorShape.SizeHorCursor)
            if left < position.x() < right and abs(position.y() - self._bar_y(held)) <= 3 * GRIP:
                return self._carry(held, position)
        channel = self._rows.channel_at(position.y()) or self._rows.in_view[-1]
        anchor = self._sample(channel, position)
        return self._stretch(
            Measure(channel, anchor, anchor, self._level(position)), anchor, Qt.CursorShape.CrossCursor
        )

    def paint(self, painter: QPainter) -> None:
        if not self.active:
            return
        lane, look, area = self._lane, theme.current(), self._lane.area
        painter.save()
        painter.setClipRect(area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if (measure := self.measure) is None:
            self._paint_tag(painter, "Drag to measure", area.center().x(), area.top())
        else:
            (left, right), y = (lane.x_of(end_s) for end_s in measure.ends_s), self._bar_y(measure)
            painter.setPen(QPen(theme.faded(look.accent, 0.7), 1, Qt.PenStyle.DashLine))
            for x in map(lane.x_of, self.ticks_s):
                painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            painter.setPen(QPen(QColor(look.accent), 1.3))
            legs = [QLineF(x, area.top(), x, area.bottom()) for x in (left, right)]
            painter.drawLines([*legs, QLineF(max(left, area.left()), y, min(right, area.right()), y)][: 2 + self._seen])
            self._paint_points(painter, measure)
            middle = (max(left, area.left()) + min(right, area.right())) / 2
            self._paint_tag(painter, self.reading, middle, y - 23)
        painter.restore()

    @property
    def _seen(self) -> bool:
        start_s, end_s = self._lane.range_s
        return self.measure is not None and self.measure.ends_s[0] < end_s and self.measure.ends_s[1] > start_s

    def _paint_points(self, painter: QPainter, measure: Measure) -> None:
        """Where on the trace the height is taken."""
        if drawn := self._rows.drawn.get(measure.channel):
            for time_s in measure.ends_s:
                y = drawn.y_at(time_s)
                if math.isfinite(y):
                    painter.drawEllipse(QPointF(self._lane.x_of(time_s), y), 2.5, 2.5)

    def _paint_tag(self, painter: QPainter, text: str, middle: float, top: float) -> None:
        """Always on the paper, so the reading stays in sight when the calipers are scrolled out of it."""
        area, look, width = self._lane.area, theme.current(), painter.fontMetrics().horizontalAdvance(text) + 12
        left = min(max(middle - width / 2, area.left() + 2), area.right() - width - 2)
        box = QRectF(left, max(top, area.top() + 10), width, 19)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(look.tint))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(look.text))
        painter.drawText(box, Align.AlignCenter, text)

    def _stretch(self, measure: Measure, anchor: int, pointer: Qt.CursorShape) -> Drag:
        def move(to: QPointF) -> None:
            first, last = sorted((anchor, self._sample(measure.channel, to)))
            self._show(replace(measure, first=first, last=last))

        return Drag(move, move, pointer)

    def _carry(self, measure: Measure, position: QPointF) -> Drag:
        held, rise = self._sample(measure.channel, position), QPointF(0, self._bar_y(measure) - position.y())

        def move(to: QPointF) -> None:
            shift = self._sample(measure.channel, to) - held
            shift = min(max(shift, -measure.first), measure.channel.sample_count - 1 - measure.last)
            self._show(Measure(measure.channel, measure.first + shift, measure.last + shift, self._level(to + rise)))

        return Drag(move, move, Qt.CursorShape.SizeAllCursor)

    def _show(self, measure: Measure | None) -> None:
        self.measure = measure
        self._lane.update()

    def _sample(self, channel: Channel, position: QPointF) -> int:
        return min(max(round(self._lane.time_at(position.x()) * channel.rate_hz), 0), channel.sample_count - 1)

    def _level(self, position: QPointF) -> float:
        area = self._lane.area
        return min(max((position.y() - area.top()) / area.height(), 0.02), 0.98)

    def _bar_y(self, measure: Measure) -> float:
        area = self._lane.area
        return area.top() + measure.level * area.height()
