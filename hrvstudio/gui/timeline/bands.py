"""Drawing spans, at a cost that follows the pixels and not the number of spans."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline.lane import Align, Lane
from hrvstudio.model import Span, SpanKind, Spans
from hrvstudio.palette import EXCLUDED_COLOR


def visible(lane: Lane, spans: Spans, row: QRectF) -> list[tuple[Span, QRectF]]:
    """The spans in view with their boxes, the widest first. Of those that share their pixels, one stands for all."""
    start_s, end_s = lane.range_s
    shown = np.flatnonzero((spans.starts_s < end_s) & (spans.ends_s > start_s))
    lefts = np.floor(lane.x_of(np.maximum(spans.starts_s[shown], start_s)))
    widths = np.maximum(np.round(lane.x_of(np.minimum(spans.ends_s[shown], end_s))) - lefts, 1)
    _, distinct = np.unique(lefts - widths * 1e5, return_index=True)
    top, height = row.top(), row.height()
    return [
        (spans[position], QRectF(left, top, width, height))
        for position, left, width in zip(*(each[distinct].tolist() for each in (shown, lefts, widths)), strict=True)
    ]


def paint_band(painter: QPainter, lane: Lane, spans: Spans, row: QRectF, titles: bool = True) -> None:
    colors: dict[tuple[str, str], QColor] = {}
    for span, box in visible(lane, spans, row):
        color = colors.get((span.kind, span.label)) or colors.setdefault((span.kind, span.label), _fill(span))
        painter.fillRect(box, color)
        if titles and box.width() > 24:
            room, metrics = int(box.width()) - 6, painter.fontMetrics()
            title = span.title or span.kind.value.capitalize()
            if metrics.horizontalAdvance(title) > room:
                short = span.label if span.kind is SpanKind.RHYTHM else title
                title = metrics.elidedText(short, Qt.TextElideMode.ElideRight, room)
            painter.setPen(QColor("#10161c" if color.lightnessF() > 0.55 or _is_bright(color) else "#ffffff"))
            painter.drawText(box.adjusted(4, 0, 0, 0), Align.AlignVCenter, title)


def shade_unusable(painter: QPainter, lane: Lane, area: QRectF) -> None:
    """Excluded spans are grey and gaps hatched, over the whole height."""
    brushes = {
        SpanKind.EXCLUDED: QBrush(theme.faded(EXCLUDED_COLOR, 0.25)),
        SpanKind.GAP: QBrush(theme.faded(EXCLUDED_COLOR, 0.45), Qt.BrushStyle.BDiagPattern),
    }
    for span, box in visible(lane, lane.workspace.snapshot.spans.unusable, area):
        painter.fillRect(box, brushes[span.kind])


def _fill(span: Span) -> QColor:
    """Sinus rhythm is the background against which the others stand out."""
    is_sinus = span.kind is SpanKind.RHYTHM and span.label == "N"
    return QColor(theme.current().grid) if is_sinus else marks.span_color(span)


def _is_bright(color: QColor) -> bool:
    return 0.3 * color.redF() + 0.59 * color.greenF() + 0.11 * color.blueF() > 0.55
