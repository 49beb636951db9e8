"""The small networks that weigh the features. benchmarks/train_detector.py makes their weights."""

from functools import cache
from pathlib import Path

import numpy as np

from hrvstudio.heartbeat.detection.filters import Singles
from hrvstudio.native import kernel

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
STAGES = ("lead", "context", "final")

Network = list[Singles]
"""A matrix for each layer, whose last row is the bias. Each layer has a multiple of four inputs."""


@cache
def shipped_networks() -> dict[str, Network]:
    with np.load(WEIGHTS_FILE, allow_pickle=False) as arrays:
        return {stage: [arrays[name] for name in sorted(arrays) if name.startswith(stage)] for stage in STAGES}


def log_odds(network: Network, rows: Singles) -> Singles:
    """For each row of features, the log odds that it is a beat."""
    for layer in network[:-1]:
        rows = _layer(rows, layer)
    return np.asarray(np.einsum("ij,j->i", rows, network[-1][:-1, 0]) + network[-1][-1, 0], dtype=np.float32)


@kernel(fastmath=True)
def _layer(rows: Singles, layer: Singles) -> Singles:
    # Not a matrix product of NumPy's: that starts threads, and rounds a row by where it lies in the chunk.
    result = np.empty((len(rows), layer.shape[1]), dtype=np.float32)
    for row in range(len(rows)):
        for unit in range(layer.shape[1]):
            result[row, unit] = layer[-1, unit]
        for k in range(0, rows.shape[1], 4):
            a, b, c, d = rows[row, k], rows[row, k + 1], rows[row, k + 2], rows[row, k + 3]
            for unit in range(layer.shape[1]):
                result[row, unit] += (
                    a * layer[k, unit] + b * layer[k + 1, unit] + c * layer[k + 2, unit] + d * layer[k + 3, unit]
                )
        for unit in range(layer.shape[1]):
            result[row, unit] = max(result[row, unit], np.float32(0))
    return result
