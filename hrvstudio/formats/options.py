"""What a user may have to tell us about a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """Answers to what a file does not say itself. None leaves it to the reader."""

    channel: tuple[str, ...] | None = None
    """Keep only these channels, by name or by number from 1."""
    annotator: str | None = None
    rate_hz: float | None = None
    unit: str | None = None
    column: str | None = None
