"""A plot of the report as a matplotlib figure of a given size in points, for any writer to render."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure as Drawing
from matplotlib.patches import Patch
from matplotlib.ticker import NullLocator

from hrvstudio.analysis.figures import Axis, Figure
from hrvstudio.export.report import fonts
from hrvstudio.export.report.document import INK, MUTED, Plot
from hrvstudio.export.report.layers import draw_layers
from hrvstudio.export.report.strips import draw_strip
from hrvstudio.export.report.ticks import Ticks, axis_ticks

_TEXT = 6.5
_LEGEND_ROW = 9.5
_MOST_LEGEND_ENTRIES = 20
_STRIP, _STRIP_GAP = 9.0, 2.5
_BELOW = 25.0
_COLOR_BAR = 46.0
_ONE_AT_A_TIME = threading.RLock()
_STYLE: dict[Any, Any] = {
    "font.size": _TEXT,
    "text.color": INK,
    "text.parse_math": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.labelpad": 3,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.xmargin": 0.02,
    "grid.color": "#e6eaee",
    "grid.linewidth": 0.4,
    **{
        f"{axis}tick.{name}": value
        for axis in "xy"
        for name, value in {"color": MUTED, "major.size": 2, "major.width": 0.5, "major.pad": 2}.items()
    },
}


@contextmanager
def plot_style() -> Iterator[None]:
    """Make and render drawings within this. One thread at a time may, since matplotlib's settings are global."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]):
        yield


def draw_plot(plot: Plot, width: float, axes_height: float, start_of_day_s: float | None) -> Drawing:
    """The drawing is as tall as the axes, their labels, the strips and the legend need."""
    figure = plot.figure
    drawing = Drawing(dpi=72, frameon=False)
    axes = drawing.add_axes((0, 0, 1, 1), frameon=True, facecolor="none")
    axes.grid(True)
    axes.set_xscale("log" if figure.x.log else "linear")
    axes.set_yscale("log" if figure.y.log else "linear")
    entries, scales = draw_layers(axes, figure, plot.colors)
    entries += [
        (Patch(color=part.color), part.label) for strip in plot.strips for part in strip.stretches if part.label
    ]
    if len(entries) > _MOST_LEGEND_ENTRIES:
        rest = len(entries) - _MOST_LEGEND_ENTRIES + 1
        entries[_MOST_LEGEND_ENTRIES - 1 :] = [(Patch(color="none"), f"and {rest:,} more")]
    proportion = _set_limits(axes, figure)

    y_title, y_ticks = axis_ticks(figure.y, axes.get_ylim(), 6, start_of_day_s)
    y_ticks = [(place, fonts.shortened(label, _TEXT, width / 4)) for place, label in y_ticks]
    labels = [label for _, label in y_ticks] + [strip.label for strip in plot.strips]
    y_title_lines = _wrapped(y_title, axes_height + 10)
    left = max([18.0, *(fonts.width(label, _TEXT) for label in labels)]) + 10 + 8 * len(y_title_lines)
    axes_width = width - left - max(_COLOR_BAR * len(scales), 12)
    if proportion:
        axes_width = min(axes_width, axes_height / proportion)
        axes_height = axes_width * proportion
    x_title, x_ticks = axis_ticks(figure.x, axes.get_xlim(), max(round(axes_width / 34), 5), start_of_day_s)
    x_title_lines = _wrapped(x_title, axes_width + 20)

    legend_columns = _legend_columns([label for _, label in entries], width - left)
    legend_height = _LEGEND_ROW * math.ceil(len(entries) / legend_columns)
    # Under the plot, a legend covers no data, and plots side by side start level.
    below = _BELOW + 8 * (len(x_title_lines) - 1) + legend_height + (2 if entries else 0)
    bottom = below + len(plot.strips) * (_STRIP + _STRIP_GAP)
    height = bottom + axes_height + 5
    drawing.set_size_inches(width / 72, height / 72)

    def box(x: float, y: float, across: float, up: float) -> tuple[float, float, float, float]:
        return x / width, y / height, across / width, up / height

    axes.set_position(box(left, bottom, axes_width, axes_height))
    _label(axes.yaxis, y_title_lines, y_ticks, axes_height)
    lowest = axes
    for number, strip in enumerate(plot.strips, 1):
        lowest.tick_params(axis="x", bottom=False, labelbottom=False)
        lowest = drawing.add_axes(box(left, bottom - number * (_STRIP + _STRIP_GAP), axes_width, _STRIP), sharex=axes)
        draw_strip(lowest, strip, axes_width)
    _label(lowest.xaxis, x_title_lines, x_ticks, axes_width)
    for number, (scale, label) in enumerate(scales):
        bar = drawing.add_axes(box(left + axes_width + 5 + number * _COLOR_BAR, bottom, 5, axes_height))
        _draw_color_bar(bar, scale, label, axes_height)
    if entries:
        _draw_legend(drawing, entries, legend_columns, left / width, width - left)
    return drawing


def _set_limits(axes: Axes, figure: Figure) -> float | None:
    """Returns the axes' height over their width, if the figure asks for one scale on both."""
    # A logarithmic axis needs somewhere to stand even if no value is positive.
    if figure.x.log and not math.isfinite(axes.dataLim.minposx):
        axes.update_datalim([(1, 1), (10, 1)], updatey=False)
    if figure.y.log and not math.isfinite(axes.dataLim.minposy):
        axes.update_datalim([(1, 1), (1, 10)], updatex=False)
    axes.set_xlim(figure.x.limits if figure.x.limits and _usable(figure.x) else axes.get_xlim())
    axes.set_ylim(figure.y.limits if figure.y.limits and _usable(figure.y) else axes.get_ylim())
    if not figure.square:
        return None
    if figure.x.log or figure.y.log:
        return 1.0
    (x_low, x_high), (y_low, y_high) = axes.get_xlim(), axes.get_ylim()
    across, up = abs(x_high - x_low), abs(y_high - y_low)
    if across < up and not figure.x.limits:
        axes.set_xlim((x_low + x_high - up) / 2, (x_low + x_high + up) / 2)
    elif up < across and not figure.y.limits:
        axes.set_ylim((y_low + y_high - across) / 2, (y_low + y_high + across) / 2)
    else:
        return up / across
    return 1.0


def _usable(axis: Axis) -> bool:
    low, high = axis.limits or (0.0, 0.0)
    return low != high and math.isfinite(low + high) and not (axis.log and min(low, high) <= 0)


def _wrapped(title: str, room: float) -> list[str]:
    """The title on one line, or on two if it needs them."""
    words = title.split(" ")
    if fonts.width(title, _TEXT) <= room or len(words) == 1:
        return [fonts.shortened(title, _TEXT, room)]
    halves = [(" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(1, len(words))]
    return [fonts.shortened(line, _TEXT, room) for line in min(halves, key=lambda pair: max(map(len, pair)))]


def _label(drawn: DrawnAxis, title_lines: Sequence[str], ticks: Ticks, length: float) -> None:
    """Set the title and the ticks, keeping every nth tick if their labels would touch."""
    scale = drawn.get_transform().transform
    low, high = scale(drawn.get_view_interval())
    places = (scale([place for place, _ in ticks]) - low) / (high - low) * length if ticks else []
    is_across = drawn is drawn.axes.xaxis
    sizes = [fonts.width(label, _TEXT) + 4 if is_across else _TEXT + 1 for _, label in ticks]
    extents = list(zip(places, sizes, strict=True))
    every = 1
    while any(abs(one[0] - other[0]) < (one[1] + other[1]) / 2 for one, other in pairwise(extents[::every])):
        every += 1
    drawn.set_ticks([place for place, _ in ticks[::every]], [label for _, label in ticks[::every]])
    drawn.set_minor_locator(NullLocator())
    drawn.set_label_text("\n".join(title_lines))


def _draw_color_bar(axes: Axes, scale: ScalarMappable, label: str, height: float) -> None:
    bar = axes.figure.colorbar(scale, cax=axes)
    bar.ax.spines["outline"].set_visible(False)
    if bar.solids is not None:
        bar.solids.set(rasterized=False, edgecolor="face", linewidth=0.2)
    _, ticks = axis_ticks(Axis(label), axes.get_ylim(), 5, None)
    _label(axes.yaxis, [fonts.shortened(label, _TEXT, height + 10)], ticks, height)


def _legend_columns(labels: Sequence[str], room: float) -> int:
    """The most columns that fit."""
    widths = [fonts.width(label, _TEXT) + 3.1 * _TEXT for label in labels]
    for columns in range(len(labels), 1, -1):
        rows, longer = divmod(len(labels), columns)
        edges = [column * rows + min(column, longer) for column in range(columns + 1)]
        if sum(max(widths[first:stop]) for first, stop in pairwise(edges)) <= room + _TEXT:
            return columns
    return 1


def _draw_legend(drawing: Drawing, entries: Sequence[tuple[Artist, str]], columns: int, x: float, room: float) -> None:
    drawing.legend(
        [sample for sample, _ in entries],
        [fonts.shortened(label, _TEXT, room - 2 * _TEXT) for _, label in entries],
        loc="lower left",
        bbox_to_anchor=(x, 3 / drawing.bbox.height),
        ncols=columns,
        frameon=False,
        borderpad=0.1,
        borderaxespad=0,
        handlelength=1.5,
        handletextpad=0.5,
        columnspacing=1.1,
        labelspacing=0.4,
    )
