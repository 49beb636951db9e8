"""How beats and spans look, in every view. Beat classes differ in shape as well as in colour."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF

from hrvstudio.gui import theme
from hrvstudio.model import BeatClass, BoolArray, FloatArray, IntArray, Span, SpanKind
from hrvstudio.palette import BEAT_COLORS, EXCLUDED_COLOR, rhythm_color

_CROSS = [(x * 0.4, y * 0.4) for x, y in ((1, 1), (1, 3), (-1, 3), (-1, 1), (-3, 1), (-3, -1))]
_CROSS += [(-x, -y) for x, y in _CROSS]
_OUTLINES = {
    BeatClass.SUPRAVENTRICULAR: [(0, -1.25), (1.2, 0.95), (-1.2, 0.95)],
    BeatClass.VENTRICULAR: [(0, -1.3), (1.15, 0), (0, 1.3), (-1.15, 0)],
    BeatClass.FUSION: [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    BeatClass.PACED: _CROSS,
    BeatClass.UNKNOWN: [((x - y) * 0.71, (x + y) * 0.71) for x, y in _CROSS],
}
# Above this many, beats are drawn as a density and not one by one.
MOST_MARKERS = 1200


def beat_color(beat_class: int) -> QColor:
    return theme.ink(BEAT_COLORS[BeatClass(beat_class)])


def span_color(span: Span) -> QColor:
    if span.kind is SpanKind.RHYTHM:
        return QColor(rhythm_color(span.label))
    return QColor(theme.current().accent if span.kind is SpanKind.SEGMENT else EXCLUDED_COLOR)


def premultiplied(color: QColor) -> int:
    """The colour as a pixel of an image of that format, which Qt blends the fastest."""
    red, green, blue = (round(part * color.alphaF()) for part in (color.red(), color.green(), color.blue()))
    return QColor(red, green, blue, color.alpha()).rgba()


def polyline(x: FloatArray, y: FloatArray) -> QPolygonF:
    if not len(x):
        return QPolygonF()
    polygon: QPolygonF = create_qpolygonf(len(x))
    points = ndarray_from_qpolygonf(polygon)
    points[:, 0], points[:, 1] = x, y
    return polygon


def draw_curve(painter: QPainter, x: FloatArray, y: FloatArray) -> None:
    """A line through the points, broken at each NaN."""
    edges = np.flatnonzero(np.diff(np.isfinite(y), prepend=False, append=False))
    for first, stop in zip(edges[::2], edges[1::2], strict=True):
        painter.drawPolyline(polyline(x[first:stop], y[first:stop]))


def draw_marker(painter: QPainter, beat_class: int, x: float, y: float, radius: float = 3.5) -> None:
    painter.fillPath(_shape(beat_class, radius).translated(x, y), beat_color(beat_class))


def draw_beats(
    painter: QPainter,
    area: QRectF,
    x: FloatArray,
    y: FloatArray,
    classes: NDArray[np.uint8],
    excluded: BoolArray,
    among: NDArray[np.uint8] | None = None,
) -> None:
    """Beats at finite positions within an area: markers while they are few, else an image of their density.

    How large they are follows from `among`, the classes of all beats in view, where these are only a part.
    """
    among = classes if among is None else among
    ratio = painter.device().devicePixelRatioF()
    if len(among) <= MOST_MARKERS:
        radius = 2.4 if len(among) < 300 else 1.7
        for beat_class, color, members in _groups(classes, excluded):
            sprite = _sprite(beat_class, color.rgba(), radius * (1.5 if beat_class else 1), ratio)
            half = sprite.width() / ratio / 2
            for left, top in zip((x[members] - half).tolist(), (y[members] - half).tolist(), strict=True):
                painter.drawImage(QPointF(left, top), sprite)
        return
    margin = int(8 * ratio)
    width, height = int(area.width() * ratio) + 2 * margin, int(area.height() * ratio) + 2 * margin
    cells = ((y - area.top()) * ratio).astype(np.int32) * width
    cells += ((x - area.left()) * ratio).astype(np.int32)
    cells += margin * width + margin
    pixels = _sheet(width * height)
    pixels.fill(0)
    for beat_class, color, members in _groups(classes, excluded):
        if beat_class is BeatClass.NORMAL:
            dot, passing = (1.0, 0.45) if len(among) > 30_000 else (1.6, 0.45) if len(among) > 8000 else (2.0, 0.15)
            _shade(pixels, width, cells[members], _shades(color.rgb(), passing), max(round(ratio * dot), 1))
        else:
            is_crowded = np.count_nonzero(among == beat_class.value) > 1500
            rows, columns = _stencil(beat_class, (1.6 if is_crowded else 2.4) * ratio)
            pixels[(cells[members, None] + (rows * width + columns)).ravel()] = color.rgba()
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    painter.drawImage(area.topLeft() - QPointF(margin, margin) / ratio, image)


def _groups(classes: NDArray[np.uint8], excluded: BoolArray) -> list[tuple[BeatClass, QColor, BoolArray]]:
    """In the order of drawing, leaving out the empty. An excluded beat looks like a grey normal one."""
    included = ~excluded
    groups = [(BeatClass.NORMAL, QColor(EXCLUDED_COLOR), excluded)]
    groups += [(each, beat_color(each), (classes == each.value) & included) for each in BeatClass]
    return [group for group in groups if group[2].any()]


@lru_cache(maxsize=2)
def _sheet(size: int) -> NDArray[np.uint32]:
    """Kept from frame to frame, because fresh memory costs more than the drawing."""
    return np.empty(size, dtype=np.uint32)


def _shade(
    pixels: NDArray[np.uint32], width: int, cells: NDArray[np.int32], by_count: NDArray[np.uint32], dot: int
) -> None:
    cells.sort()
    firsts = np.flatnonzero(np.concatenate(([True], cells[1:] != cells[:-1], [True])))
    hit, shades = cells.take(firsts[:-1]).astype(np.intp), by_count.take(np.diff(firsts), mode="clip")
    for offset in (row * width + column for row in range(dot) for column in range(dot)):
        shifted = pixels[offset:]
        shifted[hit] = np.maximum(shifted.take(hit), shades) if dot > 1 else shades


@cache
def _shades(rgb: int, passing: float) -> NDArray[np.uint32]:
    """The premultiplied pixel for each number of beats in it. Each lets through a share of the light that is left."""
    colors = (theme.faded(QColor(rgb), 1 - passing**count) for count in range(8))
    return np.array([premultiplied(color) for color in colors], dtype=np.uint32)


@cache
def _shape(beat_class: int, radius: float) -> QPainterPath:
    path = QPainterPath()
    if beat_class == BeatClass.NORMAL:
        path.addEllipse(QPointF(), radius, radius)
    else:
        path.addPolygon(QPolygonF([QPointF(x * radius, y * radius) for x, y in _OUTLINES[BeatClass(beat_class)]]))
        path.closeSubpath()
    return path


@cache
def _sprite(beat_class: int, rgba: int, radius: float, ratio: float) -> QImage:
    side = int(radius * 2.8 * ratio) + 3
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillPath(_shape(beat_class, radius * ratio).translated(side / 2, side / 2), QColor.fromRgba(rgba))
    image.setDevicePixelRatio(ratio)
    return image


@cache
def _stencil(beat_class: int, radius: float) -> tuple[IntArray, IntArray]:
    """The rows and columns, from its centre, of the pixels that a marker covers."""
    shape, reach = _shape(beat_class, radius), range(-int(radius * 1.4), int(radius * 1.4) + 1)
    covered = np.array([(row, column) for row in reach for column in reach if shape.contains(QPointF(column, row))])
    return covered[:, 0], covered[:, 1]
