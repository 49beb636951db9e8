"""Labels for beats, each with how sure it is."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrvstudio.heartbeat.likeness import Models, average, blocks
from hrvstudio.heartbeat.shapes import Shapes
from hrvstudio.model.arrays import FloatArray, IntArray, LabelArray


@dataclass(frozen=True, eq=False)
class Proposal:
    labels: LabelArray
    confidence: FloatArray


def propose_labels(shapes: Shapes, times_s: FloatArray, templates: IntArray) -> Proposal:
    """V where a beat is unlike the commonest template."""
    distances = np.zeros(len(shapes))
    if len(shapes):
        dominant = Models(average(shapes, np.flatnonzero(templates == np.bincount(templates).argmax()))[None])
        for block in blocks(len(shapes)):
            distances[block] = dominant.to_beats(shapes, block)[:, 0]
    return Proposal(np.where(distances > 0.3, "V", "N"), np.clip(0.5 + 1.5 * np.abs(distances - 0.3), 0, 1))
