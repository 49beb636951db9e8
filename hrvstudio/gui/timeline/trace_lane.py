"""An analysis's running value under the tachogram, such as the probability of AF, with the spans that it proposes."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline import bands, gestures
from hrvstudio.gui.timeline.lane import LEFT, RIGHT, Align, Drag, Lane
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BeatClass, Spans

_HEADING_HEIGHT = 15


class TraceLane(Lane):
    """Hidden while no result has a trace."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.setFixedHeight(64)
        self.setAccessibleName("Trace of an analysis")
        self.outcomes: tuple[Outcome, ...] = ()
        self._proposed = Spans()
        self.hide()

    @property
    def area(self) -> QRectF:
        top = _HEADING_HEIGHT + 5
        return QRectF(LEFT, top, max(self.width() - LEFT - RIGHT, 1), self.height() - top - 7)

    def show_outcomes(self, outcomes: Sequence[Outcome]) -> None:
        if tuple(outcomes) != self.outcomes:
            self.outcomes = tuple(outcomes)
            self._proposed = Spans(span for outcome in outcomes for span in outcome.result.spans)
            self.setVisible(bool(outcomes))
            self.update()

    def picture_key(self) -> Hashable:
        return self.outcomes

    def drag_from(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> Drag:
        return gestures.select_or_resize(self, position)

    def paint_picture(self, painter: QPainter) -> None:
        traces, area = [trace for outcome in self.outcomes if (trace := outcome.result.trace)], self.area
        if not traces:
            return
        limits = traces[0].limits
        self.paint_time_axis(painter, labels=False)
        self.paint_value_axis(painter, limits, "", gap=30)
        for span, box in bands.visible(self, self._proposed, area):
            painter.fillRect(box, theme.faded(marks.span_color(span), 0.35))
        heading = traces[0].label + ("; proposed episodes are shaded" if len(self._proposed) else "")
        painter.setPen(QColor(theme.current().muted))
        painter.drawText(QRectF(LEFT, 1, area.width(), _HEADING_HEIGHT), Align.AlignVCenter, heading)
        painter.setClipRect(area.adjusted(0, -2, 0, 2))
        painter.setPen(QPen(marks.beat_color(BeatClass.NORMAL), 0))
        for trace in traces:
            times_s = np.asarray(trace.times_s, dtype=np.float64)
            first, stop = np.searchsorted(times_s, self.range_s)
            shown = slice(max(first - 1, 0), stop + 1)
            x, y = self.x_of(times_s[shown]), self.y_of(np.asarray(trace.values, dtype=np.float64)[shown], limits)
            if len(x) > 2 * area.width():
                starts = np.unique(np.searchsorted(x, np.arange(np.floor(x[0]), x[-1])))
                extremes = np.column_stack((np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)))
                x, y = np.repeat(x[starts], 2), extremes.ravel()
            else:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            marks.draw_curve(painter, x, y)
