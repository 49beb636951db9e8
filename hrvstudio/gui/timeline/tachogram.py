"""Each beat at the interval that it ends, under rows of rhythms and of segments and exclusions."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from hrvstudio import text
from hrvstudio.gui import marks, theme, widgets
from hrvstudio.gui.timeline import bands, gestures
from hrvstudio.gui.timeline.lane import AXIS_HEIGHT, LEFT, RIGHT, Align, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BeatClass, FloatArray, IntArray, Span, SpanKind

_ROW_HEIGHT = 15
_ROWS = (("Rhythm", (SpanKind.RHYTHM,)), ("Spans", (SpanKind.SEGMENT, SpanKind.EXCLUDED, SpanKind.GAP)))
_MOST_JOINED = 500
_MOST_RINGS = 2000
_MOST_WHILE_MOVING = 150_000
_SETTLING_MS = 150
_PICK_RADIUS = 9
_MARKER_REACH = 8


class Tachogram(Lane):
    scaled = Signal()
    """The interval axis has other limits."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setMinimumHeight(110)
        self.setAccessibleName("Tachogram")
        self._limits_ms: tuple[float, float] | None = None
        self.scaled.connect(self.update)
        self._moving = QTimer(self, interval=_SETTLING_MS, singleShot=True)
        self._moving.timeout.connect(self.update)
        workspace.view_changed.connect(self._moving.start)

    @property
    def area(self) -> QRectF:
        top = 8 + len(_ROWS) * (_ROW_HEIGHT + 1)
        return QRectF(LEFT, top, max(self.width() - LEFT - RIGHT, 1), max(self.height() - top - AXIS_HEIGHT, 1))

    def row(self, number: int) -> QRectF:
        return QRectF(LEFT, 4 + number * (_ROW_HEIGHT + 1), max(self.width() - LEFT - RIGHT, 1), _ROW_HEIGHT)

    @property
    def limits_ms(self) -> tuple[float, float]:
        """Steady while panning and editing. Intervals beyond them are drawn on the edge."""
        if self._limits_ms is None:
            self._limits_ms = self._limits_for(0.0, self.workspace.duration_s)
        return self._limits_ms or (300.0, 1500.0)

    def fit_intervals(self) -> None:
        """Scale the interval axis to the beats in view."""
        self._limits_ms = self._limits_for(*self.range_s)
        self.scaled.emit()

    def position_of(self, beat: int) -> QPointF:
        x, y = self._positions(np.array([beat]))
        return QPointF(x[0], y[0])

    def picture_key(self) -> Hashable:
        return self.limits_ms, self._stride()

    def outdated_part(self, revision: int) -> QRect:
        changed_s = self.workspace.beats_changed_since(revision)
        shown = self.workspace.snapshot.beats.between(*self.range_s)
        if changed_s is None or self._stride() > 1 or shown.stop - shown.start < 2 * marks.MOST_MARKERS:
            return self.rect()
        left, right = (int(min(max(self.x_of(time_s), 0), self.width())) for time_s in changed_s)
        return QRect(left - _MARKER_REACH, 0, right - left + 2 * _MARKER_REACH, self.height())

    def paint_picture(self, painter: QPainter) -> None:
        area, snapshot, look = self.area, self.workspace.snapshot, theme.current()
        self.paint_time_axis(painter)
        if len(snapshot.beats) > 1:
            self.paint_value_axis(painter, self.limits_ms, "Interval (ms)")
        else:
            painter.setPen(QColor(look.muted))
            painter.drawText(area, Align.AlignCenter, "No intervals to show. Drag here to select a segment.")
        bands.shade_unusable(painter, self, area)
        for number, (title, kinds) in enumerate(_ROWS):
            row = self.row(number)
            painter.fillRect(row, QColor(look.window))
            bands.paint_band(painter, self, snapshot.spans.of_kind(*kinds), row)
            painter.setPen(QColor(look.muted))
            painter.drawText(QRectF(0, row.top(), LEFT - 5, _ROW_HEIGHT), Align.AlignRight | Align.AlignVCenter, title)
        self._paint_beats(painter)

    def paint_overlay(self, painter: QPainter) -> None:
        super().paint_overlay(painter)
        selection, look = self.workspace.selection, theme.current()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(look.text), 1.5))
        for span in selection.spans:
            row = self.row(next(number for number, (_, kinds) in enumerate(_ROWS) if span.kind in kinds))
            if not (box := self.box(span.start_s, span.end_s, row)).isEmpty():
                painter.drawRect(box)
        times_s = selection.beat_times_s
        times_s = times_s[(times_s >= self.range_s[0]) & (times_s <= self.range_s[1])]
        x, y = self._positions(np.searchsorted(self.workspace.intervals.times_s, times_s))
        if len(x) > _MOST_RINGS:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.drawPoints(marks.polyline(x, y))
            return
        radius = 6.5 if len(x) < 50 else 3.5
        for centre in map(QPointF, x.tolist(), y.tolist()):
            painter.drawEllipse(centre, radius, radius)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            return gestures.select_by_box(self, position, modifiers, self._beats_in)
        return gestures.select_or_resize(self, position)

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        workspace, adding = self.workspace, bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        chosen = workspace.selection.spans
        if under := self._spans_at(position):
            if adding:
                workspace.select_spans(sorted(set(chosen) ^ {under[0]}, key=lambda span: span.start_s))
            else:
                # Another click goes on to the next of several that overlap.
                current = under.index(chosen[0]) if len(chosen) == 1 and chosen[0] in under else -1
                workspace.select_spans([under[(current + 1) % len(under)]])
            workspace.move_cursor(self.time_at(position.x()))
        elif (beat_s := self._beat_at(position)) is not None:
            workspace.select_beats(np.setxor1d(workspace.selection.beat_times_s, [beat_s]) if adding else [beat_s])
            workspace.move_cursor(beat_s)
        else:
            workspace.select_nothing()
            workspace.move_cursor(self.time_at(position.x()))

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if not modifiers & Qt.KeyboardModifier.ControlModifier:
            super().turn_wheel(notches, position, modifiers)
            return
        (low, high), area = self.limits_ms, self.area
        about = low + (high - low) * min(max((area.bottom() - position.y()) / area.height(), 0), 1)
        factor = min(max(0.8**notches, 10 / (high - low)), 60_000 / (high - low))
        self._limits_ms = (max(about + (low - about) * factor, 0.0), about + (high - about) * factor)
        self.scaled.emit()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = [
                f"{span.title or span.kind.value}: {self.workspace.range_text(span.start_s, span.end_s)}"
                f" ({text.duration(span.duration_s)})"
                for span in self._spans_at(QPointF(event.pos()))[:5]
            ]
            QToolTip.showText(event.globalPos(), widgets.tooltip("\n".join(lines)), self)
            return True
        return super().event(event)

    def _limits_for(self, start_s: float, end_s: float) -> tuple[float, float] | None:
        intervals = self.workspace.intervals
        values_ms = intervals.values_ms[self.workspace.snapshot.beats.between(start_s, end_s)]
        values_ms = values_ms[np.isfinite(values_ms)]
        if not len(values_ms):
            return None
        low, middle, high = np.percentile(values_ms, (0.02, 50, 99.95))
        high = min(high, 3.5 * middle)
        margin = max(0.08 * (high - low), 0.02 * middle)
        return max(float(low - margin), 0.0), float(high + margin)

    def _positions(self, beats: slice | IntArray) -> tuple[FloatArray, FloatArray]:
        """A beat that ends no interval sits on the lower edge."""
        intervals, (low, high) = self.workspace.intervals, self.limits_ms
        values_ms = intervals.values_ms[beats].clip(low, high)
        values_ms[np.isnan(values_ms)] = low
        return self.x_of(intervals.times_s[beats]), self.y_of(values_ms, (low, high))

    def _stride(self) -> int:
        """While a view of several days moves, it shows every so many beats; all are there once it rests."""
        shown = self.workspace.snapshot.beats.between(*self.range_s)
        return 1 << ((shown.stop - shown.start) // _MOST_WHILE_MOVING).bit_length() if self._moving.isActive() else 1

    def _paint_beats(self, painter: QPainter) -> None:
        beats, intervals = self.workspace.snapshot.beats, self.workspace.intervals
        start_s, end_s = self.range_s
        among = beats.classes[beats.between(start_s, end_s)]
        if painter.hasClipping():
            part = painter.clipBoundingRect().adjusted(-_MARKER_REACH, 0, _MARKER_REACH, 0)
            start_s, end_s = max(start_s, self.time_at(part.left())), min(end_s, self.time_at(part.right()))
        inside, stride = beats.between(start_s, end_s), self._stride()
        shown = slice(inside.start + -inside.start % stride, inside.stop, stride)
        x, y = self._positions(shown)
        has_interval = np.isfinite(intervals.values_ms[shown])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if len(among) <= _MOST_JOINED:
            painter.setPen(QPen(theme.faded(marks.beat_color(BeatClass.NORMAL), 0.35), 0))
            marks.draw_curve(painter, x, np.where(has_interval, y, np.nan))
        # Mostly just the recording's first beat lacks an interval, and a slice copies nothing.
        drawn = slice(int(not has_interval[:1].all()), None) if has_interval[1:].all() else has_interval
        classes, excluded = beats.classes[shown][drawn], intervals.excluded[shown][drawn]
        marks.draw_beats(painter, self.area, x[drawn], y[drawn], classes, excluded, among)

    def _spans_at(self, position: QPointF) -> list[Span]:
        """The spans under the pointer in one of the rows, the shortest first."""
        for number, (_, kinds) in enumerate(_ROWS):
            if self.row(number).contains(position):
                spans = self.workspace.snapshot.spans.of_kind(*kinds)
                near = spans.overlapping(self.time_at(position.x() - 1.5), self.time_at(position.x() + 1.5))
                return sorted(set(near), key=lambda span: (span.duration_s, span.start_s, span.label))
        return []

    def _beats_in(self, box: QRectF) -> FloatArray:
        beats, (start_s, end_s) = self.workspace.snapshot.beats, self.range_s
        near = beats.between(max(self.time_at(box.left()), start_s), min(self.time_at(box.right()), end_s))
        _, y = self._positions(near)
        drawn = np.isfinite(self.workspace.intervals.values_ms[near])
        return beats.times_s[near][drawn & (y >= box.top()) & (y <= box.bottom())]

    def _beat_at(self, position: QPointF) -> float | None:
        beats = self.workspace.snapshot.beats
        near = beats.between(self.time_at(position.x() - _PICK_RADIUS), self.time_at(position.x() + _PICK_RADIUS))
        x, y = self._positions(near)
        distances = np.hypot(x - position.x(), y - position.y())
        if not len(distances) or distances.min() > _PICK_RADIUS:
            return None
        return float(beats.times_s[near][np.argmin(distances)])
