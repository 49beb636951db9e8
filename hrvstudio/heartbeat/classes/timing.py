"""How early or late beats come, against the rhythm around them."""

from __future__ import annotations

import numpy as np

from hrvstudio.model.arrays import FloatArray, IntArray

_NEAR = np.arange(-10, 11)
_SIDE = np.arange(-4, 37)
_FAR = np.arange(-150, 151, 15)


class Timing:
    def __init__(self, times_s: FloatArray) -> None:
        intervals_s = np.diff(times_s) if len(times_s) > 1 else np.ones(1)
        self._before_s = np.clip(np.concatenate((intervals_s[:1], intervals_s)), 0.15, 3.0)

    def around(self, beats: IntArray, offsets: IntArray) -> IntArray:
        """Beat, offset: the positions of neighbours, mirrored at the ends."""
        last = len(self._before_s) - 1
        positions: IntArray = np.maximum(last - np.abs(last - np.abs(beats[:, None] + offsets)), 0)
        return positions

    def measures(self, beats: IntArray) -> dict[str, FloatArray]:
        """Logarithms of ratios of intervals, but for `irregularity` and `surprise`."""
        near = self._before_s[self.around(beats, _NEAR)]
        previous, before, after = near[:, 9], near[:, 10], near[:, 11]
        # A premature beat and its pause add up to about two ordinary intervals, even in bigeminy.
        usual = _quantile(near[:, 1:] + near[:, :-1], 0.5) / 2
        far = self._before_s[self.around(beats, _FAR)] + self._before_s[self.around(beats, _FAR + 1)]
        # Ectopy leaves some intervals like an earlier one; atrial fibrillation leaves few.
        logs = np.log(near)
        changes = [_quantile(np.abs(logs[:, lag:] - logs[:, :-lag]), 0.35) for lag in (1, 2, 3)]
        irregularity = np.min(changes, axis=0)
        early = np.log(before / usual)
        return {
            "before": np.clip(early, -0.7, 0.4),
            "after": np.clip(np.log(after / usual), -0.7, 0.6),
            "before_to_previous": np.clip(np.log(before / previous), -0.8, 0.5),
            "after_to_before": np.clip(np.log(after / before), -0.5, 1.0),
            "before_to_minutes": np.clip(np.log(2 * before / _quantile(far, 0.6)), -0.8, 0.4),
            "irregularity": np.log(np.minimum(irregularity, 0.15) + 0.015),
            "surprise": np.arcsinh(np.minimum(early, 0) / (irregularity + 0.015) / 3),
        }

    def disorder(self, beats: IntArray) -> FloatArray:
        """The lower quartile of the relative change between intervals, over some 40 beats.

        It is taken one, two and three beats apart and the least counts, so bigeminy and trigeminy are orderly.
        Of the stretches before and after a beat the worse counts, so an episode is disorderly up to its ends.
        """
        sides = []
        for offsets in (-_SIDE, _SIDE):
            logs = np.log(self._before_s[self.around(beats, offsets)])
            sides.append(np.min([_quantile(np.abs(logs[:, k:] - logs[:, :-k]), 0.25) for k in (1, 2, 3)], axis=0))
        worse: FloatArray = np.maximum(*sides)
        return worse


def _quantile(rows: FloatArray, fraction: float) -> FloatArray:
    return np.sort(rows, axis=1)[:, int(fraction * rows.shape[1])]
