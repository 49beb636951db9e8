"""Something in a recording for a reviewer to decide."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from hrvstudio.model import Edit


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
