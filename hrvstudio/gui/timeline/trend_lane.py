"""One feature along time, a point for each window, coloured by rhythm."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from hrvstudio import text
from hrvstudio.analysis import comparing
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.gui import marks, theme, widgets
from hrvstudio.gui.timeline import gestures
from hrvstudio.gui.timeline.lane import LEFT, RIGHT, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BeatClass
from hrvstudio.palette import rhythm_color


class TrendLane(Lane):
    """A hollow point is a window of mixed rhythms; a cross on the lower edge is one with no value."""

    window_clicked = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setMinimumHeight(52)
        self.setAccessibleName("Trend")
        self.show_feature((), Feature("none", None))

    @property
    def area(self) -> QRectF:
        return QRectF(LEFT, 7, max(self.width() - LEFT - RIGHT, 1), max(self.height() - 14, 1))

    def show_feature(self, outcomes: Sequence[Outcome], feature: Feature) -> None:
        self.outcomes, self.feature = tuple(outcomes), feature
        self.values = comparing.feature_values(outcomes, [feature.name]).ravel()
        self.centres_s = np.array([(each.segment.start_s + each.segment.end_s) / 2 for each in outcomes])
        known = self.values[np.isfinite(self.values)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        margin = 0.06 * (high - low) or 0.1 * abs(high) or 1.0
        self.limits = (low - margin, high + margin)
        self._version = object()
        self.update()

    def picture_key(self) -> Hashable:
        return self._version

    def paint_picture(self, painter: QPainter) -> None:
        area, look = self.area, theme.current()
        self.paint_time_axis(painter, labels=False)
        self.paint_value_axis(painter, self.limits, self.feature.unit, gap=16)
        x, y = self.x_of(self.centres_s), self.y_of(self.values, self.limits)
        painter.setClipRect(area.adjusted(0, -6, 0, 6))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.faded(look.muted, 0.45), 0))
        # No line joins the last window of one segment to the first of another.
        parents = [outcome.segment.window_of for outcome in self.outcomes]
        joins = [n for n in range(1, len(parents)) if parents[n] is not parents[n - 1]]
        marks.draw_curve(painter, np.insert(x, joins, 0), np.insert(y, joins, np.nan))
        shown = np.flatnonzero((x >= area.left()) & (x <= area.right()))
        radius = 3.0 if len(shown) < 120 else 2.0 if len(shown) < 1000 else 1.2
        for window in shown.tolist():
            segment = self.outcomes[window].segment
            label = segment.main_rhythm[0]
            if np.isnan(y[window]):
                painter.setPen(QColor(look.muted))
                painter.drawText(QRectF(x[window] - 6, area.bottom() - 9, 12, 12), Qt.AlignmentFlag.AlignCenter, "×")
                continue
            color = marks.beat_color(BeatClass.NORMAL) if label in ("", "N") else QColor(rhythm_color(label))
            mixed = bool(label) and not segment.is_pure
            painter.setPen(QPen(color, 1) if mixed else QPen(Qt.PenStyle.NoPen))
            painter.setBrush(QBrush(QColor(look.panel) if mixed else color))
            painter.drawEllipse(QPointF(x[window], y[window]), radius, radius)

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        return gestures.select_or_resize(self, position)

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if (window := self._window_at(position.x())) is not None:
            self.window_clicked.emit(self.outcomes[window])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (window := self._window_at(event.pos().x())) is not None:
            outcome = self.outcomes[window]
            lines = (
                f"{self.feature.title}: {text.number(float(self.values[window]))} {self.feature.unit}",
                self.workspace.range_text(outcome.segment.start_s, outcome.segment.end_s),
                *comparing.by_rhythm([outcome]),
            )
            QToolTip.showText(event.globalPos(), widgets.tooltip("\n".join(lines)), self)
            return True
        return super().event(event)

    def _window_at(self, x: float) -> int | None:
        if not self.outcomes:
            return None
        window = int(np.argmin(np.abs(self.centres_s - self.time_at(x))))
        segment = self.outcomes[window].segment
        return window if self.x_of(segment.start_s) - 3 <= x <= self.x_of(segment.end_s) + 3 else None
