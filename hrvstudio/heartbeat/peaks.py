"""Where a beat belongs that was placed by hand: on the complex nearby, marked as its neighbours are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrvstudio.model import Channel, ChannelKind, FloatArray

_NEIGHBOURS_A_SIDE = 4
_FARTHEST_NEIGHBOUR_S = 15.0
# A complex that goes less than this share as far the neighbours' way as the other way has another shape than theirs.
_LEAST_SHARE = 0.4


@dataclass(frozen=True)
class _Scale:
    reach_s: float
    """How far from the click a complex is looked for."""
    half_width_s: float
    slope_s: float
    """Half of the step over which slopes are taken, which leaves out noise that is faster than the complex."""
    most_offset_s: float
    """Marks that lie farther than this from a peak were made on something else."""


_QRS, _ACTIVATION = _Scale(0.12, 0.06, 0.01, 0.06), _Scale(0.035, 0.02, 0.002, 0.008)


@dataclass(frozen=True)
class _Complex:
    peaks_s: tuple[float, float]
    """Of its highest and its lowest point."""
    heights: tuple[float, float]


def snap(channel: Channel, time_s: float, beats_s: FloatArray) -> float:
    """The fiducial point of the complex near a time, or that time itself where the signal is flat or missing.

    `beats_s` are the other beats, in order. If one of them already marks the complex, its time is returned.
    """
    scale = _ACTIVATION if channel.kind is ChannelKind.ELECTROGRAM else _QRS
    found = _complex_near(channel, time_s, scale.reach_s, scale)
    if found is None:
        return time_s
    place = int(np.searchsorted(beats_s, time_s))
    near_s = beats_s[max(place - _NEIGHBOURS_A_SIDE, 0) : place + _NEIGHBOURS_A_SIDE]
    near_s = near_s[np.abs(near_s - time_s) < _FARTHEST_NEIGHBOUR_S]
    side, offset_s = _habit(channel, near_s, scale) or (None, 0.0)
    if side is None or found.heights[side] < _LEAST_SHARE * max(found.heights):
        side, offset_s = int(np.argmax(found.heights)), 0.0
    peak_s = found.peaks_s[side] + offset_s
    taken_s = near_s[np.abs(near_s - peak_s) <= scale.half_width_s]
    return float(taken_s[0]) if len(taken_s) else peak_s


def _habit(channel: Channel, beats_s: FloatArray, scale: _Scale) -> tuple[int, float] | None:
    """Which of their two peaks these beats' marks keep to, and how far after it they lie, if most of them agree."""
    marked = [(time_s, _complex_near(channel, time_s, scale.half_width_s / 2, scale)) for time_s in beats_s.tolist()]
    pairs = [(time_s, each) for time_s, each in marked if each]
    if not pairs:
        return None
    offsets_s = np.array([np.subtract(time_s, each.peaks_s) for time_s, each in pairs])
    heights = np.median([each.heights for _, each in pairs], axis=0)
    usual_s = np.median(offsets_s, axis=0)
    scatter_s = np.median(np.abs(offsets_s - usual_s), axis=0)
    usable = (scatter_s <= scale.half_width_s / 6) & (heights >= _LEAST_SHARE * heights.max())
    usable &= np.abs(usual_s) <= scale.most_offset_s
    side = int(np.argmin(np.where(usable, np.abs(usual_s) + scatter_s, np.inf)))
    return (side, float(usual_s[side])) if usable.any() else None


def _complex_near(channel: Channel, time_s: float, reach_s: float, scale: _Scale) -> _Complex | None:
    """The steepest stretch within reach; steepness, unlike height, tells a QRS from a T wave."""
    around_s = reach_s + 3 * scale.half_width_s
    times_s, values = channel.read(time_s - around_s, time_s + around_s)
    step, half = (max(round(each_s * channel.rate_hz), 1) for each_s in (scale.slope_s, scale.half_width_s))
    if len(values) <= 2 * (step + half) + 1:
        return None
    slopes = np.pad(np.nan_to_num(values[2 * step :] - values[: -2 * step]), step)
    steepness = np.convolve(slopes**2, np.hanning(2 * half + 1), "same")
    steepness[(np.abs(times_s - time_s) > reach_s) | ~np.isfinite(values)] = 0
    centre = int(np.argmax(steepness))
    if steepness[centre] <= 0:
        return None
    first = max(centre - half, 0)
    swing = values[first : centre + half + 1] - np.nanmedian(values)
    top, bottom = int(np.nanargmax(swing)), int(np.nanargmin(swing))
    return _Complex(
        (float(times_s[first + top]), float(times_s[first + bottom])), (float(swing[top]), -float(swing[bottom]))
    )
