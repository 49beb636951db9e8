"""The signals around the cursor on ECG paper, with the beats' labels and intervals."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QScrollBar

from hrvstudio.errors import InputError
from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline import bands, gestures, paper
from hrvstudio.gui.timeline.lane import AXIS_HEIGHT, GRIP, LEFT, RIGHT, Align, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Channel, ChannelKind, SpanKind
from hrvstudio.review import edits

_LABEL_HEIGHT = 22
_LEAST_CHANNEL_HEIGHT = 28


class Strip(Lane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setMinimumHeight(120)
        self.setAccessibleName("Signal strip")
        channels = workspace.recording.channels
        self.channels = [channel for channel in channels if channel.kind is not ChannelKind.OTHER] or list(channels)
        has_electrograms = any(channel.kind is ChannelKind.ELECTROGRAM for channel in channels)
        self.speed_mm_s = 50.0 if has_electrograms else 25.0
        self.gain_factor = 1.0
        """Times the gain at which each channel fits its row."""
        self._start_s = 0.0
        self._extents: dict[Channel, tuple[float, float]] = {}
        self._moving_to_s: float | None = None
        self._scroll_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self._scroll_bar.valueChanged.connect(self.update)
        workspace.cursor_moved.connect(self._follow_cursor)

    @property
    def range_s(self) -> tuple[float, float]:
        length_s = self.area.width() / (self.speed_mm_s * paper.PIXELS_PER_MM)
        start_s = max(min(self._start_s, self.workspace.duration_s - length_s), 0.0)
        return start_s, start_s + length_s

    @property
    def area(self) -> QRectF:
        top = _LABEL_HEIGHT + 4
        return QRectF(LEFT, top, max(self.width() - LEFT - RIGHT, 1), max(self.height() - top - AXIS_HEIGHT, 1))

    def pan_to(self, start_s: float) -> None:
        self._start_s = start_s
        self._start_s, end_s = self.range_s
        # The cursor stays on the paper, and a beat that has left it is no longer the one that keys change.
        if not self._start_s <= self.workspace.cursor_s <= end_s:
            if self.workspace.selection.beat_s is not None:
                self.workspace.select_nothing()
            self.workspace.move_cursor((self._start_s + end_s) / 2)
        self.update()

    def change_speed(self, steps: int) -> None:
        position = paper.SPEEDS_MM_S.index(self.speed_mm_s) + steps
        self.speed_mm_s = paper.SPEEDS_MM_S[min(max(position, 0), len(paper.SPEEDS_MM_S) - 1)]
        self._centre_on_cursor()

    def change_gain(self, steps: int) -> None:
        self.gain_factor = min(max(self.gain_factor * 2.0**steps, 1 / 16), 16)
        self.update()

    def picture_key(self) -> Hashable:
        return self.gain_factor, self._scroll_bar.value(), tuple(self.channels)

    def paint_picture(self, painter: QPainter) -> None:
        area = self.area
        paper.paint_grid(painter, area, self.x_of(-((self.workspace.start_of_day_s or 0.0) % 1)))
        self.paint_time_axis(painter, grid=False)
        bands.shade_unusable(painter, self, area)
        rhythms = self.workspace.snapshot.spans.of_kind(SpanKind.RHYTHM)
        bands.paint_band(painter, self, rhythms, QRectF(LEFT, area.top() - 3, area.width(), 3), titles=False)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_labels(painter)
        rows = self._rows_that_fit()
        first, height = self._scroll_bar.value(), area.height() / rows
        try:
            for number, channel in enumerate(self.channels[first : first + rows]):
                self._paint_channel(painter, channel, QRectF(LEFT, area.top() + number * height, area.width(), height))
        except InputError as error:
            painter.setPen(QColor(theme.current().danger))
            painter.drawText(area, Align.AlignCenter | Qt.TextFlag.TextWordWrap, str(error))

    def paint_overlay(self, painter: QPainter) -> None:
        self.paint_selected_ranges(painter)
        accent, area = theme.current().accent, self.area
        (start_s, end_s), times_s = self.range_s, self.workspace.selection.beat_times_s
        for x in self.x_of(times_s[(times_s >= start_s) & (times_s <= end_s)]).tolist():
            painter.fillRect(QRectF(x - 9, 2, 18, area.bottom() - 2), theme.faded(accent, 0.16))
        if self._moving_to_s is not None:
            x = self.x_of(self._moving_to_s)
            painter.setPen(QPen(QColor(accent), 1.5))
            painter.drawLine(QLineF(x, 2, x, area.bottom()))
        else:
            self.paint_cursor(painter)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        beat_s = self._beat_near(position.x(), 2 * GRIP)
        if beat_s is None or (position.y() > self.area.top() and beat_s != self.workspace.selection.beat_s):
            return gestures.select_or_resize(self, position)
        offset_s = beat_s - self.time_at(position.x())

        def move(to: QPointF) -> None:
            self._moving_to_s = self._on_sample(self.time_at(to.x()) + offset_s)
            self.update()

        def finish(to: QPointF) -> None:
            to_s, self._moving_to_s = self._on_sample(self.time_at(to.x()) + offset_s), None
            moved = self.workspace.edit(lambda snapshot: edits.move_beat(snapshot, beat_s, to_s))
            self.workspace.go_to_beat(to_s if moved else beat_s)

        return Drag(move, finish, Qt.CursorShape.SplitHCursor)

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        workspace, beat_s = self.workspace, self._beat_near(position.x(), 2 * GRIP)
        # The paper stays still under the pointer, even where the cursor comes near its edge.
        start_s = self.range_s[0]
        if beat_s is None:
            workspace.select_nothing()
        elif modifiers & Qt.KeyboardModifier.ControlModifier:
            workspace.select_beats(np.setxor1d(workspace.selection.beat_times_s, [beat_s]))
        else:
            workspace.select_beats([beat_s])
        workspace.move_cursor(self._on_sample(self.time_at(position.x())) if beat_s is None else beat_s)
        self._start_s = start_s

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        if event.button() == Qt.MouseButton.LeftButton and self._beat_near(position.x(), 2 * GRIP) is None:
            time_s = self._on_sample(self.time_at(position.x()))
            if self.workspace.edit(lambda snapshot: edits.add_beat(snapshot, time_s)):
                self.workspace.select_beats([time_s])

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self.change_speed(round(notches))
        elif position.x() < LEFT:
            self._scroll_bar.setValue(self._scroll_bar.value() - round(3 * notches))
        else:
            self.pan_by(-0.12 * notches)

    def resizeEvent(self, event: QResizeEvent) -> None:
        area, rows = self.area.toRect(), self._rows_that_fit()
        self._scroll_bar.setGeometry(area.right() + 2, area.top(), RIGHT - 2, area.height())
        self._scroll_bar.setRange(0, len(self.channels) - rows)
        self._scroll_bar.setPageStep(rows)
        self._scroll_bar.setVisible(len(self.channels) > rows)

    def _rows_that_fit(self) -> int:
        return max(min(len(self.channels), int(self.area.height() // _LEAST_CHANNEL_HEIGHT)), 1)

    def _follow_cursor(self) -> None:
        start_s, end_s = self.range_s
        margin_s = 0.08 * (end_s - start_s)
        if not start_s + margin_s <= self.workspace.cursor_s <= end_s - margin_s:
            self._centre_on_cursor()

    def _centre_on_cursor(self) -> None:
        self._start_s = self.workspace.cursor_s - (self.range_s[1] - self.range_s[0]) / 2
        self.update()

    def _on_sample(self, time_s: float) -> float:
        rate_hz = self.channels[0].rate_hz
        return self.workspace.clamp(round(time_s * rate_hz) / rate_hz)

    def _beat_near(self, x: float, reach: float) -> float | None:
        beats = self.workspace.snapshot.beats
        if not len(beats):
            return None
        beat_s = float(beats.times_s[beats.nearest(self.time_at(x))])
        return beat_s if abs(self.x_of(beat_s) - x) <= reach else None

    def _paint_labels(self, painter: QPainter) -> None:
        beats, look = self.workspace.snapshot.beats, theme.current()
        shown = beats.between(*self.range_s)
        x, values_ms = self.x_of(beats.times_s[shown]).tolist(), self.workspace.intervals.values_ms[shown]
        painter.setPen(QColor(look.muted))
        painter.drawText(QRectF(4, 2, LEFT, _LABEL_HEIGHT - 2), Align.AlignVCenter, f"{self.speed_mm_s:g} mm/s")
        for left, right, value_ms in zip(x, x[1:], values_ms[1:].tolist(), strict=False):
            if right - left > 34 and np.isfinite(value_ms):
                painter.drawText(QRectF(left, 2, right - left, _LABEL_HEIGHT - 2), Align.AlignCenter, f"{value_ms:.0f}")
        painter.setFont(theme.small_font(bold=True))
        for centre, label, beat_class in zip(
            x, beats.labels[shown].tolist(), beats.classes[shown].tolist(), strict=True
        ):
            painter.setPen(marks.beat_color(beat_class))
            painter.drawText(QRectF(centre - 10, 2, 20, _LABEL_HEIGHT - 2), Align.AlignCenter, label)
            marks.draw_marker(painter, beat_class, centre, self.area.top() + 4, 3.2 if beat_class else 1.8)
        painter.setFont(theme.small_font())

    def _paint_channel(self, painter: QPainter, channel: Channel, row: QRectF) -> None:
        if channel not in self._extents:
            self._extents[channel] = paper.typical_extent(channel)
        low, high = self._extents[channel]
        gain = paper.fitting_gain(channel, high - low, 1.25 * row.height()) * self.gain_factor
        scale = f"{gain:.3g} mm/{channel.unit or 'unit'}"
        for line, color, top in ((channel.name, theme.current().text, -14), (scale, theme.current().muted, -1)):
            painter.setPen(QColor(color))
            shown = painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideMiddle, LEFT - 3)
            painter.drawText(QRectF(0, row.center().y() + top, LEFT - 3, 14), Align.AlignRight, shown)
        times_s, values = channel.read(*self.range_s)
        finite = values[np.isfinite(values)]
        if len(finite):
            middle = np.median(finite) + (low + high) / 2
            painter.setClipRect(self.area)
            y = row.center().y() - (values - middle) * (gain * paper.PIXELS_PER_MM)
            paper.paint_trace(painter, self.x_of(times_s), np.clip(y, -1e4, 1e4))
            painter.setClipping(False)
