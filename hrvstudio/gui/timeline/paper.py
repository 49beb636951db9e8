"""ECG paper: its grid, its standard speeds and gains, and a signal drawn on it."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from hrvstudio.gui import marks, theme
from hrvstudio.model import Channel, ChannelKind, FloatArray

PIXELS_PER_MM = 4.0
"""Whole pixels keep the grid even. On a screen of 96 dots an inch this is within 6% of true size."""
SPEEDS_MM_S = (6.25, 12.5, 25.0, 50.0, 100.0, 200.0)


def paint_grid(painter: QPainter, area: QRectF, origin_x: float) -> None:
    """Squares of 1 and 5 mm, with a bold line through `origin_x`."""
    look = theme.current()
    painter.fillRect(area, QColor(look.paper))
    for color, step in ((look.paper_fine, PIXELS_PER_MM), (look.paper_bold, 5 * PIXELS_PER_MM)):
        painter.setPen(QPen(QColor(color), 0))
        columns = np.arange(area.left() + round(origin_x - area.left()) % step, area.right(), step)
        lines = [QLineF(x, area.top(), x, area.bottom()) for x in columns.tolist()]
        lines += [QLineF(area.left(), y, area.right(), y) for y in np.arange(area.top(), area.bottom(), step).tolist()]
        painter.drawLines(lines)


def typical_extent(channel: Channel) -> tuple[float, float]:
    """How far the signal usually swings below and above its baseline, from a few samples of its whole length."""
    length = max(int(3 * channel.rate_hz), 1)
    extents = []
    for first in np.unique(np.linspace(0, max(channel.sample_count - length, 0), 9).astype(int)).tolist():
        values = channel.read_samples(first, first + length)
        values = values[np.isfinite(values)]
        if len(values) and np.ptp(values) > 0:
            extents.append(np.percentile(values, (0.2, 99.8)) - np.median(values))
    low, high = np.median(extents, axis=0) if extents else (-0.5, 0.5)
    return (float(low), float(high)) if high > low else (-0.5, 0.5)


def fitting_gain(channel: Channel, swing: float, height_px: float) -> float:
    """The largest gain of the series ... 2.5, 5, 10, 20 ... mm a unit at which a swing fits a height.

    An ECG of ordinary size stays at the 10 mm/mV that readers are used to, however much room there is.
    """
    gain = 10 * 2.0 ** math.floor(math.log2(height_px / PIXELS_PER_MM / swing / 10))
    is_ordinary_ecg = channel.kind is ChannelKind.ECG and channel.unit == "mV" and swing >= 0.5
    return min(gain, 10.0) if is_ordinary_ecg else gain


def paint_trace(painter: QPainter, x: FloatArray, y: FloatArray) -> None:
    """Where samples outnumber pixels, each column keeps its extremes, so that no spike is lost."""
    ratio = painter.device().devicePixelRatioF()
    per_column = int(len(x) / max((x[-1] - x[0]) * ratio, 1)) if len(x) else 0
    if per_column > 2:
        starts = np.arange(0, len(x), per_column)
        lows, highs = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
        rising = y[starts] <= y[np.minimum(starts + per_column, len(y)) - 1]
        x = np.repeat(x[starts], 2)
        y = np.column_stack((np.where(rising, lows, highs), np.where(rising, highs, lows))).ravel()
    # Qt draws a hairline many times as fast as a wider one; a second hairline gives it weight.
    painter.setPen(QPen(QColor(theme.current().text), 0))
    marks.draw_curve(painter, x, y)
    marks.draw_curve(painter, x + 0.35 / ratio * round(ratio) ** 1.5, y + 0.35 / ratio * round(ratio) ** 1.5)
