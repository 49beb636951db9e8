"""Something in a recording for a reviewer to decide."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from hrvstudio.model import Edit, Span


@dataclass(frozen=True, eq=False)
class Finding:
    """With neither edit it is only to be looked at. The edits of one list never touch the same beat or span."""

    time_s: float
    """A beat's exact time, where it is about a beat; else where it starts."""
    reason: str
    """A few words, as they stand in the queue: `Missed beat`."""
    _: KW_ONLY
    detail: str = ""
    score: float = 0.0
    """How suspicious it is. The queue shows the highest first, and equals in order of time."""
    end_s: float | None = None
    """Where it ends, if it is about a stretch of time."""
    accept: Edit | None = None
    reject: Edit | None = None
    span: Span | None = None
    """In place of `accept`: a span to add, whose ends the reviewer may move first."""
    settled: bool = False
    """The review already says so."""

    @property
    def proposes(self) -> bool:
        return self.accept is not None or self.span is not None
