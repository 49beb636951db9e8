"""ECG paper: its grid, its standard speeds and gains, and a signal drawn on it."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from hrvstudio.gui import marks, theme
from hrvstudio.model import Channel, ChannelKind, FloatArray

PIXELS_PER_MM = 4.0
"""Whole pixels keep the grid even. On a screen of 96 dots an inch this is within 6% of true size."""
SPEEDS_MM_S = (6.25, 12.5, 25.0, 50.0, 100.0, 200.0)
GAIN_FACTORS = (0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
"""Times the gain at which a channel fits its row."""


def step(series: tuple[float, ...], value: float, steps: int) -> float:
    return series[min(max(series.index(value) + steps, 0), len(series) - 1)]


def paint_grid(painter: QPainter, area: QRectF, origin_x: float) -> None:
    """Squares of 1 and 5 mm, with a bold line through `origin_x`."""
    ratio, square = painter.device().devicePixelRatioF(), round(5 * PIXELS_PER_MM)
    sheet = _sheet(theme.current(), math.ceil(area.width()) + square, math.ceil(area.height()), ratio)
    painter.setClipRect(area)
    painter.drawImage(QPointF(area.left() + round(origin_x - area.left()) % square - square, area.top()), sheet)
    painter.setClipping(False)


@lru_cache(maxsize=1)
def _sheet(look: theme.Theme, width: int, height: int, ratio: float) -> QImage:
    sheet = QImage(math.ceil(width * ratio), math.ceil(height * ratio), QImage.Format.Format_RGB32)
    sheet.setDevicePixelRatio(ratio)
    sheet.fill(QColor(look.paper))
    with QPainter(sheet) as painter:
        for color, pitch in ((look.paper_fine, PIXELS_PER_MM), (look.paper_bold, 5 * PIXELS_PER_MM)):
            painter.setPen(QPen(QColor(color), 0))
            painter.drawLines([QLineF(x, 0, x, height) for x in np.arange(0, width, pitch).tolist()])
            painter.drawLines([QLineF(0, y, width, y) for y in np.arange(0, height, pitch).tolist()])
    return sheet


def typical_extent(channel: Channel, looks: int = 9) -> tuple[float, float]:
    """How far the signal usually swings below and above its baseline, from a few looks along its whole length."""
    length = max(int(3 * channel.rate_hz), 1)
    extents = []
    for first in np.unique(np.linspace(0, max(channel.sample_count - length, 0), looks).astype(int)).tolist():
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


def gain_text(gain: float, unit: str) -> str:
    number = f"{gain:.0f}" if gain >= 100 else f"{gain:.3g}"
    return f"{number} mm/{unit or 'unit'}"


def thin(x: FloatArray, y: FloatArray, columns: float) -> tuple[FloatArray, FloatArray]:
    """Where samples outnumber columns, each column keeps its extremes, so that no spike is lost."""
    per_column = round(len(x) / max(columns, 1))
    if per_column <= 2:
        return x, y
    # Transposed, because NumPy reduces a few long rows far faster than many short ones.
    table = np.concatenate((y, np.full(-len(y) % per_column, y[-1]))).reshape(-1, per_column).T.copy()
    lows, highs, rising = np.fmin.reduce(table), np.fmax.reduce(table), table[0] <= table[-1]
    ends: FloatArray = np.column_stack((np.where(rising, lows, highs), np.where(rising, highs, lows)))
    return np.repeat(x[::per_column] + (x[per_column - 1] - x[0]) / 2, 2), ends.ravel()


def paint_trace(painter: QPainter, x: FloatArray, y: FloatArray, color: QColor, bold: bool) -> None:
    """Qt draws a hairline many times as fast as a wider one, so hairlines side by side give a trace its weight."""
    ratio = painter.device().devicePixelRatioF()
    shifts = [(0.0, 0.0)]
    if ratio > 1.4:
        shifts += [(0.9, 0.0), (0.45, 0.9)] if bold else [(0.5, 0.5)]
    elif bold:
        shifts += [(0.35, 0.35)]
    painter.setPen(QPen(color, 0))
    y = np.minimum(np.maximum(y, -1e4), 1e4)
    whole = None if np.isnan(y).any() else marks.polyline(x, y)
    for right, down in shifts:
        if whole is None:
            marks.draw_curve(painter, x + right / ratio, y + down / ratio)
        else:
            painter.drawPolyline(whole.translated(right / ratio, down / ratio))
