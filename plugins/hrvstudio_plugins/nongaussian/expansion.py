"""The non-Gaussian multiscale expansion of wavelet p-leaders: Catrambone 2019, equation 6."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Progress
from hrvstudio_plugins.multifractal.leaders import Floats, wavelet_leaders
from hrvstudio_plugins.nongaussian.moments import LQ1, LQ2, Pairs

LEAST_LEADERS = 6


@dataclass(frozen=True)
class Settings:
    indices: Sequence[Pairs] = (LQ1, LQ2)
    levels: int = 14
    wavelet: str = "db3"
    p: float = 1.0
    integration: float = 1.0


@dataclass(frozen=True, eq=False)
class Expansion:
    values: Floats
    """A row for each index and a column for each level from 1; NaN where there are too few leaders."""
    leaders: NDArray[np.int64]
    """How many each level has."""
    zeros: int
    """How many were left out as numerically zero."""


def expand(stretches: Sequence[Floats], settings: Settings, progress: Progress = lambda fraction: None) -> Expansion:
    """Each stretch of the series has its own leaders, so none spans a break; a level's moments pool them all.

    The correction of p-leaders is one factor a level, which cancels in every pair.
    """
    pyramids = []
    for done, stretch in enumerate(stretches):
        progress(0.5 * done / len(stretches))
        pyramids.append(wavelet_leaders(stretch, settings.wavelet, settings.p, settings.integration))
    moments = {moment for pairs in settings.indices for pair in pairs for moment in pair}
    values = np.full((len(settings.indices), settings.levels), np.nan)
    counts = np.zeros(settings.levels, np.int64)
    for level in range(1, settings.levels + 1):
        progress(1 - 0.5**level)
        pyramids_here = [pyramid.at(level) for pyramid in pyramids if pyramid.levels >= level]
        counts[level - 1] = sum(map(len, pyramids_here))
        if counts[level - 1] >= LEAST_LEADERS:
            logs = np.log(np.concatenate(pyramids_here))
            logs -= logs.mean()
            means = {moment: _log_power_mean(logs, moment) for moment in moments}
            values[:, level - 1] = [sum(means[a] - means[b] for a, b in pairs) for pairs in settings.indices]
    return Expansion(values, counts, sum(pyramid.zeros for pyramid in pyramids))


def _log_power_mean(centred_logs: Floats, moment: float) -> float:
    """ln mean(L^q) / q. At q = 0 its limit is the mean of ln L, which centring has made 0."""
    return math.log(np.exp(moment * centred_logs).mean()) / moment if moment else 0.0
