"""Finding the heartbeats in an ECG. docs/detection.md describes the method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hrvstudio.model import Channel, FloatArray, Span

__all__ = ["Detection", "detect_beats"]


@dataclass(frozen=True, eq=False)
class Detection:
    times_s: FloatArray
    """Strictly increasing."""
    unreadable: tuple[Span, ...]
    """Excluded spans, "lead off" or "noise", where no lead can be read. They hold no beats."""


def detect_beats(
    channels: Sequence[Channel], start_s: float, end_s: float, progress: Callable[[float], None]
) -> Detection:
    """The beats from `start_s` up to `end_s`, from all the leads given. `progress` may raise to cancel.

    The signal around the range is read too, so a range gets the beats that the whole recording has there.
    """
    from hrvstudio.heartbeat.detection.chunks import detect_in_chunks

    return Detection(*detect_in_chunks(channels, start_s, end_s, progress))
