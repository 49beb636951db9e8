"""Choosing the order by Akaike's criterion, on a leading part of the segment."""

import math
from dataclasses import dataclass

import numpy as np

from hrvstudio.plugin import CannotAnalyze, Progress, progress_part
from hrvstudio_plugins.pointprocess.goodness import ks_distance
from hrvstudio_plugins.pointprocess.likelihood import Floats, fit_uncensored, workspace
from hrvstudio_plugins.pointprocess.sweep import SPARE_INTERVALS, Model
from hrvstudio_plugins.pointprocess.tracking import Stretch, track

_LEADING_S = 300.0


@dataclass(frozen=True, eq=False)
class Orders:
    """An entry for each order from 1."""

    aic: Floats
    ks: Floats

    @property
    def orders(self) -> list[int]:
        return list(range(1, len(self.aic) + 1))

    @property
    def best(self) -> int:
        return 1 + int(np.argmin(self.aic))


def compare_orders(stretches: list[Stretch], model: Model, progress: Progress) -> Orders:
    """AIC of one unweighted fit to the leading part, and KS of the moving fit, for orders up to the model's."""
    stretch = max(stretches, key=lambda stretch: min(stretch.duration_s, _LEADING_S))
    count = max(int(np.searchsorted(stretch.beats_s, stretch.start_s + _LEADING_S)), SPARE_INTERVALS + 1)
    leading = Stretch(stretch.beats_s[: count + 1], stretch.intervals_s[:count], stretch.start_s)
    intervals_s = leading.intervals_s
    # A window should fit at least twice as many intervals as it has coefficients.
    held = min(model.window_s / intervals_s.mean(), len(intervals_s))
    highest = min(model.order, int((held - SPARE_INTERVALS) / 3))
    if highest < 1:
        raise CannotAnalyze(
            f"choosing the order needs {SPARE_INTERVALS + 3} intervals in a window, "
            f"and {model.window_s:g} s holds {int(held)}; lengthen the window"
        )
    fitted_s = intervals_s[highest:]  # The same for all orders, or their likelihoods would not compare.
    aic, ks = np.empty((2, highest))
    for order in range(1, highest + 1):
        kappa_s, _ = fit_uncensored(intervals_s[highest - order :], np.zeros(order + 1), workspace(count, order))
        log_likelihood = 0.5 * (np.log(kappa_s / (2 * math.pi * fitted_s**3)) - 1).sum()
        aic[order - 1] = 2 * (order + 2) - 2 * log_likelihood
        share = progress_part(progress, (order - 1) / highest, order / highest)
        ks[order - 1] = ks_distance(track(leading, model._replace(order=order), np.empty(0), (), share).z)
    return Orders(aic, ks)
