"""Other annotations, drawn along the foot of the strip and the tachogram. What differs from ours is amber."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline import bands
from hrvstudio.gui.timeline.lane import Align, Lane
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.gui.trust.others import Other
from hrvstudio.gui.workspace import BeatIntervals
from hrvstudio.heartbeat.agreement import TOLERANCE_S, match_beats, rhythm_differences
from hrvstudio.model import Snapshot, SpanKind, Spans
from hrvstudio.palette import SERIES_COLORS

_AMBER, _ON_AMBER = SERIES_COLORS[4], "#10161c"
_ROW_HEIGHT, _BAND_HEIGHT = 15, 5
_MOST_RINGS, _MOST_LARGE_DOTS = 100, 3000


class Underlay:
    """If `exact`, as for the original, the least move and any new label are differences."""

    def __init__(self, other: Other, exact: bool) -> None:
        self.other, self.exact = other, exact
        self._beats, self._rhythms = other.snapshot.beats, other.snapshot.spans.of_kind(SpanKind.RHYTHM)
        self._intervals_ms = BeatIntervals(other.snapshot).values_ms
        self._compared: Snapshot | None = None

    def paint_on_strip(self, lane: Lane, painter: QPainter) -> None:
        """Their labels in a row, with a dash where they have no beat of ours."""
        self._compare(lane.workspace.snapshot)
        area, look, shown = lane.area, theme.current(), self._beats.between(*lane.range_s)
        row = QRectF(area.left(), area.bottom() - _ROW_HEIGHT, area.width(), _ROW_HEIGHT)
        painter.fillRect(row, theme.faded(look.window, 0.92))
        self._paint_rhythms(lane, painter, QRectF(row.left(), row.top() - 3, row.width(), 3))
        self._paint_title(painter, row.topRight() - QPointF(0, 6))
        x, labels = lane.x_of(self._beats.times_s[shown]).tolist(), self._beats.labels[shown].tolist()
        absent = lane.x_of(self._only_here.times_s[self._only_here.between(*lane.range_s)]).tolist()
        # Theirs come last, so that a beat that was only nudged shows its label.
        for centre, label, differs in (
            *((centre, "–", True) for centre in absent),
            *zip(x, labels, self._differs[shown].tolist(), strict=True),
        ):
            box = QRectF(centre - 7, row.top(), 14, _ROW_HEIGHT)
            if differs:
                painter.fillRect(box, QColor(_AMBER))
                painter.setPen(QPen(QColor(_AMBER), 1.2, Qt.PenStyle.DotLine))
                painter.drawLine(QLineF(centre, area.top(), centre, row.top()))
            painter.setPen(QColor(_ON_AMBER if differs else look.muted))
            painter.drawText(box, Align.AlignCenter, label)

    def paint_on_tachogram(self, lane: Tachogram, painter: QPainter) -> None:
        """Their rhythms, a tick at each difference, and a ring for each of their intervals that we do not share."""
        self._compare(lane.workspace.snapshot)
        area, shown = lane.area, self._beats.between(*lane.range_s)
        height = _BAND_HEIGHT if len(self._rhythms) else 0
        row = QRectF(area.left(), area.bottom() - height, area.width(), height)
        self._paint_rhythms(lane, painter, row)
        times_s, absent = self._beats.times_s[shown], self._only_here
        places_s = np.concatenate((times_s[self._differs[shown]], absent.times_s[absent.between(*lane.range_s)]))
        for column in np.unique(lane.x_of(places_s).round()).tolist():
            painter.fillRect(QRectF(column - 1, row.top() - 10, 2, 8), QColor(_AMBER))
        chosen = self._other_interval[shown]
        x = lane.x_of(times_s[chosen])
        y = lane.y_of(np.clip(self._intervals_ms[shown][chosen], *lane.limits_ms), lane.limits_ms)
        painter.setPen(QPen(QColor(_AMBER), 1.5))
        if len(x) <= _MOST_RINGS:
            for centre in map(QPointF, x.tolist(), y.tolist()):
                painter.drawEllipse(centre, 4.5, 4.5)
        else:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(QPen(QColor(_AMBER), 3 if len(x) <= _MOST_LARGE_DOTS else 0))
            painter.drawPoints(marks.polyline(x, y))
        self._paint_title(painter, row.topRight() - QPointF(0, 11))

    def _paint_rhythms(self, lane: Lane, painter: QPainter, row: QRectF) -> None:
        bands.paint_band(painter, lane, self._rhythms, row, titles=False)
        # In the colour of the text, because amber is also that of atrial fibrillation.
        for _, box in bands.visible(lane, self._other_rhythms, QRectF(row.left(), row.top() - 2, row.width(), 2)):
            painter.fillRect(box, QColor(theme.current().text))

    def _paint_title(self, painter: QPainter, corner: QPointF) -> None:
        look, metrics = theme.current(), painter.fontMetrics()
        title = metrics.elidedText(f"Below: {self.other.title}", Qt.TextElideMode.ElideRight, 240)
        width, height = metrics.horizontalAdvance(title) + 8, metrics.height()
        box = QRectF(corner.x() - width, corner.y() - height, width, height)
        painter.fillRect(box, theme.faded(look.panel, 0.85))
        painter.setPen(QColor(look.muted))
        painter.drawText(box, Align.AlignCenter, title)

    def _compare(self, snapshot: Snapshot) -> None:
        if snapshot is self._compared:
            return
        self._compared, ours, theirs = snapshot, snapshot.beats, self._beats
        tolerance_s = 0.0 if self.exact else TOLERANCE_S
        here, there = match_beats(ours.times_s, theirs.times_s, tolerance_s)
        self._only_here = ours[np.delete(np.arange(len(ours)), here)]
        self._differs = np.ones(len(theirs), dtype=bool)
        if self.exact:
            self._differs[there] = ours.labels[here] != theirs.labels[there]
        else:
            labelled = self.other.snapshot.recording.labelled or bool(theirs.classes.any())
            self._differs[there] = (ours.classes[here] != theirs.classes[there]) & labelled
        partners = np.full(len(theirs), -2)
        partners[there] = here
        not_shared = self._differs | (np.diff(partners, prepend=-1) != 1)
        self._other_interval = not_shared & np.isfinite(self._intervals_ms)
        rhythms = snapshot.spans.of_kind(SpanKind.RHYTHM)
        differences = rhythm_differences(rhythms, self._rhythms, tolerance_s)
        if self.exact:
            differences += rhythm_differences(self._rhythms, rhythms, tolerance_s)
        self._other_rhythms = Spans(differences)
