"""Drawing the layers of a figure on matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from hrvstudio.analysis.figures import Axis, Band, Bars, Figure, HeatMap, Line, Points
from hrvstudio.export.report.document import INK
from hrvstudio.model import FloatArray
from hrvstudio.palette import series_color

_GUIDE = "#7d8791"
_MOST_VECTOR_CELLS = 2500


def draw_layers(
    axes: Axes, figure: Figure, colors: Sequence[str]
) -> tuple[list[tuple[Artist, str]], list[tuple[ScalarMappable, str]]]:
    """Draw every layer. Returns the entries of the legend, and the colour scales, each with its label."""
    entries: dict[str, Artist] = {}
    scales = []
    for layer, place in zip(figure.layers, figure.colors(), strict=True):
        if isinstance(layer, HeatMap):
            if (scale := _heat_map(axes, layer, figure)) is not None:
                scales.append((scale, layer.label))
            continue
        color = _GUIDE if place is None else colors[place] if place < len(colors) else series_color(place)
        x = _values(layer.x, figure.x)
        sample: Artist
        if isinstance(layer, Band):
            low, high = _values(layer.low), _values(layer.high)
            axes.fill_between(x, low, high, color=color, alpha=0.25, linewidth=0)
            sample = Patch(color=color, alpha=0.25, linewidth=0)
        elif isinstance(layer, Bars):
            sample = _bars(axes, x, _values(layer.y), color)
        elif isinstance(layer, Points):
            size, alpha = (3.2, 0.9) if len(x) <= 100 else (2.2, 0.6) if len(x) <= 1000 else (1.5, 0.45)
            axes.plot(x, _values(layer.y, figure.y), "o", color=color, markersize=size, markeredgewidth=0, alpha=alpha)
            sample = axes.plot([], [], "o", color=color, markersize=3.2, markeredgewidth=0)[0]
        else:
            sample = _line(axes, layer, x, _values(layer.y, figure.y), color)
        if layer.label:
            entries.setdefault(layer.label, sample)
    return [(sample, label) for label, sample in entries.items()], scales


def _values(given: ArrayLike, axis: Axis | None = None) -> FloatArray:
    """NaN wherever the axis has no place for a value."""
    values = np.asarray(given, dtype=np.float64)
    return np.where(np.isfinite(values) & ((values > 0) | (axis is None or not axis.log)), values, np.nan)


def _line(axes: Axes, layer: Line, x: FloatArray, y: FloatArray, color: str) -> Artist:
    known = np.pad(np.isfinite(x + y), 1)
    # A point between two breaks has no line to show it.
    alone = known[1:-1] & ~known[:-2] & ~known[2:]
    if alone.any() and not layer.markers:
        axes.plot(x[alone], y[alone], "o", color=color, markersize=1.5, markeredgewidth=0)
    return axes.plot(
        x,
        y,
        color=color,
        linewidth=0.5 if len(x) > 1000 else 0.75 if layer.guide or len(x) > 300 else 1.1,
        linestyle=(0, (4, 2.5)) if layer.dashed else "-",
        marker="o" if layer.markers else "",
        markersize=3 if len(x) <= 40 else 2,
        markeredgewidth=0,
    )[0]


def _bars(axes: Axes, x: FloatArray, y: FloatArray, color: str) -> Artist:
    """All bars as one outline, since an artist for each is slow."""
    steps = np.abs(np.diff(x[np.isfinite(x)]))
    half = (float(np.median(steps)) if len(steps) else 1.0) * (0.42 if len(x) <= 80 else 0.5)
    known = np.isfinite(x + y)
    corners = (x[known, None] + [-half, -half, half, half]).ravel()
    bars = axes.fill_between(corners, (y[known, None] * [0, 1, 1, 0]).ravel(), color=color, alpha=0.85, linewidth=0)
    if bars.sticky_edges.y is not None:
        bars.sticky_edges.y.append(0.0)
    return Patch(color=color, alpha=0.85, linewidth=0)


def _heat_map(axes: Axes, layer: HeatMap, figure: Figure) -> ScalarMappable | None:
    given = np.asarray(layer.values)
    values = np.ma.masked_invalid(given.astype(np.float64))
    is_ink = given.dtype == np.bool_
    colors = ListedColormap(["white", INK]) if is_ink else "viridis"
    norm = Normalize(0, 1) if is_ink or not values.count() else Normalize()
    axes.grid(False)
    drawn: ScalarMappable
    if values.size <= _MOST_VECTOR_CELLS or figure.x.log or figure.y.log:
        x, y = (
            (np.geomspace if axis.log else np.linspace)(*edges, cells + 1)
            for axis, edges, cells in zip(
                (figure.x, figure.y), (layer.x_edges, layer.y_edges), given.shape[::-1], strict=True
            )
        )
        # Edges in the cell's colour close the hairlines that viewers leave between cells.
        drawn = axes.pcolormesh(x, y, values, cmap=colors, norm=norm, edgecolors="face", linewidth=0.2)
    else:
        extent = (*layer.x_edges, *layer.y_edges)
        drawn = axes.imshow(values, colors, norm, origin="lower", extent=extent, aspect="auto")
    return None if is_ink or not values.count() else drawn
