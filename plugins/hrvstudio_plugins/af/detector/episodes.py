"""From a probability for each interval to episodes."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import kernel

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]

THRESHOLD = 0.35
_CHANGE_COST = 14.0
_MOST_EVIDENCE = 4.0
_SURE = 0.9
_SURE_SHARE_OF_LIMIT = 0.8


def af_decisions(values_s: FloatArray, probability: FloatArray, shortest_s: float = 30.0) -> BoolArray:
    """Which intervals of one unbroken run are AF.

    Every onset and end has a cost, so a break or an episode stands only if the evidence within it pays for both.
    Episodes under `shortest_s` are then dropped. Since each edge is uncertain by a few beats, one that reaches
    four fifths of the limit stays if its mean probability is at least 0.9.
    """
    if len(values_s) != len(probability):
        raise ValueError(f"needs one probability for each interval, got {len(probability)} for {len(values_s)}")
    bounded = np.clip(probability, 1e-6, 1 - 1e-6)
    evidence = np.log(bounded / (1 - bounded)) - np.log(THRESHOLD / (1 - THRESHOLD))
    is_af: BoolArray = _best_path(np.clip(evidence, -_MOST_EVIDENCE, _MOST_EVIDENCE), _CHANGE_COST)
    for episode in _runs(is_af):
        share = _SURE_SHARE_OF_LIMIT if probability[episode].mean() >= _SURE else 1.0
        if values_s[episode].sum() < share * shortest_s:
            is_af[episode] = False
    return is_af


def _runs(flags: BoolArray) -> Iterator[slice]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return map(slice, edges[::2], edges[1::2])


@kernel
def _best_path(evidence: FloatArray, change_cost: float) -> BoolArray:
    """Viterbi's algorithm for two states: the most evidence inside AF, less the cost of each change."""
    lead = np.empty(len(evidence))  # How far the best path that ends in AF is ahead of the best that does not.
    carried = 0.0
    for index in range(len(evidence)):
        lead[index] = carried + evidence[index]
        carried = min(max(lead[index], -change_cost), change_cost)
    is_af = np.empty(len(evidence), np.bool_)
    state = carried > 0
    for index in range(len(evidence) - 1, -1, -1):
        if abs(lead[index]) > change_cost:
            state = lead[index] > 0
        is_af[index] = state
    return is_af
