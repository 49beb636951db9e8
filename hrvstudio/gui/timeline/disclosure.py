"""Full disclosure: one lead as a page of many lines."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPen, QResizeEvent, QShowEvent

from hrvstudio.errors import InputError
from hrvstudio.gui import marks, settings, theme
from hrvstudio.gui.timeline import paper
from hrvstudio.gui.timeline.corner import CornerButton
from hrvstudio.gui.timeline.lane import GRIP, LEFT, RIGHT, Align, Lane
from hrvstudio.gui.timeline.strip import Strip, filter_note
from hrvstudio.model import BeatClass, Channel, FloatArray, SpanKind
from hrvstudio.palette import EXCLUDED_COLOR

LINE_LENGTHS_S = (30, 60)
_HEADER, _LEAST_LINE_HEIGHT = 22, 32
_COMPLEX_HALF_WIDTH_S = 0.12
_READING_BUDGET_S = 0.02


class Disclosure(Lane):
    strip_wanted = Signal()

    def __init__(self, strip: Strip) -> None:
        super().__init__(strip.workspace)
        self.setMinimumHeight(110)
        self.setAccessibleName("Full disclosure")
        self._strip = strip
        self.channel = strip.channels[0]
        line_s = settings.get("disclosure_line_s", 30)
        self.line_s = line_s if line_s in LINE_LENGTHS_S else 30
        self.button = CornerButton(self, "", "The lead, and the length of a line")
        self._first_line = 0
        self._lines: dict[int, tuple[FloatArray, FloatArray]] = {}
        self._lines_key: Hashable = None
        self._readings = 0
        self._notches = 0.0
        self._read_on = QTimer(self, singleShot=True, interval=0)
        self._read_on.timeout.connect(self._repaint_with_more)
        self.workspace.cursor_moved.connect(self._follow_cursor)
        strip.look_changed.connect(self.update)
        self.choose(self.channel, self.line_s)

    @property
    def area(self) -> QRectF:
        return QRectF(LEFT, _HEADER, max(self.width() - LEFT - RIGHT, 1), max(self.height() - _HEADER - 4, 1))

    @property
    def line_count(self) -> int:
        return max(min(int(self.area.height() // _LEAST_LINE_HEIGHT), self._all_lines), 1)

    @property
    def lines(self) -> range:
        """Those on the page, counted from the start of the recording."""
        first = max(min(self._first_line, self._all_lines - self.line_count), 0)
        return range(first, first + self.line_count)

    @property
    def range_s(self) -> tuple[float, float]:
        return self.lines.start * self.line_s, self.lines.stop * self.line_s

    def choose(self, channel: Channel, line_s: int) -> None:
        if line_s != self.line_s:
            settings.put("disclosure_line_s", line_s)
        self.channel, self.line_s = channel, line_s
        self.button.show_text(f"{channel.name} · {line_s} s a line")
        self.button.setGeometry(4, 2, self.button.sizeHint().width(), _HEADER - 4)
        self._follow_cursor()
        self.update()

    def position_of(self, time_s: float) -> QPointF:
        line = int(time_s // self.line_s)
        return QPointF(LEFT + (time_s / self.line_s - line) * self.area.width(), self._row(line).center().y())

    def pan_to(self, start_s: float) -> None:
        before = self.lines.start
        self._first_line = round(start_s / self.line_s)
        self._first_line = self.lines.start
        # The cursor stays on the page, and a beat that has left it is no longer the one that keys change.
        workspace, (start_s, end_s) = self.workspace, self.range_s
        if not start_s <= workspace.cursor_s < end_s:
            if workspace.selection.beat_s is not None:
                workspace.select_nothing()
            workspace.move_cursor(workspace.cursor_s + (self._first_line - before) * self.line_s)
        self.update()

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        # A touchpad sends parts of a notch.
        self._notches, whole = math.modf(self._notches + 3 * notches)
        self.pan_to(self.range_s[0] - whole * self.line_s)

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        workspace, area, beats = self.workspace, self.area, self.workspace.snapshot.beats
        number = int((position.y() - area.top()) / area.height() * self.line_count)
        line = self.lines[min(max(number, 0), self.line_count - 1)]
        time_s = (line + min(max((position.x() - LEFT) / area.width(), 0), 0.9999)) * self.line_s
        beat_s = float(beats.times_s[beats.nearest(time_s)]) if len(beats) else math.inf
        if abs(beat_s - time_s) > 2 * GRIP * self.line_s / area.width() or beat_s // self.line_s != line:
            workspace.select_nothing()
            workspace.move_cursor(time_s)
            return
        adding = modifiers & Qt.KeyboardModifier.ControlModifier
        workspace.select_beats(np.setxor1d(workspace.selection.beat_times_s, [beat_s]) if adding else [beat_s])
        workspace.move_cursor(beat_s)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.strip_wanted.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_cursor()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow_cursor()

    def picture_key(self) -> Hashable:
        return self.channel, self.line_s, self._strip.filters, self._strip.gain_factor, self._readings

    def paint_picture(self, painter: QPainter) -> None:
        look, area = theme.current(), self.area
        painter.setPen(QColor(look.accent))
        note = filter_note(self._strip.filters, [self.channel])
        painter.drawText(QRectF(0, 0, area.right(), _HEADER), Align.AlignRight | Align.AlignVCenter, note)
        painter.setPen(QColor(look.grid))
        for x in np.linspace(area.left(), area.right(), 7).round().tolist():
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        for line in self.lines:
            self._paint_spans(painter, line)
            painter.setPen(QColor(look.muted))
            box = QRectF(0, self._row(line).top(), LEFT - 5, self._row(line).height())
            painter.drawText(box, Align.AlignRight | Align.AlignVCenter, self.workspace.time_text(line * self.line_s))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        try:
            self._read_lines()
            for line in self._lines:
                self._paint_line(painter, line)
        except InputError as error:
            painter.setPen(QColor(look.danger))
            painter.drawText(area, Align.AlignCenter | Qt.TextFlag.TextWordWrap, str(error))

    def paint_overlay(self, painter: QPainter) -> None:
        accent, selection, (start_s, end_s) = theme.current().accent, self.workspace.selection, self.range_s
        for range_s in selection.ranges_s:
            for line in self.lines:
                painter.fillRect(self._box(line, *range_s), theme.faded(accent, 0.11))
        half, times_s = self.area.height() / self.line_count / 2, selection.beat_times_s
        for at in map(self.position_of, times_s[(times_s >= start_s) & (times_s < end_s)].tolist()):
            painter.fillRect(QRectF(at.x() - 6, at.y() - half, 12, 2 * half), theme.faded(accent, 0.25))
        if selection.beat_s is None and start_s <= self.workspace.cursor_s < end_s:
            at = self.position_of(self.workspace.cursor_s)
            painter.setPen(QPen(QColor(accent), 1.5))
            painter.drawLine(QLineF(at.x(), at.y() - half, at.x(), at.y() + half))

    @property
    def _all_lines(self) -> int:
        return math.ceil(self.workspace.duration_s / self.line_s)

    def _row(self, line: int) -> QRectF:
        area, lines = self.area, self.lines
        height = area.height() / len(lines)
        return QRectF(LEFT, area.top() + (line - lines.start) * height, area.width(), height)

    def _box(self, line: int, start_s: float, end_s: float) -> QRectF:
        row, left, right = self._row(line), max(start_s / self.line_s - line, 0), min(end_s / self.line_s - line, 1)
        box = QRectF(LEFT + left * row.width(), row.top(), max((right - left) * row.width(), 1), row.height())
        return box if left < right else QRectF()

    def _follow_cursor(self) -> None:
        line = min(int(self.workspace.cursor_s // self.line_s), self._all_lines - 1)
        if line not in self.lines:
            self._first_line = line - self.line_count // 2

    def _read_lines(self) -> None:
        """As many as a frame has time for; the rest follow in the next frames, so the window never waits."""
        channel, filters, columns = self.channel, self._strip.filters, self.area.width() * self.devicePixelRatioF()
        key, lines = (channel, self.line_s, filters, columns), self.lines
        self._lines = {line: each for line, each in self._lines.items() if line in lines and key == self._lines_key}
        self._lines_key, deadline = key, time.monotonic() + _READING_BUDGET_S
        for line in sorted(set(lines) - set(self._lines)):
            first, stop = (channel.sample_at(each * self.line_s) for each in (line, line + 1))
            values = filters.read_samples(channel, first, stop)
            level = np.nanmedian(values) if np.isfinite(values).any() else 0.0
            times_s = np.arange(first, first + len(values), dtype=np.float64) / channel.rate_hz
            self._lines[line] = paper.thin(times_s, values - level, columns)
            if time.monotonic() > deadline:
                self._read_on.start()
                return

    def _repaint_with_more(self) -> None:
        self._readings += 1
        self.update()

    def _paint_spans(self, painter: QPainter, line: int) -> None:
        for span in self.workspace.snapshot.spans.overlapping(line * self.line_s, (line + 1) * self.line_s):
            box = self._box(line, span.start_s, span.end_s)
            if span.kind is SpanKind.GAP:
                painter.fillRect(box, QBrush(theme.faded(EXCLUDED_COLOR, 0.45), Qt.BrushStyle.BDiagPattern))
            elif span.kind is SpanKind.SEGMENT:
                painter.fillRect(box.adjusted(0, box.height() - 2, 0, 0), theme.faded(marks.span_color(span), 0.6))
            elif span.kind is SpanKind.EXCLUDED or span.label != "N":
                opacity = 0.3 if span.kind is SpanKind.EXCLUDED else 0.13
                painter.fillRect(box, theme.faded(marks.span_color(span), opacity))

    def _paint_line(self, painter: QPainter, line: int) -> None:
        (times_s, values), row, beats = self._lines[line], self._row(line), self.workspace.snapshot.beats
        low, high = self._strip.rows.extent(self.channel)
        gain = 0.62 * row.height() / (high - low) * self._strip.gain_factor
        x = LEFT + (times_s / self.line_s - line) * row.width()
        y = row.center().y() + 2 - (values - (low + high) / 2) * gain
        painter.setClipRect(self.area)
        paper.paint_trace(painter, x, y, theme.faded(theme.current().text, 0.85), bold=False)
        shown = beats.between(line * self.line_s, (line + 1) * self.line_s)
        beats_s, classes = beats.times_s[shown], beats.classes[shown]
        for beat_class in set(classes.tolist()) - {BeatClass.NORMAL}:
            own_s = beats_s[classes == beat_class]
            begun, ended = (np.searchsorted(own_s + side * _COMPLEX_HALF_WIDTH_S, times_s) for side in (-1, 1))
            paper.paint_trace(painter, x, np.where(begun > ended, y, np.nan), marks.beat_color(beat_class), bold=True)
        painter.setClipping(False)
        centres = LEFT + (beats_s / self.line_s - line) * row.width()
        painter.setPen(QPen(theme.faded(marks.beat_color(BeatClass.NORMAL), 0.6), 2))
        normal = centres[classes == BeatClass.NORMAL]
        painter.drawPoints(marks.polyline(normal, np.full(len(normal), row.top() + 3)))
        for centre, beat_class in zip(centres.tolist(), classes.tolist(), strict=True):
            if beat_class != BeatClass.NORMAL:
                marks.draw_marker(painter, beat_class, centre, row.top() + 3, 2.6)
