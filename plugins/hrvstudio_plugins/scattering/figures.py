"""log2 S1 with its slopes, the map of S2, and the S2 curves that the groups lie on."""

import numpy as np

from hrvstudio.plugin import Axis, Figure, HeatMap, Line
from hrvstudio_plugins.scattering.scales import GROUPS, REGIMES, fit, range_label, scale_label
from hrvstudio_plugins.scattering.transform import Scattering


def figures(scattering: Scattering) -> list[Figure]:
    """Those that have something to show."""
    drawn = (_first_order(scattering), _map(scattering), _group_curves(scattering))
    return [figure for figure in drawn if figure]


def _scale_axis(label: str, first: int, last: int) -> Axis:
    scales = range(first, last + 1, 1 if last - first < 7 else 2)
    return Axis(label, limits=(first - 0.5, last + 0.5), ticks=[(j, scale_label(j)) for j in scales])


def _first_order(scattering: Scattering) -> Figure | None:
    if np.isnan(scattering.log2_s1).all():
        return None
    layers = [Line(np.arange(1, scattering.scale_count + 1), scattering.log2_s1[1:], "S1", markers=True)]
    for scales in REGIMES.values():
        slope, intercept = fit(scattering, scales)
        if np.isfinite(slope):
            ends = np.array([scales[0], scales[-1]])
            layers.append(
                Line(ends, intercept + slope * ends, f"Slope {slope:+.2f}, {range_label(scales)}", dashed=True)
            )
    return Figure(
        "Variability by scale (S1)",
        _scale_axis("Time scale", 1, scattering.scale_count),
        Axis("S1", "log₂ s"),
        layers,
        caption="The size of the intervals' swings at each time scale; uncorrelated intervals give a slope of −0.5, "
        "and 1/f fluctuation gives 0.",
    )


def _map(scattering: Scattering) -> Figure | None:
    if np.isnan(scattering.log2_s2).all():
        return None
    last = scattering.scale_count
    return Figure(
        "Modulation by scale (S2)",
        _scale_axis("Scale of the modulation, j2", 2, last),
        _scale_axis("Scale of the swings, j1", 1, last - 1),
        [HeatMap(scattering.log2_s2[1:-1, 2:], (1.5, last + 0.5), (0.5, last - 0.5), "log₂ S2")],
        caption="A higher value means that swings at the row's scale wax and wane more at the column's scale.",
    )


def _group_curves(scattering: Scattering) -> Figure | None:
    last = scattering.scale_count
    layers = []
    for color, (name, (j1, group)) in enumerate(GROUPS.items()):
        if j1 < last and np.isfinite(scattering.log2_s2[j1]).any():
            curve, label = scattering.log2_s2[j1], f"{scale_label(j1)} ({name.upper()})"
            layers.append(Line(np.arange(j1 + 1, last + 1), curve[j1 + 1 :], label, color=color))
            if group[-1] <= last:
                layers.append(Line(np.array(group), curve[group], color=color, markers=True))
    if not layers:
        return None
    return Figure(
        "S2 of the four groups",
        _scale_axis("Scale of the modulation, j2", 3, last),
        Axis("S2", "log₂"),
        layers,
        caption="Each curve is a row of the S2 map, and each group is the mean of the marked points on its curve.",
    )
