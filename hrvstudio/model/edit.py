"""A change to the beats and spans of a recording."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hrvstudio.model.arrays import FloatArray
from hrvstudio.model.beats import Beats
from hrvstudio.model.spans import Span


@dataclass(frozen=True, eq=False)
class Regrouping:
    """Beats that leave their templates to form new ones: one for a merge, two for a split.

    Beats are named by time, so it holds however the templates are found.
    """

    groups_s: tuple[FloatArray, ...]
    withdrawn: bool = False
    """Whether this takes back the latest regrouping in force, as its inverse does."""


@dataclass(frozen=True, eq=False)
class Edit:
    """What goes and what comes. A move or a new label is one of each, so every edit inverts the same way."""

    description: str
    removed_beats: Beats = field(default_factory=Beats)
    added_beats: Beats = field(default_factory=Beats)
    removed_spans: tuple[Span, ...] = ()
    added_spans: tuple[Span, ...] = ()
    regrouping: Regrouping | None = None

    @classmethod
    def from_edits(cls, description: str, edits: Sequence[Edit]) -> Edit:
        """Several edits as one step. No two may touch the same beat or span, and none may regroup."""
        if any(edit.regrouping for edit in edits):
            raise ValueError("a regrouping is a step of its own")
        return cls(
            description,
            _together([edit.removed_beats for edit in edits]),
            _together([edit.added_beats for edit in edits]),
            tuple(span for edit in edits for span in edit.removed_spans),
            tuple(span for edit in edits for span in edit.added_spans),
        )

    def inverse(self) -> Edit:
        regrouping = self.regrouping and replace(self.regrouping, withdrawn=not self.regrouping.withdrawn)
        return Edit(
            self.description, self.added_beats, self.removed_beats, self.added_spans, self.removed_spans, regrouping
        )

    @property
    def is_empty(self) -> bool:
        same = self.removed_beats == self.added_beats and self.removed_spans == self.added_spans
        return same and self.regrouping is None


def _together(parts: Sequence[Beats]) -> Beats:
    if not parts:
        return Beats()
    times_s = np.concatenate([part.times_s for part in parts])
    order = np.argsort(times_s)
    return Beats(times_s[order], np.concatenate([part.labels for part in parts])[order])
