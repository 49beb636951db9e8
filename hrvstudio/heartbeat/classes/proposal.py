"""Labels for beats, each with how sure it is."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hrvstudio.heartbeat.classes.features import Features
from hrvstudio.heartbeat.classes.network import LABELS, shipped_network
from hrvstudio.heartbeat.likeness import blocks
from hrvstudio.heartbeat.shapes import Shapes
from hrvstudio.model.arrays import FloatArray, IntArray, LabelArray

_FEWEST_BEATS = 3


@dataclass(frozen=True, eq=False)
class Proposal:
    labels: LabelArray
    """N, S or V."""
    confidence: FloatArray
    """The network's probability for the label; 0 for a beat that could not be judged, which is left as N."""


def propose_labels(
    shapes: Shapes, times_s: FloatArray, templates: IntArray, progress: Callable[[float], None] = lambda _: None
) -> Proposal:
    """Label each beat by its shape and timing, and its template's, against the recording's own dominant beats."""
    count = len(shapes)
    if not count == len(times_s) == len(templates):
        raise ValueError(f"{count} shapes need as many times and templates, not {len(times_s)} and {len(templates)}")
    proposal = Proposal(np.full(count, "N"), np.zeros(count))
    if count >= _FEWEST_BEATS:
        progress(0.0)
        features = Features(shapes, times_s, templates, lambda: progress(0.0))
        for block in blocks(count):
            beats = block.start + np.flatnonzero(shapes.gains[block].any(axis=1))
            if len(beats):
                probabilities = shipped_network().probabilities(features.of(beats))
                proposal.labels[beats] = LABELS[probabilities.argmax(axis=1)]
                proposal.confidence[beats] = probabilities.max(axis=1)
            progress(block.stop / count)
    progress(1.0)
    return proposal
