"""The small networks that weigh the features. benchmarks/train_detector.py makes their weights."""

from functools import cache
from pathlib import Path

import numpy as np

from hrvstudio.heartbeat.detection.filters import Singles
from hrvstudio.heartbeat.lanes import load, rectified, store, total
from hrvstudio.native import kernel

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
STAGES = ("lead", "context", "final")
_WIDE, _NARROW = 32, 16
HIDDEN_UNITS = (_WIDE, _NARROW)

Network = list[Singles]
"""A matrix for each layer, whose last row is the bias."""


@cache
def shipped_networks() -> dict[str, Network]:
    with np.load(WEIGHTS_FILE, allow_pickle=False) as arrays:
        return {stage: [arrays[name] for name in sorted(arrays) if name.startswith(stage)] for stage in STAGES}


def log_odds(network: Network, rows: Singles) -> Singles:
    """For each row of features, the log odds that it is a beat."""
    first, second, last = network
    if (first.shape, second.shape, len(last)) != ((rows.shape[1] + 1, _WIDE), (_WIDE + 1, _NARROW), _NARROW + 1):
        raise ValueError(f"the network must take {rows.shape[1]} features through {HIDDEN_UNITS} hidden units")
    return _evaluate(rows, first, second, last.ravel())


@kernel
def _evaluate(rows: Singles, first: Singles, second: Singles, last: Singles) -> Singles:
    # Not a matrix product of NumPy's: that starts threads, and rounds a row by where it lies in the chunk.
    odds = np.empty(len(rows), dtype=np.float32)
    hidden = np.empty((2, _WIDE), dtype=np.float32)
    # Two rows at a time share each load of weights, and neither waits for its own last sum.
    for one in range(0, len(rows), 2):
        other = min(one + 1, len(rows) - 1)
        wide_one = wide_other = load(first, (len(first) - 1, 0), _WIDE)
        for k in range(rows.shape[1]):
            weights = load(first, (k, 0), _WIDE)
            wide_one, wide_other = wide_one + rows[one, k] * weights, wide_other + rows[other, k] * weights
        store(hidden, (0, 0), rectified(wide_one))
        store(hidden, (1, 0), rectified(wide_other))
        narrow_one = narrow_other = load(second, (_WIDE, 0), _NARROW)
        for k in range(_WIDE):
            inner = load(second, (k, 0), _NARROW)
            narrow_one, narrow_other = narrow_one + hidden[0, k] * inner, narrow_other + hidden[1, k] * inner
        odds[one] = total(rectified(narrow_one) * load(last, (0,), _NARROW)) + last[_NARROW]
        odds[other] = total(rectified(narrow_other) * load(last, (0,), _NARROW)) + last[_NARROW]
    return odds
