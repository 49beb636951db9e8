"""Small convolutional networks over intervals, their log odds averaged. benchmarks/train_af.py has the trainable twin.

Three stages: the pattern of neighbouring beats; its context over a few hundred beats, at a quarter of the
resolution; and both together again, beat by beat, which places the edges.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Progress

FloatArray = NDArray[np.float64]
Layer = NDArray[np.float32]
Weights = Mapping[str, Layer]

WEIGHTS_FILE = Path(__file__).with_name("weights.npz")
MEMBERS = 2
INPUTS = 10
POOL = 4
LOCAL_DILATIONS = (1, 2, 3)
CONTEXT_DILATIONS = (1, 2, 4, 8, 16, 1)
EDGE_DILATIONS = (2,)

_ROWS_AT_ONCE = 64
_CHUNK = 2048
_MARGIN = 152  # More than the network's reach to either side, and like _CHUNK a multiple of POOL.


def af_probability(values_s: FloatArray, progress: Progress) -> FloatArray:
    """The probability of AF for each interval of one unbroken run."""
    return predict(values_s, read_weights(WEIGHTS_FILE), progress)


def predict(values_s: FloatArray, members: Sequence[Weights], progress: Progress) -> FloatArray:
    probability = np.empty(len(values_s))
    for start in range(0, len(values_s), _CHUNK):
        first = max(0, start - _MARGIN)
        inputs = network_inputs(values_s[first : start + _CHUNK + _MARGIN])
        odds = np.array([log_odds(inputs, weights) for weights in members], np.float64).mean(axis=0)
        stop = min(start + _CHUNK, len(values_s))
        probability[start:stop] = 0.5 + 0.5 * np.tanh(odds[start - first : stop - first] / 2)
        progress(stop / len(values_s))
    return probability


def network_inputs(values_s: FloatArray) -> Layer:
    """A row for each interval; rows of zeros fill up to a multiple of POOL."""
    count = len(values_s)
    logs = np.log(np.clip(values_s, 0.15, 4.0))
    padded = np.pad(logs, 4, "symmetric")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 9)
    steps = [logs - padded[4 - lag : 4 - lag + count] for lag in (1, 2, 3)]
    deviation = logs - np.sort(windows, axis=1)[:, 4]
    columns = [np.ones(count), 2 * (logs + 0.3), np.tanh(3 * deviation), np.tanh(15 * deviation)]
    columns += [np.tanh(3 * steps[0]), np.tanh(15 * steps[0]), np.tanh(6 * steps[1])]
    columns += [2 * np.tanh(12 * np.abs(step)) - 1 for step in steps]
    inputs = np.zeros((count + -count % POOL, INPUTS), np.float32)
    inputs[:count] = np.transpose(columns)
    return inputs


def log_odds(inputs: Layer, weights: Weights) -> Layer:
    """The log odds of AF for each row of `inputs`."""

    def convolve(layer: Layer, name: str, dilation: int = 1) -> Layer:
        taps = weights[f"{name}.taps"]
        middle = len(taps) // 2
        out = _product(layer, taps[middle])
        out += weights[f"{name}.bias"]
        if middle and dilation < len(layer):
            out[dilation:] += _product(layer[:-dilation], taps[0])
            out[:-dilation] += _product(layer[dilation:], taps[2])
        return out

    def refine(layer: Layer, stage: str, dilations: tuple[int, ...]) -> Layer:
        for index, dilation in enumerate(dilations):
            layer = layer + np.maximum(convolve(layer, f"{stage}.{index}", dilation), 0)
        return layer

    local = refine(np.maximum(convolve(inputs, "first"), 0), "local", LOCAL_DILATIONS)
    pooled = local.reshape(-1, POOL, local.shape[1]).mean(axis=1)
    context = refine(convolve(pooled, "down"), "context", CONTEXT_DILATIONS)
    both = np.maximum(local + np.repeat(convolve(context, "up"), POOL, axis=0), 0)
    odds: Layer = convolve(refine(both, "edge", EDGE_DILATIONS), "last")[:, 0]
    return odds


def _product(layer: Layer, matrix: Layer) -> Layer:
    """`layer @ matrix`, in pieces too small for NumPy to share among threads, which spin when the cores are busy."""
    out = np.empty((len(layer), matrix.shape[1]), np.result_type(layer, matrix))
    whole = len(layer) // _ROWS_AT_ONCE * _ROWS_AT_ONCE
    pieces = layer[:whole].reshape(-1, _ROWS_AT_ONCE, layer.shape[1])
    np.matmul(pieces, matrix, out=out[:whole].reshape(-1, _ROWS_AT_ONCE, matrix.shape[1]))
    np.matmul(layer[whole:], matrix, out=out[whole:])
    return out


@cache
def read_weights(path: Path) -> Sequence[Weights]:
    members: list[dict[str, Layer]] = [{} for _ in range(MEMBERS)]
    with np.load(path) as stored:
        for key in stored.files:
            member, name = key.split("/")
            members[int(member)][name] = stored[key]
    return members
