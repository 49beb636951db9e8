"""A plugin's figure on screen."""

from __future__ import annotations

import html
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QLabel, QWidget

from hrvstudio.analysis.figures import Band, Bars, Figure, HeatMap, Layer, Line, Points
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.axes import FigureAxis, placed
from hrvstudio.palette import series_color

_SYMBOLS = (("o", "●"), ("t1", "▲"), ("s", "■"), ("d", "◆"))


class FigureView(QWidget):
    """Title, legend and plot. The legend stands above the plot, where it hides nothing.

    One that is made `empty` is whole once `draw_layers` has run out.
    """

    def __init__(self, figure: Figure, start_of_day_s: float | None, empty: bool = False) -> None:
        super().__init__()
        self.figure, self.start_of_day_s = figure, start_of_day_s
        axes = {
            side: FigureAxis(side, axis, start_of_day_s) for side, axis in (("bottom", figure.x), ("left", figure.y))
        }
        self.plot = _Plot(background=theme.current().panel, axisItems=axes, enableMenu=False)
        self._item = self.plot.getPlotItem()
        self._legend = legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        legend.setProperty("role", "muted")
        legend.setFont(theme.small_font())
        title = widgets.ElidedLabel(figure.title, "title")
        title.setToolTip(widgets.tooltip(f"{figure.title}\n{figure.caption}".strip()))
        self.caption = widgets.label(figure.caption, "muted", wrap=True)
        self.caption.setFont(theme.small_font())
        layout = widgets.column(title, legend, self.plot, self.caption, margin=4, spacing=0)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        if not empty:
            list(self.draw_layers())

    def draw_layers(self) -> Iterator[Layer]:
        """Pauses after each, so that the caller can keep the window answering."""
        entries = []
        for layer, place in zip(self.figure.layers, self.figure.colors(), strict=True):
            color = QColor(theme.current().muted) if place is None else theme.ink(series_color(place))
            sign = self._draw(layer, color, place or 0)
            if layer.label:
                entry = f'<span style="color:{color.name()}">{sign}</span>&nbsp;' if sign else ""
                entries.append(entry + html.escape(layer.label).replace(" ", "&nbsp;"))
            yield layer
        self._frame()
        self._legend.setText(" &nbsp; ".join(dict.fromkeys(entries)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        height = self.plot.height()
        self._item.getAxis("left").fit_title(height - 44)
        # A square figure narrows, so that its axes do not run on into the empty.
        spare = max(self.width() - height - 30, 0) if self.figure.square else 0
        self._item.layout.setContentsMargins(0, 6, 14 + spare, 3)

    def _frame(self) -> None:
        figure, view = self.figure, self._item.getViewBox()
        view.setDefaultPadding(0 if any(isinstance(layer, HeatMap) for layer in figure.layers) else 0.04)
        view.setAspectLocked(figure.square)
        ranges = {
            name: tuple(placed(axis.limits, axis).tolist())
            for name, axis in (("xRange", figure.x), ("yRange", figure.y))
            if axis.limits and np.isfinite(placed(axis.limits, axis)).all()
        }
        if "xRange" not in ranges and not figure.square and (extent := _extent(figure)):
            ranges["xRange"] = extent
        if ranges:
            view.setRange(**ranges, padding=0)

    def _draw(self, layer: Layer, color: QColor, place: int) -> str:
        """Add a layer to the plot, and return its sign for the legend."""
        if isinstance(layer, HeatMap):
            return self._draw_heat_map(layer)
        figure, item = self.figure, self._item
        x = placed(layer.x, figure.x)
        if isinstance(layer, Band):
            low, high = placed(layer.low, figure.y), placed(layer.high, figure.y)
            edges = np.flatnonzero(np.diff(np.isfinite(x + low + high), prepend=False, append=False))
            for piece in map(slice, edges[::2], edges[1::2]):
                outline = np.concatenate((x[piece], x[piece][::-1])), np.concatenate((low[piece], high[piece][::-1]))
                item.addItem(pg.PlotCurveItem(*outline, pen=None, fillLevel="enclosed", brush=theme.faded(color, 0.22)))
            return "▒"
        y = placed(layer.y, figure.y)
        known = np.isfinite(x + y)
        symbol, sign = _SYMBOLS[place % len(_SYMBOLS)]
        if isinstance(layer, Bars):
            width = 0.9 * float(np.min(np.abs(np.diff(x[known])))) if known.sum() > 1 else 0.9
            item.addItem(pg.BarGraphItem(x=x[known], height=y[known], width=width, brush=color, pen=pg.mkPen(None)))
            return "■"
        if isinstance(layer, Line):
            style = Qt.PenStyle.DashLine if layer.dashed else Qt.PenStyle.SolidLine
            pen = pg.mkPen(color, width=1.5 if len(x) <= 300 and not layer.guide else 1, style=style)
            item.addItem(pg.PlotCurveItem(x, y, pen=pen, connect="finite", antialias=True))
            if not layer.markers:
                return "╍" if layer.dashed else "━"
        dense = isinstance(layer, Points) and len(x) > 200
        look: dict[str, Any] = {"size": 3 if dense else 6, "brush": theme.faded(color, 0.45 if dense else 1)}
        item.addItem(pg.ScatterPlotItem(x[known], y[known], symbol=symbol, pen=None, **look))
        return sign

    def _draw_heat_map(self, layer: HeatMap) -> str:
        values = np.asarray(layer.values)
        image = pg.ImageItem(axisOrder="row-major", autoDownsample=True)
        if values.dtype == bool:
            shades = pg.ColorMap([0, 0.35, 1], [theme.current().panel, theme.current().text, theme.current().text])
            image.setImage(values.astype(np.float32), levels=(0, 1), lut=shades.getLookupTable())
        else:
            finite = values[np.isfinite(values)]
            low, high = (float(finite.min()), float(finite.max())) if len(finite) else (0.0, 1.0)
            levels = (low, high if high > low else low + 1)
            image.setImage(np.where(np.isfinite(values), values, np.nan), levels=levels)
            bar = pg.ColorBarItem(levels, width=8, colorMap="viridis", interactive=False, colorMapMenu=False)
            bar.axis.setStyle(tickFont=theme.small_font())
            bar.axis.setTextPen(theme.current().muted)
            bar.axis.setPen(theme.current().border)
            bar.axis.setWidth(32)
            bar.setImageItem(image, insert_in=self._item)
        (left, right), (bottom, top) = layer.x_edges, layer.y_edges
        image.setRect(QRectF(left, bottom, right - left, top - bottom))
        self._item.addItem(image)
        return ""


def _extent(figure: Figure) -> tuple[float, float] | None:
    """The range of x with a margin. pyqtgraph's own grows with the markers' size before the first layout."""
    drawn = [placed(layer.x, figure.x) for layer in figure.layers if isinstance(layer, Line | Points | Band)]
    if len(drawn) < len(figure.layers) or not drawn or not np.isfinite(x := np.concatenate(drawn)).any():
        return None
    low, high = float(np.nanmin(x)), float(np.nanmax(x))
    return (low - 0.03 * (high - low), high + 0.03 * (high - low)) if high > low else None


class _Plot(pg.PlotWidget):  # type: ignore[misc]
    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the list of figures; with Ctrl it zooms this one."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()
