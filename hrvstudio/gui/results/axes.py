"""A plugin's axis, as pyqtgraph draws it."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics

from hrvstudio.analysis.figures import Axis
from hrvstudio.gui import theme
from hrvstudio.gui.timeline.ticks import time_ticks, value_ticks
from hrvstudio.model import FloatArray

# So few labels are likely names, none of which may be skipped.
_MOST_CATEGORIES = 4


def placed(values: ArrayLike, axis: Axis) -> FloatArray:
    """Values as coordinates along the axis; NaN for those that it cannot show."""
    numbers = np.array(values, dtype=np.float64)
    if axis.log:
        numbers = np.log10(np.where(numbers > 0, numbers, np.nan))
    return np.where(np.isfinite(numbers), numbers, np.nan)


class FigureAxis(pg.AxisItem):  # type: ignore[misc]
    """One level of ticks, as many as have room for their labels."""

    def __init__(self, side: str, axis: Axis, start_of_day_s: float | None) -> None:
        look = theme.current()
        super().__init__(side, pen=look.border, textPen=look.muted, tickPen=look.muted, maxTickLength=3)
        self._axis, self._start_of_day_s = axis, start_of_day_s
        self._labels: dict[float, str] = {}
        self._has_stars = any(label.endswith("*") for _, label in axis.ticks or ())
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=theme.small_font(), hideOverlappingLabels=False, textFillLimits=[(0, 1.0)])
        self.label.setFont(theme.small_font())
        self.fit_title(math.inf)

    def fit_title(self, room: float) -> None:
        """On two lines where one would be cut off."""
        metrics, lines = QFontMetrics(theme.small_font()), [self._axis.title]
        if metrics.horizontalAdvance(lines[0]) > room and " " in lines[0]:
            words = lines[0].split()
            halves = ([" ".join(words[:cut]), " ".join(words[cut:])] for cut in range(1, len(words)))
            lines = min(halves, key=lambda pair: max(map(len, pair)))
        self.setLabel("<br>".join(map(html.escape, lines)), color=theme.current().muted)
        if self.orientation == "bottom":
            self.setHeight((1 + self._has_stars + len(lines)) * metrics.height() + 8)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        axis, across = self._axis, self.orientation == "bottom"
        if not low < high:
            return []
        if axis.ticks:
            ticks = [(float(placed(value, axis)), label) for value, label in axis.ticks]
            ticks = [tick for tick in ticks if low <= tick[0] <= high]
            if across and 0 < len(ticks) <= _MOST_CATEGORIES:
                metrics, width = QFontMetrics(theme.small_font()), int(size / len(ticks)) - 6
                self._labels = {
                    at: metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, width) for at, label in ticks
                }
                return [(1.0, list(self._labels))]
            room = 7 * max((len(label.rstrip("*")) for _, label in ticks), default=0) + 10 if across else 14
            every = max(math.ceil(len(ticks) * room / max(size, 1)), 1)
            ticks = _starred(ticks, every) if across and self._has_stars else ticks[::every]
        elif axis.time:
            ticks = time_ticks(low, high, size / (70 if across else 26), self._start_of_day_s)
        elif axis.log:
            ticks = _log_ticks(low, high, size / (44 if across else 20))
        else:
            ticks = value_ticks(low, high, size / (44 if across else 20))
        self._labels = dict(ticks)
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._labels.get(value, "") for value in values]


def _starred(ticks: Sequence[tuple[float, str]], every: int) -> list[tuple[float, str]]:
    """Significance stars get a line of their own, so that they stay where a label has no room."""
    names = [label.rstrip("*") for _, label in ticks]
    return [
        (at, f"{name if number % every == 0 else ' '}\n{label.removeprefix(name)}")
        for number, ((at, label), name) in enumerate(zip(ticks, names, strict=True))
    ]


def _log_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    low, high = max(low, -300.0), min(high, 300.0)
    if high - low < 0.7:
        return [(math.log10(value), label) for value, label in value_ticks(10**low, 10**high, most) if value > 0]
    factors = (1, 2, 5) if 3 * (high - low) <= most else (1, 3) if 2 * (high - low) <= most else (1,)
    powers = range(math.floor(low), math.ceil(high) + 1, max(math.ceil((high - low) / max(most, 1)), 1))
    values = [factor * 10.0**power for power in powers for factor in factors]
    return [(math.log10(value), _short(value, values)) for value in values]


def _short(value: float, among: Sequence[float]) -> str:
    """Plain numbers, unless one of the axis's would be long."""
    if min(among) >= 1e-4 and max(among) <= 1e5:
        return f"{value:g}"
    factor, power = f"{value:.0e}".split("e")
    raised = str(int(power)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}" if factor == "1" else f"{factor}·10{raised}"
