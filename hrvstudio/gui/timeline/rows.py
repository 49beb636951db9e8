"""The strip's stack of channels: which are shown, which are in view, and their traces."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QScrollBar

from hrvstudio.gui import theme
from hrvstudio.gui.timeline import paper
from hrvstudio.gui.timeline.lane import LEFT, RIGHT, Align, Lane
from hrvstudio.gui.timeline.traces import Traces
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Channel, ChannelKind, FloatArray

_LEAST_HEIGHTS = (12.0, 16.0, 20.0, 28.0, 40.0, 56.0, 80.0, 120.0, 180.0, 280.0)
_TWO_LINES = 28.0
_SETTING = "strip_channels"


@dataclass(frozen=True)
class Drawn:
    """A trace as it lies on the paper."""

    times_s: FloatArray
    y: FloatArray


class Rows:
    def __init__(self, lane: Lane) -> None:
        self._lane = lane
        remembered = lane.workspace.review.setting(_SETTING)
        self.channels = self._named(remembered if isinstance(remembered, list) else [])
        self.traces = Traces()
        self.drawn: dict[Channel, Drawn] = {}
        self.filters = DisplayFilters()
        """Those that the traces were last drawn with."""
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical, lane)
        self.scroll_bar.valueChanged.connect(lane.update)
        self._least_height = _TWO_LINES
        self._extents: dict[Channel, tuple[float, float]] = {}

    @property
    def in_view(self) -> list[Channel]:
        return self.channels[self.scroll_bar.value() :][: self._count(self._least_height)]

    def channel_at(self, y: float) -> Channel | None:
        area, channels = self._lane.area, self.in_view
        number = int((y - area.top()) // (area.height() / len(channels)))
        return channels[number] if 0 <= number < len(channels) else None

    def choose(self, names: Collection[str]) -> None:
        self.channels = self._named(names)
        self._lane.workspace.save_setting(_SETTING, list(names))
        self.fit()

    def change_height(self, direction: int) -> None:
        """To the next height that changes how many rows are in view."""
        count = self._count(self._least_height)
        heights = _LEAST_HEIGHTS[::direction]
        changing = (height for height in heights if (count - self._count(height)) * direction > 0)
        self._least_height = next(changing, self._least_height)
        self.fit()

    def fit(self) -> None:
        area, count = self._lane.area.toRect(), self._count(self._least_height)
        self.scroll_bar.setGeometry(area.right() + 2, area.top(), RIGHT - 2, area.height())
        self.scroll_bar.setRange(0, len(self.channels) - count)
        self.scroll_bar.setPageStep(count)
        self.scroll_bar.setVisible(len(self.channels) > count)
        self._lane.update()

    def extent(self, channel: Channel) -> tuple[float, float]:
        if channel not in self._extents:
            # In a file of many channels every look costs the bytes of them all.
            looks = 9 if len(self._lane.workspace.recording.channels) <= 32 else 3
            self._extents[channel] = paper.typical_extent(channel, looks)
        return self._extents[channel]

    def paint(self, painter: QPainter, filters: DisplayFilters, gain_factor: float) -> None:
        area, channels = self._lane.area, self.in_view
        self.drawn, self.filters, height = {}, filters, area.height() / len(channels)
        for number, channel in enumerate(channels):
            row = QRectF(LEFT, area.top() + number * height, area.width(), height)
            low, high = self.extent(channel)
            gain = paper.fitting_gain(channel, high - low, 1.25 * height) * gain_factor
            _paint_name(painter, channel, row, gain)
            self._paint_trace(painter, channel, row, gain * paper.PIXELS_PER_MM)

    def _paint_trace(self, painter: QPainter, channel: Channel, row: QRectF, pixels_per_unit: float) -> None:
        lane = self._lane
        times_s, values = self.traces.shown(channel, self.filters).read(*lane.range_s)
        finite = values[np.isfinite(values)]
        if not len(finite):
            return
        level = 0.0 if self.filters.for_channel(channel).baseline else np.median(finite[:: len(finite) // 1000 + 1])
        y = row.center().y() - (values - level - sum(self.extent(channel)) / 2) * pixels_per_unit
        self.drawn[channel] = Drawn(times_s, y)
        columns = (times_s[-1] - times_s[0]) * lane.pixels_per_s * painter.device().devicePixelRatioF()
        times_s, y = paper.thin(times_s, y, columns)
        painter.setClipRect(lane.area)
        paper.paint_trace(painter, lane.x_of(times_s), y, QColor(theme.current().text), bold=row.height() >= 40)
        painter.setClipping(False)

    def _count(self, least_height: float) -> int:
        return max(min(len(self.channels), int(self._lane.area.height() // least_height)), 1)

    def _named(self, names: Collection[str]) -> list[Channel]:
        """Failing those, the heart's signals; failing those, all."""
        channels = self._lane.workspace.recording.channels
        named = [channel for channel in channels if channel.name in names]
        return named or [channel for channel in channels if channel.kind is not ChannelKind.OTHER] or list(channels)


def _paint_name(painter: QPainter, channel: Channel, row: QRectF, gain: float) -> None:
    look, middle = theme.current(), row.center().y()
    lines = [(channel.name, look.text, -8)]
    if row.height() >= _TWO_LINES:
        lines = [(channel.name, look.text, -14), (f"{gain:.3g} mm/{channel.unit or 'unit'}", look.muted, -1)]
    for line, color, top in lines:
        painter.setPen(QColor(color))
        shown = painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideMiddle, LEFT - 3)
        painter.drawText(QRectF(0, middle + top, LEFT - 3, 15), Align.AlignRight, shown)
    height = gain * paper.PIXELS_PER_MM
    if channel.unit == "mV" and row.height() >= 60 and 8 <= height <= row.height() - 8:
        x, bottom = row.left() + 4.5, round(row.bottom()) - 4.5
        painter.setPen(QPen(theme.faded(look.muted, 0.8), 1))
        ends = [QLineF(x - 2, y, x + 2, y) for y in (bottom, bottom - height)]
        painter.drawLines([QLineF(x, bottom, x, bottom - height), *ends])
        painter.drawText(QPointF(x + 5, bottom), "1 mV")
