"""The instantaneous mean interval alone, for other analyses to build on."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Progress, Segment
from hrvstudio_plugins.pointprocess.sweep import CONVERGED, MU, Model
from hrvstudio_plugins.pointprocess.tracking import find_stretches, track_all

__all__ = ["MeanSeries", "Model", "instantaneous_mean"]

_DEFAULT_MODEL = Model()


@dataclass(frozen=True, eq=False)
class MeanSeries:
    """mu(t) at consecutive multiples of a step. It is finite and positive, also where it did not converge."""

    times_s: NDArray[np.float64]
    mu_s: NDArray[np.float64]
    converged: NDArray[np.bool_]


def instantaneous_mean(
    segment: Segment, step_s: float, progress: Progress, model: Model = _DEFAULT_MODEL
) -> list[MeanSeries]:
    """mu(t), as one series for each stretch between gaps and excluded spans. It takes 25 bytes a step.

    It reads `model.window_s` before the segment, which the caller reports as its `Result.lead_in_s`.
    Raises CannotAnalyze if no stretch is longer than the window, or if no window can be fitted.
    """
    tracks = track_all(find_stretches(segment, model.window_s), model, step_s, (), progress)
    return [
        MeanSeries(part.times_s, part.output[MU], part.output[CONVERGED] > 0) for part in tracks if len(part.times_s)
    ]
