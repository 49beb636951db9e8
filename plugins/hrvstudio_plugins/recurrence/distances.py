"""Distances between states, and the thresholds that link given shares of them."""

import math

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Progress, kernel

Floats = NDArray[np.float64]

_OPERATIONS_PER_CALL = 30_000_000


def pair_distances(states: Floats, progress: Progress = lambda fraction: None) -> Floats:
    """Euclidean distances of the rows, in the order (0, 1), (0, 2), ..., (1, 2), ..."""
    count = len(states)
    coordinates = np.array(states.T, dtype=np.float64, order="C")
    distances = np.zeros(count * (count - 1) // 2)
    step = max(_OPERATIONS_PER_CALL // max(states.size, 1), 1)
    for first in range(0, count, step):
        progress(first / count)
        _fill_rows(coordinates, first, min(first + step, count), distances)
    return distances


def density_thresholds(distances: Floats, densities: Floats, resolution: float = 0.0) -> Floats:
    """For each share of the pairs, in rising order, the greatest threshold that links no more than that.

    Distances within `resolution` of each other differ only by rounding. They are a tie, and no threshold parts them.
    """
    ranks = np.minimum(np.rint(densities * len(distances)).astype(np.int64), len(distances) - 1)
    nearest = np.sort(np.partition(distances, ranks[-1])[: ranks[-1] + 1])
    thresholds: Floats = nearest[np.searchsorted(nearest, nearest[ranks] - resolution)]
    return thresholds


@kernel
def _fill_rows(coordinates: Floats, first: int, stop: int, distances: Floats) -> None:
    count = coordinates.shape[1]
    for u in range(first, stop):
        start = u * (2 * count - u - 1) // 2
        row = distances[start : start + count - u - 1]
        for axis in range(len(coordinates)):
            own, later = coordinates[axis, u], coordinates[axis, u + 1 :]
            for i in range(len(row)):
                row[i] += (later[i] - own) * (later[i] - own)
        for i in range(len(row)):
            row[i] = math.sqrt(row[i])
