"""The contests of speed.py, one a file. Each has `prepare(folder)`, which reads its input and gives a `Contest`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import hrvstudio
from hrvstudio.plugin import Segment


@dataclass(frozen=True)
class Contest:
    work: str
    target: float
    """How many times as fast as the fastest peer we must be."""
    ours: Callable[[], Any]
    peers: dict[str, Callable[[], Any]]
    check: Callable[[Any, dict[str, Any]], str]
    """Takes our result and each peer's. Raises AssertionError if ours is wrong, and otherwise says what held."""
    units: float = 1.0
    """Times are divided by this, where the work is stated per unit."""


def no_progress(fraction: float) -> None:
    pass


def require(holds: bool, statement: str) -> str:
    if not holds:
        raise AssertionError(statement)
    return statement


def sinus_day(folder: Path, duration_s: float = 86_400) -> Segment:
    """The start of a record of the MIT-BIH Normal Sinus Rhythm Database that has beats for a whole day."""
    review = hrvstudio.open_recording(folder / "nsrdb" / "16786.hea")
    return review.segment(0, duration_s)
