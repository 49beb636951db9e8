"""The multiscale curve, with the band that VLF2 averages."""

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Axis, Band, Figure, Line

_TICKS_S = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)


def curve(
    scales_s: NDArray[np.float64],
    entropies: NDArray[np.float64],
    rough: NDArray[np.bool_],
    band_s: tuple[float, float],
    band_mean: float | None,
) -> Figure:
    """Scales with no value stay in the line, so that the curves of unequal segments can be averaged."""
    known = np.isfinite(entropies)
    top = 1.15 * max(entropies[known].max(initial=0.1), band_mean or 0)
    layers: list[Band | Line] = [
        Band(band_s, (0, 0), (top, top), f"VLF2, {band_s[0]:g} to {band_s[1]:g} s", guide=True),
        Line(scales_s, entropies, "Sample entropy", markers=True),
    ]
    if band_mean is not None:
        layers.append(Line(band_s, (band_mean, band_mean), f"Mean {band_mean:.2f}", dashed=True, color=1))
    if (rough & known).any():
        edge_s = scales_s[rough][0]
        layers.append(Line((edge_s, edge_s), (0, top), "Rough from here: few blocks", guide=True, dashed=True))
    ticks = [(tick_s, f"{tick_s:g}") for tick_s in _TICKS_S if tick_s <= scales_s[-1]]
    return Figure(
        "Entropy by scale",
        Axis("Time scale", "s", log=True, limits=(scales_s[0] / 1.2, scales_s[-1] * 1.2), ticks=ticks),
        Axis("Sample entropy", limits=(0, top)),
        layers,
        caption="A higher value means that the intervals, averaged over that time, are harder to predict.",
    )
