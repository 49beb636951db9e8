"""Eigenvalues of a network, in steps. LAPACK's one call for a dense matrix is too long to wait for after Cancel."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigvalsh_tridiagonal

from hrvstudio.plugin import Progress, kernel
from hrvstudio_plugins.recurrence.distances import Floats

_ROWS_PER_CALL = 32
# Entries start as 0 or 1, so what is left of a row under this length is rounding error.
_ROUNDING = 1e-13


def network_eigenvalues(linked: NDArray[np.bool_], progress: Progress) -> Floats:
    """Those of the adjacency matrix, in rising order."""
    matrix = linked.astype(np.float64)
    for first in range(0, len(matrix) - 2, _ROWS_PER_CALL):
        progress(1 - (1 - first / len(matrix)) ** 3)
        _reflect(matrix, first, min(first + _ROWS_PER_CALL, len(matrix) - 2))
    eigenvalues: Floats = eigvalsh_tridiagonal(matrix.diagonal(), matrix.diagonal(1), lapack_driver="sterf")
    return eigenvalues


@kernel(fastmath={"reassoc", "contract"})
def _reflect(matrix: Floats, first: int, stop: int) -> None:
    """Make these rows tridiagonal by Householder's reflections I - v v'. Only the upper triangle is kept up."""
    for k in range(first, stop):
        v = matrix[k, k + 1 :].copy()
        length = math.copysign(math.sqrt(np.sum(v * v)), v[0])
        matrix[k, k + 1] = -length
        if abs(length) < _ROUNDING:
            continue
        v[0] += length
        v /= math.sqrt(length * v[0])
        # With w = A v - (v' A v / 2) v, the rest of the matrix becomes A - v w' - w v'.
        w = np.zeros(len(v))
        for i in range(len(v)):
            row, later_v, later_w = matrix[k + 1 + i, k + 2 + i :], v[i + 1 :], w[i + 1 :]
            own, total = v[i], matrix[k + 1 + i, k + 1 + i] * v[i]
            for j in range(len(row)):
                total += row[j] * later_v[j]
                later_w[j] += row[j] * own
            w[i] += total
        w -= 0.5 * np.sum(v * w) * v
        for i in range(len(v)):
            row, later_v, later_w = matrix[k + 1 + i, k + 1 + i :], v[i:], w[i:]
            own_v, own_w = v[i], w[i]
            for j in range(len(row)):
                row[j] -= own_v * later_w[j] + own_w * later_v[j]
