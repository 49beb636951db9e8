"""The spectrum, and the fits that it rests on."""

import numpy as np

from hrvstudio.plugin import Axis, Figure, Line, Points
from hrvstudio_plugins.multifractal.leaders import Floats, Leaders, slope_weights
from hrvstudio_plugins.multifractal.spectrum import LEAST_LEADERS, Spectrum, level_statistics


def draw(leaders: Leaders, spectrum: Spectrum) -> list[Figure]:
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

    fits = []
    for color, order in enumerate(q):
        fits += _fit(levels, statistics.log_leader[:, color], fitted, f"q = {order:g}", color)
    return [
        Figure(
            "Multifractal spectrum",
            Axis("Regularity h"),
            Axis("Dimension D(h)"),
            [Line(spectrum.h, spectrum.d, markers=True)],
            caption="Rough moments lie to the left and smooth ones to the right; a wide arch means a varied mix.",
        ),
        Figure(
            "Scaling of the leaders",
            scale,
            Axis("Weighted mean of log₂ leader"),
            fits,
            caption="The slope of each line is h(q); points far from their line mean that the series does not scale.",
        ),
        Figure(
            "Scaling of the leaders' spread",
            scale,
            Axis("Variance of ln leader / ln 2"),
            _fit(levels, statistics.cumulants[:, 1], fitted, "", 0),
            caption="The slope is c2: flat for one kind of roughness throughout, falling for a multifractal series.",
        ),
    ]


def _fit(levels: Floats, values: Floats, fitted: slice, label: str, color: int) -> list[Line | Points]:
    x, y = levels[fitted], values[fitted]
    line = y.mean() + (slope_weights(len(x)) @ y) * (x - x.mean())
    return [Points(levels, values, label, color=color), Line(x, line, color=color)]
