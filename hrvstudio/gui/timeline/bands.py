"""Drawing spans, at a cost that follows the pixels and not the number of spans."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter

from hrvstudio.gui import marks, theme
from hrvstudio.gui.timeline.lane import Align, Lane
from hrvstudio.model import IntArray, Span, SpanKind, Spans
from hrvstudio.palette import EXCLUDED_COLOR

_LEAST_TITLED = 25
_MOST_BOXES = 40


def visible(lane: Lane, spans: Spans, row: QRectF) -> list[tuple[Span, QRectF]]:
    """The spans in view with their boxes, the widest first. Of those that share their pixels, one stands for all."""
    return _boxes(spans, row, *_placed(lane, spans))


def paint_band(painter: QPainter, lane: Lane, spans: Spans, row: QRectF, titles: bool = True) -> None:
    shown, lefts, widths = _placed(lane, spans)
    wide = len(shown) if len(shown) <= _MOST_BOXES else np.count_nonzero(widths >= _LEAST_TITLED)
    for span, box in _boxes(spans, row, shown[:wide], lefts[:wide], widths[:wide]):
        color = _fill(span)
        painter.fillRect(box, color)
        if titles and box.width() >= _LEAST_TITLED:
            _paint_title(painter, span, box, color)
    if wide < len(shown):
        lefts, widths = lefts[wide:], widths[wide:]
        columns = np.arange(widths.sum()) + np.repeat(lefts - (np.cumsum(widths) - widths), widths)
        pixels = np.zeros(max(lane.width(), columns.max() + 1), dtype=np.uint32)
        pixels[columns] = np.repeat(_fills(_Same(spans), theme.current())[shown[wide:]], widths)
        _paint_columns(painter, pixels, row)


def shade_unusable(painter: QPainter, lane: Lane, area: QRectF) -> None:
    """Excluded spans are grey and gaps hatched, over the whole height."""
    for kind, brush in (
        (SpanKind.EXCLUDED, QBrush(theme.faded(EXCLUDED_COLOR, 0.25))),
        (SpanKind.GAP, QBrush(theme.faded(EXCLUDED_COLOR, 0.45), Qt.BrushStyle.BDiagPattern)),
    ):
        _, lefts, widths = _placed(lane, lane.workspace.snapshot.spans.of_kind(kind))
        if not len(lefts):
            continue
        size = int((lefts + widths).max()) + 1
        covered = np.cumsum(np.bincount(lefts, minlength=size) - np.bincount(lefts + widths)) > 0
        edges = np.flatnonzero(np.diff(covered, prepend=False)).reshape(-1, 2).tolist()
        if kind is SpanKind.EXCLUDED and len(edges) > _MOST_BOXES:
            _paint_columns(painter, covered * np.uint32(marks.premultiplied(brush.color())), area)
        else:
            for left, right in edges:
                painter.fillRect(QRectF(left, area.top(), right - left, area.height()), brush)


def _placed(lane: Lane, spans: Spans) -> tuple[IntArray, IntArray, IntArray]:
    """The positions, left edges and widths of the spans that `visible` gives."""
    start_s, end_s = lane.range_s
    shown = np.flatnonzero((spans.starts_s < end_s) & (spans.ends_s > start_s))
    if not len(shown):
        return shown, shown, shown
    lefts = lane.x_of(np.maximum(spans.starts_s[shown], start_s)).astype(np.int64)
    widths = np.maximum(np.round(lane.x_of(np.minimum(spans.ends_s[shown], end_s))).astype(np.int64) - lefts, 1)
    _, distinct = np.unique(lefts - widths * 100_000, return_index=True)
    return shown[distinct], lefts[distinct], widths[distinct]


def _boxes(spans: Spans, row: QRectF, *placed: IntArray) -> list[tuple[Span, QRectF]]:
    top, height = row.top(), row.height()
    return [
        (spans[position], QRectF(left, top, width, height))
        for position, left, width in zip(*(each.tolist() for each in placed), strict=True)
    ]


def _paint_columns(painter: QPainter, pixels: NDArray[np.uint32], row: QRectF) -> None:
    """A premultiplied colour for each column of the lane, over the height of a row."""
    image = QImage(pixels.data, len(pixels), 1, QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRectF(0, row.top(), len(pixels), row.height()), image)


def _paint_title(painter: QPainter, span: Span, box: QRectF, color: QColor) -> None:
    room, metrics = int(box.width()) - 6, painter.fontMetrics()
    title = span.title or span.kind.value.capitalize()
    if metrics.horizontalAdvance(title) > room:
        short = span.label if span.kind is SpanKind.RHYTHM else title
        title = metrics.elidedText(short, Qt.TextElideMode.ElideRight, room)
    painter.setPen(QColor("#10161c" if color.lightnessF() > 0.55 or _is_bright(color) else "#ffffff"))
    painter.drawText(box.adjusted(4, 0, 0, 0), Align.AlignVCenter, title)


class _Same:
    """Spans as the key of a cache, which does not compare them one by one."""

    def __init__(self, spans: Spans) -> None:
        self.spans = spans

    def __hash__(self) -> int:
        return id(self.spans)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.spans is self.spans


@lru_cache(maxsize=4)
def _fills(same: _Same, look: theme.Theme) -> NDArray[np.uint32]:
    keys = [(span.kind, span.label if span.kind is SpanKind.RHYTHM else "") for span in same.spans]
    colors = {key: _fill(span).rgba() for key, span in dict(zip(keys, same.spans, strict=True)).items()}
    return np.array([colors[key] for key in keys], dtype=np.uint32)


def _fill(span: Span) -> QColor:
    """Sinus rhythm is the background against which the others stand out."""
    is_sinus = span.kind is SpanKind.RHYTHM and span.label == "N"
    return QColor(theme.current().grid) if is_sinus else marks.span_color(span)


def _is_bright(color: QColor) -> bool:
    return 0.3 * color.redF() + 0.59 * color.greenF() + 0.11 * color.blueF() > 0.55
