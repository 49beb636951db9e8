"""A change to the beats and spans of a recording."""

from __future__ import annotations

from dataclasses import dataclass, field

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

    def inverse(self) -> Edit:
        return Edit(self.description, self.added_beats, self.removed_beats, self.added_spans, self.removed_spans)

    @property
    def is_empty(self) -> bool:
        return self.removed_beats == self.added_beats and self.removed_spans == self.added_spans
