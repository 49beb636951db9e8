"""The contact sheet: the selected beats, a page of small tracings at a time."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QShowEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.gui import marks, theme, widgets
from hrvstudio.gui.groups.pager import Pager
from hrvstudio.gui.timeline.lane import Align
from hrvstudio.gui.timeline.strip import Strip
from hrvstudio.model import FloatArray

_CELL_WIDTH, _CELL_HEIGHT = 140, 72
_REACH_S = 1.1


class Tracings(QWidget):
    turned = Signal()

    def __init__(self, strip: Strip, pager: Pager) -> None:
        super().__init__()
        self._strip, self._workspace, self._pager = strip, strip.workspace, pager
        self._anchor_s = 0.0
        self._notches = 0.0
        self.setAccessibleName("Contact sheet")
        self.setMinimumHeight(_CELL_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._offered_s = pager.offered_s
        pager.changed.connect(self._follow)
        self._workspace.cursor_moved.connect(self._go_to_cursor)
        self._workspace.clock_changed.connect(self.update)

    @property
    def page_count(self) -> int:
        return max(math.ceil(len(self._offered_s) / self._per_page), 1)

    @property
    def page_number(self) -> int:
        return min(int(self._offered_s.searchsorted(self._anchor_s)) // self._per_page, self.page_count - 1)

    @property
    def shown_s(self) -> FloatArray:
        return self._offered_s[self.page_number * self._per_page :][: self._per_page]

    def cell(self, place: int) -> QRectF:
        columns, rows = self._grid
        width, height = (self.width() - 8) / columns, (self.height() - 4) / rows
        return QRectF(4 + place % columns * width, place // columns * height, width, height).adjusted(2, 2, -2, -2)

    def turn(self, pages: int) -> None:
        if 0 <= self.page_number + pages < self.page_count and len(self._offered_s):
            self._anchor_s = float(self._offered_s[(self.page_number + pages) * self._per_page])
            self._follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        look, channel, shown_s = theme.current(), self._strip.channels[0], self.shown_s.tolist()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(look.muted))
            try:
                traces = [channel.read(time_s - _REACH_S, time_s + _REACH_S) for time_s in shown_s]
            except InputError as error:
                painter.drawText(self.rect(), Align.AlignCenter | Qt.TextFlag.TextWordWrap, str(error))
                return
            if not traces:
                hint = "Select beats on the Lorenz plot, the histogram, a template or the tachogram (Shift+drag)."
                painter.drawText(self.rect(), Align.AlignCenter | Qt.TextFlag.TextWordWrap, hint)
                return
            painter.setFont(theme.small_font())
            known = [values[np.isfinite(values)] for _, values in traces]
            # One gain for the page, so that sizes compare, and one that a single artefact does not set.
            extent = (
                1.15 * float(np.percentile([float(np.ptp(each)) for each in known if len(each)] or [1.0], 75)) or 1.0
            )
            for place, (time_s, (times_s, values), finite) in enumerate(zip(shown_s, traces, known, strict=True)):
                middle = (finite.min() + finite.max()) / 2 if len(finite) else 0.0
                across, up = (times_s - time_s) / (2 * _REACH_S), (values - middle) / extent
                self._paint_cell(painter, self.cell(place), time_s, across, up)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for place, time_s in enumerate(self.shown_s.tolist()):
            if self.cell(place).contains(event.position()):
                if event.button() == Qt.MouseButton.LeftButton:
                    self._pager.toggle(time_s)
                self._workspace.move_cursor(time_s)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._notches, whole = math.modf(self._notches - event.angleDelta().y() / 120)
        if whole:
            self.turn(1 if whole > 0 else -1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.turned.emit()

    @property
    def _grid(self) -> tuple[int, int]:
        return max(self.width() // _CELL_WIDTH, 1), max(self.height() // _CELL_HEIGHT, 1)

    @property
    def _per_page(self) -> int:
        return math.prod(self._grid)

    def _follow(self) -> None:
        if self._offered_s is not self._pager.offered_s and len(self._pager.offered_s) == len(self._chosen_s):
            self._anchor_s = 0.0
        self._offered_s = self._pager.offered_s
        self.update()
        self.turned.emit()

    @property
    def _chosen_s(self) -> FloatArray:
        return self._workspace.selection.beat_times_s

    def _go_to_cursor(self) -> None:
        if self._pager.position is not None:
            self._anchor_s = self._workspace.cursor_s
            self._follow()

    def _paint_cell(self, painter: QPainter, cell: QRectF, time_s: float, across: FloatArray, up: FloatArray) -> None:
        look, workspace, chosen = theme.current(), self._workspace, time_s in self._chosen_s
        beats, current = workspace.snapshot.beats, time_s == workspace.cursor_s
        beat, paper = beats.nearest(time_s), cell.adjusted(2, 15, -2, -2)
        painter.save()
        painter.setPen(QPen(QColor(look.accent if current else look.border), 2 if current else 1))
        painter.setBrush(QColor(look.paper if chosen else look.window))
        painter.drawRoundedRect(cell, 3, 3)
        painter.setClipRect(cell)
        heading = cell.adjusted(5, 1, -5, 0)
        painter.setPen(QColor(look.muted))
        painter.drawText(heading, Align.AlignLeft, workspace.time_text(time_s))
        if chosen:
            painter.fillRect(QRectF(cell.center().x() - 6, paper.top(), 12, paper.height()), QColor(look.tint))
            marks.draw_marker(painter, int(beats.classes[beat]), cell.right() - 20, cell.top() + 8.5, 3)
            painter.setPen(marks.beat_color(int(beats.classes[beat])))
        painter.drawText(heading, Align.AlignRight, str(beats.labels[beat]) if chosen else "taken out")
        painter.setPen(QPen(theme.faded(look.text, 1.0 if chosen else 0.3), 0))
        marks.draw_curve(painter, paper.center().x() + across * paper.width(), paper.center().y() - up * paper.height())
        if not chosen:
            painter.drawLine(QLineF(paper.bottomLeft(), paper.topRight()))
        painter.restore()


class ContactSheet(QFrame):
    close_wanted = Signal()

    def __init__(self, strip: Strip, pager: Pager) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._strip, self._pager = strip, pager
        self.tracings = tracings = Tracings(strip, pager)
        self.title, self.page_text = widgets.ElidedLabel(role="muted"), widgets.label()
        self.back_button = widgets.button("Back", lambda: tracings.turn(-1), "link")
        self.next_button = widgets.button("Next", lambda: tracings.turn(1), "link")
        self.close_button = widgets.button("Close", self.close_wanted.emit, "link")
        buttons = (self.back_button, self.page_text, self.next_button, self.close_button)
        top = widgets.row(self.title, *buttons, spacing=10)
        top.setStretch(0, 1)
        top.setContentsMargins(8, 3, 8, 1)
        self.setLayout(widgets.column(top, tracings, spacing=0))
        tracings.turned.connect(self._describe)

    def showEvent(self, event: QShowEvent) -> None:
        self._describe()

    def _describe(self) -> None:
        tracings, chosen = self.tracings, len(self._strip.workspace.selection.beat_times_s)
        left_out = len(self._pager.offered_s) - chosen
        counts = f"{text.count(chosen, 'beat')} selected" + (f", {left_out:,} taken out" if left_out else "")
        self.title.setText(f"{counts} · {self._strip.channels[0].name} · a click takes a beat out or puts it back")
        self.page_text.setText(f"Page {tracings.page_number + 1:,} of {tracings.page_count:,}")
        self.back_button.setEnabled(tracings.page_number > 0)
        self.next_button.setEnabled(tracings.page_number + 1 < tracings.page_count)
