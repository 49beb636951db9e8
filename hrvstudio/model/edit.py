"""A change to the beats and spans of a recording."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hrvstudio.model.beats import Beats
from hrvstudio.model.spans import Span


@dataclass(frozen=True, eq=False)
class Edit:
    """What goes and what comes. A move or a new label is one of each, so every edit inverts the same way."""

    description: str
    removed_beats: Beats = field(default_factory=Beats)
    added_beats: Beats = field(default_factory=Beats)
    removed_spans: tuple[Span, ...] = ()
    added_spans: tuple[Span, ...] = ()

    @classmethod
    def from_edits(cls, description: str, edits: Sequence[Edit]) -> Edit:
        """Several edits as one step. No two may touch the same beat or span."""
        return cls(
            description,
            _together([edit.removed_beats for edit in edits]),
            _together([edit.added_beats for edit in edits]),
            tuple(span for edit in edits for span in edit.removed_spans),
            tuple(span for edit in edits for span in edit.added_spans),
        )

    def inverse(self) -> Edit:
        return Edit(self.description, self.added_beats, self.removed_beats, self.added_spans, self.removed_spans)

    @property
    def is_empty(self) -> bool:
        return self.removed_beats == self.added_beats and self.removed_spans == self.added_spans


def _together(parts: Sequence[Beats]) -> Beats:
    if not parts:
        return Beats()
    times_s = np.concatenate([part.times_s for part in parts])
    order = np.argsort(times_s)
    return Beats(times_s[order], np.concatenate([part.labels for part in parts])[order])
