"""Drawing the bands under a trend: rhythms, excluded time, analysed segments."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from hrvstudio.export.report import fonts
from hrvstudio.export.report.document import TINT, Stretches, Strip

_NAME_SIZE = 5.5
_HAIRLINE = 0.25
_SLIVER = 1.5


def draw_strip(axes: Axes, strip: Strip, width: float) -> None:
    """`width` is that of the axes, in points."""
    axes.set_facecolor(TINT)
    axes.spines[:].set_visible(False)
    axes.set_ylim(0, 1)
    axes.set_yticks([0.5], [strip.label])
    axes.tick_params(axis="y", left=False)
    if strip.stacked:
        _draw_shares(axes, strip, round(width / _SLIVER))
        return
    low_s, high_s = axes.get_xlim()
    point_s = (high_s - low_s) / width
    for part in strip.stretches:
        # At least a hairline, or a brief episode would vanish.
        bars = [(start_s, max(end_s - start_s, _HAIRLINE * point_s)) for start_s, end_s in part.ranges_s]
        axes.broken_barh(bars, (0, 1), facecolor=part.color, linewidth=0)
        _write_names(axes, part, point_s)


def _draw_shares(axes: Axes, strip: Strip, slivers: int) -> None:
    edges_s = np.linspace(*axes.get_xlim(), slivers + 1)
    below = np.zeros(slivers)
    for part in strip.stretches:
        ranges_s = np.array(sorted(part.ranges_s))
        covered_s = np.cumsum(np.diff(ranges_s) * [0, 1])
        above = below + np.diff(np.interp(edges_s, ranges_s.ravel(), covered_s)) / np.diff(edges_s)
        axes.stairs(above, edges_s, baseline=below, fill=True, color=part.color, linewidth=0)
        below = above


def _write_names(axes: Axes, part: Stretches, point_s: float) -> None:
    """Shortest range first, so that a name never lies on a range inside its own."""
    taken: list[tuple[float, float]] = []
    named = zip(part.ranges_s, part.names, strict=False)
    for (start_s, end_s), name in sorted(named, key=lambda pair: pair[0][1] - pair[0][0]):
        if end_s - start_s < 4 * point_s:
            continue
        axes.vlines([start_s, end_s], 0, 1, color="white", linewidth=0.5)
        middle_s, half_s = (start_s + end_s) / 2, (fonts.width(name, _NAME_SIZE) / 2 + 1) * point_s
        is_free = all(middle_s + half_s < first_s or middle_s - half_s > last_s for first_s, last_s in taken)
        if is_free and 2 * half_s < end_s - start_s:
            axes.text(middle_s, 0.28, name, color="white", size=_NAME_SIZE, ha="center")
        taken.append((start_s, end_s))
