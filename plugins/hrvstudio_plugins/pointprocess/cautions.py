"""Saying when the model does not suit the beats, and where."""

import math

import numpy as np

from hrvstudio.plugin import BeatClass, Segment, format_time
from hrvstudio_plugins.pointprocess.goodness import Blocks
from hrvstudio_plugins.pointprocess.likelihood import Floats
from hrvstudio_plugins.pointprocess.tracking import Stretch

_MOST_LISTED = 3


def about_input(segment: Segment, stretches: list[Stretch], window_s: float) -> list[str]:
    warnings = []
    usable_s = sum(end_s - start_s for start_s, end_s in segment.usable_ranges())
    estimated_s = sum(stretch.duration_s for stretch in stretches)
    if estimated_s < 0.5 * usable_s:
        warnings.append(
            f"only {100 * estimated_s / usable_s:.0f}% of the usable time has an estimate, "
            f"as each needs {window_s:g} s of unbroken beats before it; a shorter window covers more"
        )
    other = np.count_nonzero(segment.beats.classes != BeatClass.NORMAL)
    if other > 0.01 * len(segment.beats):
        warnings.append(
            f"{100 * other / len(segment.beats):.0f}% of the beats are not normal; the model was made for sinus "
            f"rhythm and uses every beat, so each raises the SD and band powers for up to {window_s:g} s"
        )
    if any(span.label in ("AFIB", "AFL") for span in segment.rhythms):
        warnings.append("the segment has atrial fibrillation or flutter, where band powers do not show autonomic tone")
    return warnings


def about_fit(ks: float, band: float, blocks: Blocks, failed_s: Floats, steps: int, window_s: float) -> list[str]:
    """`failed_s` are the times of those of the steps that did not converge."""
    warnings = []
    if ks > band:
        warnings.append(f"the model does not pass the KS test: the distance is {ks:.3f} and its 95% band {band:.3f}")
    if poor := blocks.poor_ranges():
        warnings.append(f"the model fits badly for {blocks.poor_pct:.3g}% of the time: {_listed(poor)}")
    if len(failed_s):
        groups = np.split(failed_s, np.flatnonzero(np.diff(failed_s) > window_s) + 1)
        warnings.append(
            f"{len(failed_s):,} of {steps:,} steps did not converge and hold a simpler estimate: "
            + _listed([(group[0], group[-1]) for group in groups])
        )
    return warnings


def unestimated(segment: Segment, stretches: list[Stretch], window_s: float) -> list[str]:
    """The intervals of the segment that served only as history."""
    times_s = segment.intervals(normal_only=False).times_s
    bounds = np.searchsorted(times_s, [(part.start_s, part.beats_s[-1]) for part in stretches], "right")
    count = len(times_s) - int(np.diff(bounds).sum())
    note = f"{count:,} interval{'' if count == 1 else 's'} not estimated: within {window_s:g} s of the first beat"
    return [f"{note}, or after a gap or an excluded span"] if count else []


def _listed(ranges: list[tuple[float, float]]) -> str:
    """The longest ranges, in order of time."""
    shown = sorted(sorted(ranges, key=lambda pair: pair[0] - pair[1])[:_MOST_LISTED])
    text = ", ".join(f"{format_time(math.floor(start))} to {format_time(math.ceil(end))}" for start, end in shown)
    more = f" and {len(ranges) - len(shown):,} more" if len(ranges) > len(shown) else ""
    return f"{text}{more} (elapsed time)"
