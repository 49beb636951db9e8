"""The signals around the cursor on ECG paper, with the beats' labels and intervals."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QResizeEvent

from hrvstudio.errors import InputError
from hrvstudio.gui import marks, settings, theme
from hrvstudio.gui.timeline import bands, gestures, paper
from hrvstudio.gui.timeline.calipers import Calipers
from hrvstudio.gui.timeline.corner import CornerButton
from hrvstudio.gui.timeline.lane import AXIS_HEIGHT, GRIP, LEFT, RIGHT, Align, Drag, Lane
from hrvstudio.gui.timeline.rows import Rows
from hrvstudio.gui.timeline.ticks import time_ticks
from hrvstudio.gui.workspace import Workspace
from hrvstudio.heartbeat import peaks
from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Channel, ChannelKind, SpanKind
from hrvstudio.review import edits

_LABEL_HEIGHT = 22
_ALT = Qt.KeyboardModifier.AltModifier


class Strip(Lane):
    look_changed = Signal()
    """The speed, the gain or the filters."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setMinimumHeight(120)
        self.setAccessibleName("Signal strip")
        self.rows = Rows(self)
        self.calipers = Calipers(self, self.rows)
        self.snaps = settings.get("snap_to_peak", True)
        # Electrograms are read at other scales than a surface ECG, so each kind keeps its own.
        has_electrograms = any(channel.kind is ChannelKind.ELECTROGRAM for channel in workspace.recording.channels)
        self._kind = "electrogram" if has_electrograms else "ecg"
        self.speed_mm_s = self._recall("speed_mm_s", paper.SPEEDS_MM_S, 50.0 if has_electrograms else 25.0)
        if workspace.duration_s < 2:  # a single mapped beat
            self.speed_mm_s = paper.SPEEDS_MM_S[-1]
        self.gain_factor = self._recall("gain_factor", paper.GAIN_FACTORS, 1.0)
        mains_hz = settings.get("mains_filter_hz", 0)
        self.filters = DisplayFilters(settings.get("baseline_filter", False), mains_hz if mains_hz in (50, 60) else 0)
        self.scale_button = CornerButton(self, f"{self.speed_mm_s:g} mm/s", "Speed, gain, filters and channels")
        self._start_s = 0.0
        self._moving_to_s: float | None = None
        self._pointed_at: Channel | None = None
        self._alt_held = False
        workspace.cursor_moved.connect(self._follow_cursor)
        workspace.edited.connect(self.rows.fit)
        self.look_changed.connect(self.update)

    @property
    def channels(self) -> list[Channel]:
        """Those shown, whether or not they are scrolled into view."""
        return self.rows.channels

    @property
    def range_s(self) -> tuple[float, float]:
        length_s = max(self.width() - LEFT - RIGHT, 1) / (self.speed_mm_s * paper.PIXELS_PER_MM)
        start_s = max(min(self._start_s, self.workspace.duration_s - length_s), 0.0)
        return start_s, start_s + length_s

    @property
    def area(self) -> QRectF:
        top = 4 + (_LABEL_HEIGHT if len(self.workspace.snapshot.beats) else 0)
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

    def set_speed(self, speed_mm_s: float) -> None:
        self.speed_mm_s = speed_mm_s
        settings.put(f"{self._kind}_speed_mm_s", speed_mm_s)
        self.scale_button.show_text(f"{speed_mm_s:g} mm/s")
        self.centre_on_cursor()
        self.look_changed.emit()

    def set_gain(self, factor: float) -> None:
        self.gain_factor = factor
        settings.put(f"{self._kind}_gain_factor", factor)
        self.look_changed.emit()

    def set_filters(self, filters: DisplayFilters) -> None:
        self.filters = filters
        settings.put("baseline_filter", filters.baseline)
        settings.put("mains_filter_hz", filters.mains_hz)
        self.look_changed.emit()

    def set_snapping(self, snaps: bool) -> None:
        self.snaps = snaps
        settings.put("snap_to_peak", snaps)

    def change_speed(self, steps: int) -> None:
        self.set_speed(paper.step(paper.SPEEDS_MM_S, self.speed_mm_s, steps))

    def change_gain(self, steps: int) -> None:
        self.set_gain(paper.step(paper.GAIN_FACTORS, self.gain_factor, steps))

    def centre_on_cursor(self) -> None:
        self._start_s = self.workspace.cursor_s - (self.range_s[1] - self.range_s[0]) / 2
        self.update()

    def place_beat(self, time_s: float, moved_s: float | None = None, freely: bool = False) -> float:
        """Where a beat goes that is put near a time, judged on the channel that was last pressed on."""
        time_s = self._on_sample(time_s)
        candidates = [*filter(None, [self._pointed_at]), *self.rows.in_view]
        channel = next((c for c in candidates if c.kind is not ChannelKind.OTHER and c in self.channels), None)
        if freely or not self.snaps or channel is None:
            return time_s
        beats_s = self.workspace.snapshot.beats.times_s
        others_s = beats_s if moved_s is None else beats_s[beats_s != moved_s]
        try:
            return self.workspace.clamp(peaks.snap(channel, time_s, others_s))
        except InputError:  # The paper says why there is no signal to go by.
            return time_s

    def picture_key(self) -> Hashable:
        return self.gain_factor, self.filters, tuple(self.rows.in_view), self.area

    def outdated_part(self, revision: int) -> QRect:
        """The picture holds spans but no beats, so that editing those does not draw the traces again."""
        return QRect() if self.workspace.beats_changed_since(revision) else self.rect()

    def paint_picture(self, painter: QPainter) -> None:
        area = self.area
        paper.paint_grid(painter, area, self.x_of(-((self.workspace.start_of_day_s or 0.0) % 1)))
        self._paint_times(painter)
        bands.shade_unusable(painter, self, area)
        rhythms = self.workspace.snapshot.spans.of_kind(SpanKind.RHYTHM)
        bands.paint_band(painter, self, rhythms, QRectF(LEFT, area.top() - 3, area.width(), 3), titles=False)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        try:
            self.rows.paint(painter, self.filters, self.gain_factor)
        except InputError as error:
            painter.setPen(QColor(theme.current().danger))
            painter.drawText(area, Align.AlignCenter | Qt.TextFlag.TextWordWrap, str(error))

    def paint_overlay(self, painter: QPainter) -> None:
        self._paint_labels(painter)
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
        self.calipers.paint(painter)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        if self.calipers.active and position.y() > self.area.top():
            return self.calipers.drag_from(position)
        beat_s = self._beat_near(position.x(), 2 * GRIP)
        if beat_s is None or (position.y() > self.area.top() and beat_s != self.workspace.selection.beat_s):
            return gestures.select_or_resize(self, position)
        offset_s = beat_s - self.time_at(position.x())

        def target_s(to: QPointF) -> float:
            return self.place_beat(self.time_at(to.x()) + offset_s, beat_s, self._alt_held or bool(modifiers & _ALT))

        def move(to: QPointF) -> None:
            self._moving_to_s = target_s(to)
            self.update()

        def finish(to: QPointF) -> None:
            to_s, self._moving_to_s = target_s(to), None
            if abs(to_s - beat_s) < 0.5 / self.channels[0].rate_hz:
                self.workspace.said.emit("The beat stays where it was; hold Alt to place it off the peak")
                self.workspace.go_to_beat(beat_s)
                return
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

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pointed_at = self.rows.channel_at(event.position().y())
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._alt_held = bool(event.modifiers() & _ALT)
        super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        is_free = position.x() >= LEFT and self._beat_near(position.x(), 2 * GRIP) is None
        if event.button() == Qt.MouseButton.LeftButton and is_free:
            time_s = self.place_beat(self.time_at(position.x()), freely=bool(event.modifiers() & _ALT))
            if self.workspace.edit(lambda snapshot: edits.add_beat(snapshot, time_s)):
                start_s = self.range_s[0]
                self.workspace.go_to_beat(time_s)
                self._start_s = start_s

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if modifiers & Qt.KeyboardModifier.ControlModifier:
            self.change_speed(round(notches))
        elif position.x() < LEFT:
            self.rows.scroll_bar.setValue(self.rows.scroll_bar.value() - round(3 * notches))
        else:
            self.pan_by(-0.12 * notches)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.rows.fit()
        self.scale_button.setGeometry(0, self.height() - AXIS_HEIGHT, LEFT + 8, AXIS_HEIGHT)

    def _recall(self, name: str, series: tuple[float, ...], default: float) -> float:
        value = settings.get(f"{self._kind}_{name}", default)
        return value if value in series else default

    def _follow_cursor(self) -> None:
        start_s, end_s = self.range_s
        margin_s = 0.08 * (end_s - start_s)
        if not start_s + margin_s <= self.workspace.cursor_s <= end_s - margin_s:
            self.centre_on_cursor()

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
        for left, right, value_ms in zip(x, x[1:], values_ms[1:].tolist(), strict=False):
            if right - left > 34 and np.isfinite(value_ms):
                painter.drawText(QRectF(left, 2, right - left, _LABEL_HEIGHT - 2), Align.AlignCenter, f"{value_ms:.0f}")
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(theme.small_font(bold=True))
        marker_y = self.area.top() + 4
        for centre, label, beat_class in zip(
            x, beats.labels[shown].tolist(), beats.classes[shown].tolist(), strict=True
        ):
            painter.setPen(marks.beat_color(beat_class))
            painter.drawText(QRectF(centre - 10, 2, 20, _LABEL_HEIGHT - 2), Align.AlignCenter, label)
            marks.draw_marker(painter, beat_class, centre, marker_y, 3.2 if beat_class else 1.8)
        painter.restore()

    def _paint_times(self, painter: QPainter) -> None:
        """The time axis, kept clear of the button in its corner and of what it says about the filters."""
        self.paint_time_axis(painter, grid=False, labels=False)
        area, look, metrics = self.area, theme.current(), painter.fontMetrics()
        row, note = (
            QRectF(0, area.bottom() + 2, area.right(), AXIS_HEIGHT - 2),
            filter_note(self.filters, self.channels),
        )
        painter.setPen(QColor(look.accent))
        painter.drawText(row, Align.AlignRight | Align.AlignVCenter, note)
        right = area.right() - metrics.horizontalAdvance(note) - 8 if note else self.width()
        painter.setPen(QColor(look.muted))
        for time_s, label in time_ticks(*self.range_s, area.width() / 80, self.workspace.start_of_day_s):
            x, half = round(self.x_of(time_s)), metrics.horizontalAdvance(label) / 2
            painter.drawLine(QLineF(x, area.bottom(), x, area.bottom() + 2))
            if self.scale_button.width() < x - half and x + half < right:
                painter.drawText(QRectF(x - 60, row.top(), 120, row.height()), Align.AlignCenter, label)


def filter_note(filters: DisplayFilters, channels: list[Channel]) -> str:
    """Names the filters that act on any of these channels."""
    active = [filters.for_channel(channel) for channel in channels] if filters != DisplayFilters() else []
    names = ["baseline"] if any(each.baseline for each in active) else []
    names += [f"{filters.mains_hz} Hz"] if any(each.mains_hz for each in active) else []
    return f"Display filtered: {', '.join(names)}" if names else ""
