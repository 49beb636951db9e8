"""The spectrum, and the fits that it rests on."""

import numpy as np

from hrvstudio.plugin import Axis, Band, Figure, Line, Points
from hrvstudio_plugins.multifractal.bootstrap import Margins
from hrvstudio_plugins.multifractal.leaders import Floats, Leaders, slope_weights
from hrvstudio_plugins.multifractal.spectrum import LEAST_LEADERS, Spectrum, level_statistics


def draw(leaders: Leaders, spectrum: Spectrum, margins: Margins | None) -> list[Figure]:
    first, last = spectrum.first_level, spectrum.last_level
    # Levels outside the fit are shown too, so that a reader sees whether the line holds beyond it.
    lowest = 1 if leaders.last_level(1, 1) >= last else first
    highest = leaders.last_level(first, LEAST_LEADERS)
    levels = np.arange(lowest, highest + 1, dtype=np.float64)
    q = np.unique([spectrum.q[0], 0.0, spectrum.q[-1]])
    statistics = level_statistics(leaders, q, lowest, highest, leaders.log2_correction(first, last))
    fitted = slice(first - lowest, last - lowest + 1)
    ticks = [(float(level), f"{2**level:,}") for level in range(lowest, highest + 1, 1 + len(levels) // 9)]
    scale = Axis("Scale", "beats", ticks=ticks)

    arch = [Line(spectrum.h, spectrum.d, color=0, markers=True)]
    if margins:
        arch.insert(0, _crosses(spectrum, margins))
    fits = []
    for color, order in enumerate(q):
        margin = margins.h[np.searchsorted(spectrum.q, order)] if margins else None
        fits += _fit(levels, statistics.log_leader[:, color], fitted, f"q = {order:g}", color, margin)
    shading = f" (shaded: its {100 * margins.confidence:g}% interval)" if margins else ""
    return [
        Figure(
            "Multifractal spectrum",
            Axis("Regularity h"),
            Axis("Dimension D(h)"),
            arch,
            caption="Rough moments lie to the left and smooth ones to the right; a wide arch means a varied mix.",
        ),
        Figure(
            "Scaling of the leaders",
            scale,
            Axis("Weighted mean of log₂ leader"),
            fits,
            caption=f"The slope of each line is h(q){shading}; "
            "points far from their line mean that the series does not scale.",
        ),
        Figure(
            "Scaling of the leaders' spread",
            scale,
            Axis("Variance of ln leader / ln 2"),
            _fit(levels, statistics.cumulants[:, 1], fitted, "", 0, margins.cumulants[1] if margins else None),
            caption=f"The slope is c2{shading}: "
            "flat for one kind of roughness throughout, falling for a multifractal series.",
        ),
    ]


def _crosses(spectrum: Spectrum, margins: Margins) -> Line:
    h, d, gap = spectrum.h, spectrum.d, np.full(len(spectrum.q), np.nan)
    x = np.column_stack((h - margins.h, h + margins.h, gap, h, h, gap))
    y = np.column_stack((d, d, gap, d - margins.d, d + margins.d, gap))
    return Line(x.ravel(), y.ravel(), f"{100 * margins.confidence:g}% intervals", color=0, dashed=True)


def _fit(
    levels: Floats, values: Floats, fitted: slice, label: str, color: int, slope_margin: float | None
) -> list[Band | Line | Points]:
    x, y = levels[fitted], values[fitted]
    line = y.mean() + (slope_weights(len(x)) @ y) * (x - x.mean())
    layers: list[Band | Line | Points] = [Points(levels, values, label, color=color), Line(x, line, color=color)]
    if slope_margin is not None:
        knots = np.array([x[0], x.mean(), x[-1]])
        centre, fan = np.interp(knots, x, line), slope_margin * abs(knots - x.mean())
        layers.insert(0, Band(knots, centre - fan, centre + fan, color=color))
    return layers
