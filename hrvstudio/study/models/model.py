"""A trained model, and the file that holds it."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from hrvstudio.export.files import write_whole
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.models.rules import Rule
from hrvstudio.study.models.scaling import Scaling

FORMAT = "hrvstudio-model"
FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Training:
    """What a model was trained on and how well it did. It names no recording or subject."""

    rows: int
    subjects: int
    length_s: float | None
    """The median length of the segments, if known."""
    corrected: bool
    """Intervals were corrected automatically first."""
    detected: bool
    """Beats were detected afresh."""
    protocol: str
    """How it was validated, in words."""
    scores: Mapping[str, float]
    """Cross-validated, by name: `balanced_accuracy`, `auc`, ..."""
    version: str
    """Of the software that measured the features."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    classifier: str
    outcome_name: str
    classes: Sequence[str]
    features: Sequence[str]
    parameters: Mapping[str, Mapping[str, object]]
    """The settings of the analyses that the features come from. An analysis is absent if they are unknown."""
    training: Training
    scaling: Scaling
    rule: Rule

    def scores(self, values: FloatArray) -> FloatArray:
        """A score for each row and class, from a column for each feature. They are not calibrated probabilities."""
        return self.rule.scores(self.scaling.apply(values))

    def save(self, path: str | os.PathLike[str]) -> None:
        content = {"format": FORMAT, "format_version": FORMAT_VERSION, **asdict(self)}
        content["rule"] = {"form": self.rule.form, **asdict(self.rule)}
        encoded = json.dumps(content, default=np.ndarray.tolist, allow_nan=False).encode()
        with write_whole(Path(path)) as file:
            file.write(encoded + b"\n")


def analysis_of(feature: str, analyses: Iterable[str]) -> str:
    """The analysis whose name starts a feature's. Names can hold underscores, so the longest that fits wins."""
    fitting = (name for name in analyses if feature.startswith(f"{name}_"))
    return max(fitting, key=len, default=feature.partition("_")[0])
