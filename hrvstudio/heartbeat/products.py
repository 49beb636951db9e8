"""Matrix products on the calling thread alone.

NumPy shares even a small product among threads, which spin for tens of milliseconds when the other cores are busy.
"""

import numpy as np
from numpy.typing import NDArray

from hrvstudio.heartbeat.lanes import filled, load, store
from hrvstudio.native import kernel

_Matrix = NDArray[np.float32]
_COLUMNS_AT_ONCE = 32


def product(rows: _Matrix, matrix: _Matrix) -> _Matrix:
    """`rows @ matrix` in single precision."""
    if rows.shape[1] != len(matrix):
        raise ValueError(f"rows of {rows.shape[1]} values cannot multiply a matrix of {len(matrix)} rows")
    columns = matrix.shape[1]
    padded = np.zeros((len(matrix), columns + -columns % _COLUMNS_AT_ONCE), np.float32)
    padded[:, :columns] = matrix
    return _product(np.require(rows, np.float32, ["C", "W"]), padded)[:, :columns]


@kernel
def _product(rows: _Matrix, matrix: _Matrix) -> _Matrix:
    result = np.empty((len(rows), matrix.shape[1]), np.float32)
    last = len(rows) - 1
    for first in range(0, len(rows), 3):
        second, third = min(first + 1, last), min(first + 2, last)
        for column in range(0, matrix.shape[1], _COLUMNS_AT_ONCE):
            a = b = c = filled(0, _COLUMNS_AT_ONCE)
            for k in range(len(matrix)):
                weights = load(matrix, (k, column), _COLUMNS_AT_ONCE)
                a, b, c = a + rows[first, k] * weights, b + rows[second, k] * weights, c + rows[third, k] * weights
            store(result, (first, column), a)
            store(result, (second, column), b)
            store(result, (third, column), c)
    return result
