"""What every view along time has: a mapping of time to pixels, a cached picture, axes and mouse gestures."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QLineF, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QWheelEvent
from PySide6.QtWidgets import QWidget

from hrvstudio.gui import theme
from hrvstudio.gui.timeline.ticks import time_ticks, value_ticks
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import FloatArray

Position = TypeVar("Position", float, FloatArray)

LEFT, RIGHT, AXIS_HEIGHT = 66, 12, 18
GRIP = 5
"""How near, in pixels, the pointer must be to take hold of something."""

Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class Drag:
    """What the pointer does from where it was pressed: `move` as it goes, `finish` when it lets go."""

    move: Callable[[QPointF], object]
    finish: Callable[[QPointF], object] = lambda position: None
    pointer: Qt.CursorShape = Qt.CursorShape.ArrowCursor


class Lane(QWidget):
    """By default it shows the workspace's view: the wheel zooms, and the right or middle button pans."""

    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.overlays: list[Callable[[QPainter], object]] = []
        """What other parts of the window draw on top, at every frame."""
        self._picture = QPixmap()
        self._picture_key: Hashable = None
        self._picture_revision = 0
        self._pressed_at: QPointF | None = None
        self._drag: Drag | None = None
        self._dragging = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for signal in (
            workspace.edited,
            workspace.view_changed,
            workspace.cursor_moved,
            workspace.selection_changed,
            workspace.clock_changed,
        ):
            signal.connect(self.update)

    # What a view defines

    @property
    def range_s(self) -> tuple[float, float]:
        return self.workspace.view_s

    @property
    def area(self) -> QRectF:
        """Where the data goes."""
        return QRectF(LEFT, 4, max(self.width() - LEFT - RIGHT, 1), max(self.height() - 4 - AXIS_HEIGHT, 1))

    def picture_key(self) -> Hashable:
        """Whatever the picture depends on, besides the review, the range, the size and the theme."""
        return None

    @property
    def revision(self) -> int:
        """That of the review which the picture has to show."""
        return self.workspace.snapshot.revision

    def outdated_part(self, revision: int) -> QRect:
        """Where the picture of an earlier revision has to be painted again. `paint_picture` is clipped to it."""
        return self.rect()

    def paint_picture(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter) -> None:
        """What changes often and is cheap to draw."""
        self.paint_selected_ranges(painter)
        self.paint_cursor(painter)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag | None:
        """What the left button would do from here. Asked on hovering too, so it must change nothing."""
        return None

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.workspace.move_cursor(self.time_at(position.x()))

    def pan_to(self, start_s: float) -> None:
        self.workspace.set_view(start_s, start_s + self.range_s[1] - self.range_s[0])

    def turn_wheel(self, notches: float, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.workspace.zoom(0.8**notches, self.workspace.clamp(self.time_at(position.x())))

    # Geometry

    @property
    def pixels_per_s(self) -> float:
        return self.area.width() / (self.range_s[1] - self.range_s[0])

    def x_of(self, time_s: Position) -> Position:
        return LEFT + (time_s - self.range_s[0]) * self.pixels_per_s

    def time_at(self, x: float) -> float:
        return self.range_s[0] + (x - LEFT) / self.pixels_per_s

    def y_of(self, value: Position, limits: tuple[float, float]) -> Position:
        area = self.area
        return area.bottom() - (value - limits[0]) * (area.height() / (limits[1] - limits[0]))

    def box(self, start_s: float, end_s: float, within: QRectF) -> QRectF:
        """The part of a row that a range covers, at least a pixel wide; empty if it is out of view."""
        left, right = max(self.x_of(start_s), within.left()), min(self.x_of(end_s), within.right())
        return QRectF(left, within.top(), max(right - left, 1.0), within.height()) if left <= right else QRectF()

    def pan_by(self, share: float) -> None:
        start_s, end_s = self.range_s
        self.pan_to(start_s + share * (end_s - start_s))

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        self._renew_picture()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setFont(theme.small_font())
            self.paint_overlay(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(QRectF(LEFT, 0, self.area.width(), self.height()))
            for paint in self.overlays:
                painter.save()
                paint(painter)
                painter.restore()

    def _renew_picture(self) -> None:
        ratio, look = self.devicePixelRatioF(), theme.current()
        key = (self.workspace.start_of_day_s, self.range_s, look.name, self.size(), ratio, self.picture_key())
        if key == self._picture_key and self.revision == self._picture_revision:
            return
        part = self.outdated_part(self._picture_revision) if key == self._picture_key else self.rect()
        self._picture_key, self._picture_revision = key, self.revision
        if part.isEmpty():
            return
        if self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
        self._picture.setDevicePixelRatio(ratio)
        with QPainter(self._picture) as painter:
            if part != self.rect():
                painter.setClipRect(part)
            painter.fillRect(self.rect().adjusted(0, 0, 1, 1), QColor(look.panel))
            painter.setFont(theme.small_font())
            self.paint_picture(painter)

    def paint_time_axis(self, painter: QPainter, grid: bool = True, labels: bool = True) -> None:
        area, look = self.area, theme.current()
        top, bottom = area.top(), area.bottom()
        ticks = time_ticks(*self.range_s, area.width() / 80, self.workspace.start_of_day_s)
        places = self.x_of(np.array([time_s for time_s, _ in ticks])).round().tolist()
        if grid:
            painter.setPen(QColor(look.grid))
            painter.drawLines([QLineF(x, top, x, bottom) for x in places])
        if labels:
            painter.setPen(QColor(look.muted))
            for x, (_, label) in zip(places, ticks, strict=True):
                if x + painter.fontMetrics().horizontalAdvance(label) / 2 < self.width():
                    painter.drawLine(QLineF(x, bottom, x, bottom + 2))
                    painter.drawText(QRectF(x - 60, bottom + 2, 120, AXIS_HEIGHT - 2), Align.AlignCenter, label)
        painter.setPen(QColor(look.border))
        painter.drawLine(QLineF(area.bottomLeft(), area.bottomRight()))

    def paint_value_axis(self, painter: QPainter, limits: tuple[float, float], title: str, gap: int = 26) -> None:
        area, look = self.area, theme.current()
        ticks = value_ticks(*limits, area.height() / gap)
        places = self.y_of(np.array([value for value, _ in ticks]), limits).round().tolist()
        painter.setPen(QColor(look.grid))
        painter.drawLines([QLineF(area.left(), y, area.right(), y) for y in places])
        painter.setPen(QColor(look.muted))
        beside = Align.AlignRight | Align.AlignVCenter
        for y, (_, label) in zip(places, ticks, strict=True):
            painter.drawText(QRectF(0, y - 8, LEFT - 5, 16), beside, label)
        painter.save()
        painter.translate(3, area.center().y())
        painter.rotate(-90)
        painter.drawText(QRectF(-200, 0, 400, 16), Align.AlignCenter, title)
        painter.restore()

    def paint_selected_ranges(self, painter: QPainter) -> None:
        accent, area = theme.current().accent, self.area
        start_s, end_s = self.range_s
        painter.setPen(theme.faded(accent, 0.8))
        for range_s in self.workspace.selection.ranges_s:
            painter.fillRect(self.box(*range_s, area), theme.faded(accent, 0.11))
            for x in (self.x_of(time_s) for time_s in range_s if start_s <= time_s <= end_s):
                painter.drawLine(QLineF(x, area.top(), x, area.bottom()))

    def paint_cursor(self, painter: QPainter) -> None:
        if self.range_s[0] <= self.workspace.cursor_s <= self.range_s[1]:
            x, area = self.x_of(self.workspace.cursor_s), self.area
            painter.setPen(QPen(theme.faded(theme.current().text, 0.7), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))

    # Mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at, self._dragging = event.position(), False
        if event.button() == Qt.MouseButton.LeftButton:
            self._drag = self.drag_from(event.position(), event.modifiers())
        else:
            start_s, from_x, scale = self.range_s[0], event.position().x(), self.pixels_per_s
            self._drag = Drag(
                lambda to: self.pan_to(start_s + (from_x - to.x()) / scale), pointer=Qt.CursorShape.ClosedHandCursor
            )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            drag = self.drag_from(event.position(), event.modifiers())
            self.setCursor(drag.pointer if drag else Qt.CursorShape.ArrowCursor)
            return
        self._dragging |= (event.position() - self._pressed_at).manhattanLength() >= 4
        if self._dragging and self._drag:
            self.setCursor(self._drag.pointer)
            self._drag.move(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            return
        drag, self._drag, self._pressed_at = self._drag, None, None
        if self._dragging:
            if drag:
                drag.finish(event.position())
        elif event.button() == Qt.MouseButton.LeftButton:
            self.click(event.position(), event.modifiers())
        elif event.button() == Qt.MouseButton.RightButton:
            if not self._is_selected(self.time_at(event.position().x())):
                self.click(event.position(), Qt.KeyboardModifier.NoModifier)
            self.menu_wanted.emit(event.globalPosition().toPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, along = event.angleDelta().x() / 120, event.angleDelta().y() / 120
        if abs(across) > abs(along) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan_by(-0.1 * (across + along))
        else:
            self.turn_wheel(along, event.position(), event.modifiers())

    def _is_selected(self, time_s: float) -> bool:
        selection = self.workspace.selection
        return len(selection.beat_times_s) > 1 or any(start <= time_s <= end for start, end in selection.ranges_s)
