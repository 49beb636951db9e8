"""The whole recording: heart rate, rhythms, and a handle for the part in view."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPen

from hrvstudio.errors import InputError
from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline import bands
from hrvstudio.gui.timeline.lane import AXIS_HEIGHT, GRIP, LEFT, RIGHT, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BeatClass, FloatArray, SpanKind

_BAND_HEIGHT = 6
_SETTLING_MS = 200


class Overview(Lane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setFixedHeight(78)
        self.setAccessibleName("Whole recording")
        self._revision = workspace.snapshot.revision
        self._settling = QTimer(self, interval=_SETTLING_MS, singleShot=True)
        self._settling.timeout.connect(self._catch_up)
        workspace.edited.connect(self._follow_edit)

    @property
    def revision(self) -> int:
        return self._revision

    @property
    def range_s(self) -> tuple[float, float]:
        return 0.0, self.workspace.duration_s

    @property
    def area(self) -> QRectF:
        top = 5 + _BAND_HEIGHT
        return QRectF(LEFT, top, max(self.width() - LEFT - RIGHT, 1), self.height() - top - AXIS_HEIGHT)

    def paint_picture(self, painter: QPainter) -> None:
        area = self.area
        self.paint_time_axis(painter)
        bands.shade_unusable(painter, self, area)
        rhythms = self.workspace.snapshot.spans.of_kind(SpanKind.RHYTHM)
        bands.paint_band(painter, self, rhythms, QRectF(LEFT, 4, area.width(), _BAND_HEIGHT), titles=False)
        times_s, rates_bpm = self._heart_rate()
        if np.isfinite(rates_bpm).any():
            low, high = np.nanpercentile(rates_bpm, (0.2, 99.8))
            limits = (float(low) - 8, float(high) + 8)
            self.paint_value_axis(painter, limits, "bpm", gap=13)
            self._paint_curve(painter, times_s, self.y_of(np.clip(rates_bpm, *limits), limits))
        elif self.workspace.recording.channels:
            self._paint_signal(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        super().paint_overlay(painter)
        look, area = theme.current(), self.area.adjusted(0, -_BAND_HEIGHT - 2, 0, 0)
        handle = self.box(*self.workspace.view_s, area)
        if handle.width() >= area.width() - 0.5:
            return
        veil = theme.faded(look.window, 0.55)
        painter.fillRect(QRectF(area.topLeft(), handle.bottomLeft()), veil)
        painter.fillRect(QRectF(handle.topRight(), area.bottomRight()), veil)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.faded(look.accent, 1), 1.5))
        painter.drawRoundedRect(handle.adjusted(-1, 0, 1, 0), 2, 2)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        workspace = self.workspace
        start_s, end_s = workspace.view_s
        left, right, x = self.x_of(start_s), self.x_of(end_s), position.x()
        pressed_s = self.time_at(x)
        if right - left > 4 * GRIP and min(abs(x - left), abs(x - right)) <= GRIP:
            anchor_s, pointer = end_s if abs(x - left) <= GRIP else start_s, Qt.CursorShape.SizeHorCursor
        elif left - GRIP <= x <= right + GRIP and end_s - start_s < workspace.duration_s:
            offset_s = (start_s + end_s) / 2 - pressed_s
            return Drag(
                lambda to: workspace.centre_view(self.time_at(to.x()) + offset_s), pointer=Qt.CursorShape.OpenHandCursor
            )
        else:
            anchor_s, pointer = workspace.clamp(pressed_s), Qt.CursorShape.ArrowCursor
        return Drag(
            lambda to: workspace.set_view(*sorted((anchor_s, workspace.clamp(self.time_at(to.x()))))), pointer=pointer
        )

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.workspace.centre_view(self.time_at(position.x()))
        super().click(position, modifiers)

    def pan_to(self, start_s: float) -> None:
        """The whole recording has nowhere to go."""

    def pan_by(self, share: float) -> None:
        start_s, end_s = self.workspace.view_s
        self.workspace.centre_view((start_s + end_s) / 2 + share * (end_s - start_s))

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.workspace.zoom(0.8**notches, sum(self.workspace.view_s) / 2)

    def _follow_edit(self) -> None:
        """An edit within a pixel hardly shows here, so it waits for a pause between the keys."""
        changed_s = self.workspace.beats_changed_since(self._revision)
        if changed_s is not None and (changed_s[1] - changed_s[0]) * self.pixels_per_s < 1:
            self._settling.start()
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        self._revision = self.workspace.snapshot.revision
        self.update()

    def _heart_rate(self) -> tuple[FloatArray, FloatArray]:
        """The mean rate in each pixel column, or in wider bins where that would hold under four beats."""
        intervals = self.workspace.intervals
        bins = int(min(self.area.width(), max(len(intervals.times_s) / 4, 1)))
        edges_s = np.linspace(0, self.workspace.duration_s, bins + 1)
        bounds = np.searchsorted(intervals.times_s, edges_s, "right")
        usable = np.isfinite(intervals.values_ms) & ~intervals.excluded
        counts, totals_ms = (
            np.diff(np.concatenate(([0], np.cumsum(each)))[bounds])
            for each in (usable, np.where(usable, intervals.values_ms, 0.0))
        )
        return (edges_s[:-1] + edges_s[1:]) / 2, 60_000 * counts / np.where(counts > 0, totals_ms, np.nan)

    def _paint_signal(self, painter: QPainter) -> None:
        """With no beats, the first channel's range in each pixel column, from at most its first two seconds."""
        channel = self.workspace.recording.channels[0]
        columns = max(min(int(self.area.width()), channel.sample_count // 2), 1)
        starts_s = np.linspace(0, self.workspace.duration_s, columns, endpoint=False, dtype=np.float64)
        length_s = min(self.workspace.duration_s / len(starts_s), 2.0)
        try:
            pieces = [channel.read(start_s, start_s + length_s)[1] for start_s in starts_s]
        except InputError:  # the strip says why
            return
        extremes = np.array([f.reduce(piece, initial=np.nan) for piece in pieces for f in (np.fmin, np.fmax)])
        if np.isfinite(extremes).any() and (high := np.nanmax(extremes)) > (low := np.nanmin(extremes)):
            self._paint_curve(painter, np.repeat(starts_s, 2), self.y_of(extremes, (float(low), float(high))))

    def _paint_curve(self, painter: QPainter, times_s: FloatArray, y: FloatArray) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(marks.beat_color(BeatClass.NORMAL), 0))
        marks.draw_curve(painter, self.x_of(times_s), y)
