"""From leaders to the spectrum D(h) and the log-cumulants: statistics at each level, then their slopes."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hrvstudio.plugin import CannotAnalyze, Progress, kernel
from hrvstudio_plugins.multifractal.leaders import Floats, Leaders, slope_weights

LEAST_LEADERS = 6
_DEFAULT_Q = np.arange(-5.0, 6.0)
_EXPONENTIALS_PER_CALL = 2_000_000


@dataclass(frozen=True, eq=False)
class Spectrum:
    q: Floats
    h: Floats
    d: Floats
    cumulants: Floats
    """c1 to c4."""
    first_level: int
    last_level: int

    @property
    def width(self) -> float:
        return float(self.h.max() - self.h.min())


@dataclass(frozen=True, eq=False)
class LevelStatistics:
    """A row for each level. The slopes of the columns are h(q), D(q) - 1 and c1 to c4."""

    log_leader: Floats
    """sum(R log2 L), with weights R = L^q / sum(L^q)."""
    concentration: Floats
    """sum(R log2 R) + log2(count)."""
    cumulants: Floats
    """The cumulants of ln L, divided by ln 2."""


def leader_spectrum(
    leaders: Leaders,
    q: ArrayLike = _DEFAULT_Q,
    first_level: int = 3,
    last_level: int | None = None,
    progress: Progress = lambda fraction: None,
) -> Spectrum:
    """Unweighted fits from `first_level` to `last_level`, by default the last with 6 leaders.

    Raises CannotAnalyze unless that is two or more levels, each with 6 leaders.
    """
    available = leaders.last_level(first_level, LEAST_LEADERS)
    last = available if last_level is None else last_level
    if not 1 <= first_level < last <= available:
        raise CannotAnalyze(
            f"needs {LEAST_LEADERS} leaders above zero at each of levels {first_level} to "
            f"{max(last, first_level + 1)}, but the series is too short or varies too little"
        )
    orders = np.array(q, dtype=np.float64)
    correction = leaders.log2_correction(first_level, last)
    statistics = level_statistics(leaders, orders, first_level, last, correction, progress)
    weights = slope_weights(last - first_level + 1)
    h, d = weights @ statistics.log_leader, 1 + weights @ statistics.concentration
    return Spectrum(orders, h, d, weights @ statistics.cumulants, first_level, last)


def level_statistics(
    leaders: Leaders,
    q: Floats,
    first_level: int,
    last_level: int,
    log2_correction: Floats,
    progress: Progress = lambda fraction: None,
) -> LevelStatistics:
    """The statistics of levels that each have a leader. `log2_correction` has an entry for each level from 1."""
    edges = leaders.edges[first_level - 1 : last_level + 1]
    logs, cumulants = _log_cumulants(leaders.values, edges, log2_correction[first_level - 1 : last_level])
    shape = (len(edges) - 1, len(q))
    log_leader, concentration = np.empty(shape), np.empty(shape)
    step = max(_EXPONENTIALS_PER_CALL // len(logs), 1)
    for first in range(0, len(q), step):
        progress(first / len(q))
        _weighted_sums(logs, edges, q, first, min(first + step, len(q)), log_leader, concentration)
    return LevelStatistics(log_leader, concentration, cumulants)


@kernel
def _log_cumulants(leaders: Floats, edges: NDArray[np.int64], log2_correction: Floats) -> tuple[Floats, Floats]:
    logs = np.log(leaders[edges[0] : edges[-1]])
    cumulants = np.empty((len(edges) - 1, 4))
    for row in range(len(edges) - 1):
        level = logs[edges[row] - edges[0] : edges[row + 1] - edges[0]]
        level += log2_correction[row] * math.log(2)
        mean = level.mean()
        second = third = fourth = 0.0
        for value in level:
            square = (value - mean) ** 2
            second += square / len(level)
            third += square * (value - mean) / len(level)
            fourth += square * square / len(level)
        for column, cumulant in enumerate((mean, second, third, fourth - 3 * second**2)):
            cumulants[row, column] = cumulant / math.log(2)
    return logs, cumulants


@kernel
def _weighted_sums(
    logs: Floats, edges: NDArray[np.int64], q: Floats, first: int, stop: int, log_leader: Floats, concentration: Floats
) -> None:
    for row in range(len(edges) - 1):
        level = logs[edges[row] - edges[0] : edges[row + 1] - edges[0]]
        lowest, highest = level.min(), level.max()
        for column in range(first, stop):
            # Relative to the leader of greatest weight, L^q cannot overflow.
            peak = highest if q[column] > 0 else lowest
            total = moment = 0.0
            for value in level:
                weight = math.exp(q[column] * (value - peak))
                total += weight
                moment += weight * (value - peak)
            log_leader[row, column] = (peak + moment / total) / math.log(2)
            concentration[row, column] = (q[column] * moment / total - math.log(total / len(level))) / math.log(2)
