"""What accepting the queue's open proposals would do, drawn over the tachogram and the strip."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hrvstudio.gui import theme
from hrvstudio.gui.queue.state import Queue
from hrvstudio.gui.timeline.lane import Lane
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.model import Edit

_MOST_SHOWN = 60
_LONGEST_VIEW_S = 3600


def paint_on_tachogram(queue: Queue, lane: Tachogram, painter: QPainter) -> None:
    """A square for each interval as it would become."""
    beats = lane.workspace.snapshot.beats
    painter.setPen(QPen(QColor(theme.current().danger), 1.4))
    for edit in _proposals_in_view(queue, lane):
        touched_s = np.concatenate((edit.removed_beats.times_s, edit.added_beats.times_s))
        near = beats.between(touched_s.min(), touched_s.max())
        around_s = beats.times_s[max(near.start - 1, 0) : near.stop + 1]
        times_s = np.union1d(np.setdiff1d(around_s, edit.removed_beats.times_s), edit.added_beats.times_s)
        values_ms = np.clip(np.diff(times_s) * 1000, *lane.limits_ms)
        for x, y in zip(lane.x_of(times_s[1:]).tolist(), lane.y_of(values_ms, lane.limits_ms).tolist(), strict=True):
            painter.drawRect(QRectF(x - 3.5, y - 3.5, 7, 7))


def paint_on_strip(queue: Queue, lane: Lane, painter: QPainter) -> None:
    """A dashed line with its label where a beat would come, and a cross on one that would go."""
    color, area = QColor(theme.current().danger), lane.area
    for edit in _proposals_in_view(queue, lane):
        painter.setPen(QPen(color, 1.4, Qt.PenStyle.DashLine))
        for x, label in zip(
            lane.x_of(edit.added_beats.times_s).tolist(), edit.added_beats.labels.tolist(), strict=True
        ):
            painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
            painter.drawText(QPointF(x + 4, area.top() + 18), f"→ {label}")
        painter.setPen(QPen(color, 1.6))
        for x in lane.x_of(np.setdiff1d(edit.removed_beats.times_s, edit.added_beats.times_s)).tolist():
            painter.drawLines([QLineF(x - 6, 6, x + 6, 18), QLineF(x - 6, 18, x + 6, 6)])


def _proposals_in_view(queue: Queue, lane: Lane) -> list[Edit]:
    """The current one, and in a view near enough to tell them apart the most suspicious of the others."""
    start_s, end_s = lane.range_s
    others = queue.findings if queue.active and end_s - start_s <= _LONGEST_VIEW_S else []
    findings = [*filter(None, [queue.current]), *others]
    edits = (
        edit
        for finding in findings
        if start_s <= finding.time_s <= end_s and finding not in queue.decided and (edit := finding.accept)
        if len(edit.removed_beats) or len(edit.added_beats)
    )
    return [edit for edit, _ in zip(edits, range(_MOST_SHOWN), strict=False)]
