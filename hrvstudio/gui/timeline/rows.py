"""The strip's stack of channels: which are shown, which are in view, and their traces."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QScrollBar

from hrvstudio.errors import InputError
from hrvstudio.gui import theme
from hrvstudio.gui.timeline import paper
from hrvstudio.gui.timeline.lane import LEFT, RIGHT, Align, Lane
from hrvstudio.gui.timeline.traces import Traces
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Channel, ChannelKind, FloatArray

_LEAST_HEIGHTS = (12.0, 16.0, 20.0, 28.0, 40.0, 56.0, 80.0, 120.0, 180.0, 280.0)
_TWO_LINES = 28.0
_ROWS_AHEAD = 3
# Fewer samples on the paper are read as fast as they are drawn, and with more, three pages outgrow `Traces`.
_SAMPLES_READ_AHEAD = range(20_000, 400_000)
_SETTING = "strip_channels"


@dataclass(frozen=True)
class Drawn:
    """A trace as it lies on the paper."""

    times_s: FloatArray
    values: FloatArray
    zero_y: float
    pixels_per_unit: float

    def y_at(self, time_s: float) -> float:
        """NaN off the paper."""
        return self.zero_y - float(np.interp(time_s, self.times_s, self.values, np.nan, np.nan)) * self.pixels_per_unit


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
        self._ahead: Iterator[Channel] = iter(())
        self._idle = QTimer(lane)
        self._idle.timeout.connect(self._read_ahead)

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
            looks = 9 if len(self._lane.workspace.recording.channels) <= 32 else 2
            self._extents[channel] = paper.typical_extent(channel, looks)
        return self._extents[channel]

    def paint(self, painter: QPainter, filters: DisplayFilters, gain_factor: float) -> None:
        area, range_s, channels = self._lane.area, self._lane.range_s, self.in_view
        self.drawn, self.filters, height = {}, filters, area.height() / len(channels)
        rows = [QRectF(LEFT, area.top() + number * height, area.width(), height) for number in range(len(channels))]
        swings = [high - low for low, high in map(self.extent, channels)]
        gains = [paper.fitting_gain(*each, 1.25 * height) * gain_factor for each in zip(channels, swings, strict=True)]
        for channel, row, gain in zip(channels, rows, gains, strict=True):
            _paint_name(painter, channel, row, gain)
        painter.setClipRect(area)
        # Smoothing is most of the cost of drawing a trace, and dense rows are many.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, height >= _TWO_LINES)
        for channel, row, gain in zip(channels, rows, gains, strict=True):
            self._paint_trace(painter, channel, row, range_s, gain * paper.PIXELS_PER_MM)
        is_worth_it = sum(len(each.values) for each in self.drawn.values()) in _SAMPLES_READ_AHEAD
        self._ahead = self._read_around() if is_worth_it else iter(())
        self._idle.start(30)

    def _read_ahead(self) -> None:
        """One channel in each turn of an idle event loop."""
        self._idle.setInterval(0)
        try:
            next(self._ahead)
        except (StopIteration, InputError):  # the paper says why, if the user goes there
            self._idle.stop()

    def _read_around(self) -> Iterator[Channel]:
        """The next page, the rows that a notch of the wheel would bring, and the page before."""
        (start_s, end_s), in_view, top = self._lane.range_s, self.in_view, self.scroll_bar.value()
        near = self.channels[max(top - _ROWS_AHEAD, 0) : top + len(in_view) + _ROWS_AHEAD]
        for channels, shift_s in ((in_view, end_s - start_s), (near, 0.0), (in_view, start_s - end_s)):
            for channel in channels:
                self.extent(channel)
                self.traces.shown(channel, self.filters).read(start_s + shift_s, end_s + shift_s)
                yield channel

    def _paint_trace(
        self, painter: QPainter, channel: Channel, row: QRectF, range_s: tuple[float, float], pixels_per_unit: float
    ) -> None:
        times_s, values = self.traces.shown(channel, self.filters).read(*range_s)
        present = np.isfinite(values)
        finite = values if present.all() else values[present]
        if not len(finite):
            return
        some = np.sort(finite[:: len(finite) // 500 + 1])
        level = 0.0 if self.filters.for_channel(channel).baseline else float(some[len(some) // 2])
        zero_y = row.center().y() + (level + sum(self.extent(channel)) / 2) * pixels_per_unit
        self.drawn[channel] = Drawn(times_s, values, zero_y, pixels_per_unit)
        pixels_per_s = row.width() / (range_s[1] - range_s[0])
        columns = len(values) / channel.rate_hz * pixels_per_s * painter.device().devicePixelRatioF()
        times_s, values = paper.thin(times_s, values, columns)
        x, y = LEFT + (times_s - range_s[0]) * pixels_per_s, zero_y - values * pixels_per_unit
        paper.paint_trace(painter, x, y, QColor(theme.current().text), bold=row.height() >= 40)

    def _count(self, least_height: float) -> int:
        return max(min(len(self.channels), int(self._lane.area.height() // least_height)), 1)

    def _named(self, names: Collection[str]) -> list[Channel]:
        """Failing those, the heart's signals; failing those, all."""
        channels = self._lane.workspace.recording.channels
        named = [channel for channel in channels if channel.name in names]
        return named or [channel for channel in channels if channel.kind is not ChannelKind.OTHER] or list(channels)


def _paint_name(painter: QPainter, channel: Channel, row: QRectF, gain: float) -> None:
    mark_height = gain * paper.PIXELS_PER_MM
    if channel.unit != "mV" or not 8 <= mark_height <= row.height() - 40:
        mark_height = 0.0
    look, middle = theme.current(), row.center().y() - mark_height / 2
    top = middle - (14 if row.height() >= _TWO_LINES else 8)
    if row.height() >= _TWO_LINES:
        scale = paper.gain_text(gain, channel.unit)
        painter.save()
        # Narrowed, since a number or a unit cut short says nothing.
        painter.translate(LEFT - 3, middle - 1)
        painter.scale(min((LEFT - 4) / painter.fontMetrics().horizontalAdvance(scale), 1), 1)
        painter.setPen(QColor(look.muted))
        painter.drawText(QRectF(-300, 0, 300, 15), Align.AlignRight, scale)
        painter.restore()
    painter.setPen(QColor(look.text))
    name = painter.fontMetrics().elidedText(channel.name, Qt.TextElideMode.ElideMiddle, LEFT - 3)
    painter.drawText(QRectF(0, top, LEFT - 3, 15), Align.AlignRight, name)
    if mark_height:
        _paint_millivolt(painter, middle + 18, mark_height)


def _paint_millivolt(painter: QPainter, top: float, height: float) -> None:
    """In the margin, where no trace can cross it."""
    x, top = LEFT - 5.5, round(top) + 0.5
    painter.setPen(QPen(QColor(theme.current().muted), 1))
    painter.drawLines([QLineF(x, top, x, top + height), *(QLineF(x - 2, y, x + 2, y) for y in (top, top + height))])
    painter.drawText(QRectF(0, top + height / 2 - 8, x - 4, 16), Align.AlignRight | Align.AlignVCenter, "1 mV")
