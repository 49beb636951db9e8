"""The learned part: from features to the probabilities of N, S and V. `benchmarks/train_classes.py` makes it."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from hrvstudio.model.arrays import FloatArray

LABELS = np.array(["N", "S", "V"])
FILE_NAME = "network.json"

# Above this `Timing.disorder` the rhythm is irregularly irregular, and no beat can be called premature.
_FIBRILLATION_DISORDER = 0.05
# An S beat comes at least this early (as a log ratio) against the last interval or the rhythm around it.
_LEAST_PREMATURITY = 0.08


@dataclass(frozen=True, eq=False)
class Network:
    """A linear model beside one layer of rectified units. The last row of each matrix is its constant term."""

    features: tuple[str, ...]
    linear: FloatArray
    hidden: FloatArray
    output: FloatArray

    def probabilities(self, features: dict[str, FloatArray]) -> FloatArray:
        """Beat, label."""
        inputs = np.column_stack([features[name] for name in self.features])
        scores = _apply(self.linear, inputs) + _apply(self.output, np.maximum(_apply(self.hidden, inputs), 0))
        odds: FloatArray = np.exp(scores - scores.max(axis=1, keepdims=True))
        prematurity = -np.min([features[name] for name in ("before", "before_to_previous", "before_to_minutes")], 0)
        not_premature = (features["disorder"] > _FIBRILLATION_DISORDER) | (prematurity < _LEAST_PREMATURITY)
        odds[not_premature, 0] += odds[not_premature, 1]
        odds[not_premature, 1] = 0
        odds /= odds.sum(axis=1, keepdims=True)
        return odds


@cache
def shipped_network() -> Network:
    stored = json.loads(files(__package__).joinpath(FILE_NAME).read_text(encoding="utf-8"))
    return Network(tuple(stored["features"]), *(np.array(stored[name]) for name in ("linear", "hidden", "output")))


def _apply(matrix: FloatArray, inputs: FloatArray) -> FloatArray:
    # Not `@`, which would start threads.
    result: FloatArray = np.einsum("bi,io->bo", inputs, matrix[:-1]) + matrix[-1]
    return result
