"""Each index by scale over its Gaussian band: the two sources side by side, on the same axes."""

from collections.abc import Sequence

import numpy as np

from hrvstudio.plugin import Axis, Band, Figure, Line
from hrvstudio_plugins.multifractal.leaders import Floats
from hrvstudio_plugins.nongaussian.curves import SOURCE_LABELS, Curve
from hrvstudio_plugins.nongaussian.moments import pairs_label

_MOST_TICKS = 8


def seconds(length_s: float) -> str:
    return f"{length_s:,.0f}" if length_s >= 100 else f"{length_s:.3g}"


def figures(curves: Sequence[Curve], scales_s: Floats) -> list[Figure]:
    """A figure for each curve that has a value, so that segments can be compared in either source."""
    drawn = [curve for curve in curves if np.isfinite(curve.values).any()]
    shown_s = scales_s[np.isfinite([curve.values for curve in drawn]).any(axis=0)]
    ticks = [(scale_s, seconds(scale_s)) for scale_s in shown_s[:: 1 if len(shown_s) <= _MOST_TICKS else 2]]
    x = Axis("Time scale", "s", log=True, limits=(shown_s[0] / 1.3, shown_s[-1] * 1.3), ticks=ticks)
    return [
        _figure(curve, scales_s, x, _index_axis([twin for twin in drawn if twin.row == curve.row])) for curve in drawn
    ]


def _index_axis(curves: Sequence[Curve]) -> Axis:
    heights = np.concatenate([(0.0,), *(part for curve in curves for part in (curve.values, *curve.limits))])
    low, high = float(np.nanmin(heights)), float(np.nanmax(heights))
    margin = 0.06 * (high - low) or 1.0
    return Axis(f"{curves[0].index_label} {pairs_label(curves[0].pairs)}", limits=(low - margin, high + margin))


def _figure(curve: Curve, scales_s: Floats, x: Axis, y: Axis) -> Figure:
    label = SOURCE_LABELS[curve.source]
    color = list(SOURCE_LABELS).index(curve.source)
    layers: list[Band | Line] = [Line(scales_s, curve.values, label.capitalize(), markers=True, color=color)]
    caption = "Further from 0 is burstier, but Gaussian intervals do not give 0 either; surrogates would show where."
    if curve.band and np.isfinite(curve.limits).any():
        layers.insert(0, Band(scales_s, *curve.limits, f"Gaussian, {curve.band.coverage:.0%}", guide=True))
        # A day's band is too thin to see by itself.
        layers.insert(1, Line(scales_s, np.mean(curve.limits, axis=0), guide=True, dashed=True))
        caption = "Further from 0 than the band is burstier than Gaussian intervals with the same spectrum"
        if curve.band.cut_to_s:
            caption += f"; the surrogates are cut to {curve.band.cut_to_s / 60:,.0f} min, which widens the band"
        caption += "."
    return Figure(f"{curve.index_label} of the {label}", x, y, layers, caption=caption)
