"""The contests of speed.py, one a file. Each has `prepare(folder)`, which reads its input and gives a `Contest`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import hrvstudio
from hrvstudio.model import FloatArray, Segment, Snapshot
from hrvstudio_plugins.scattering import plugin as scattering_plugin
from hrvstudio_plugins.scattering.series import RATE_HZ, even_series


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


def require_close(ours: ArrayLike, theirs: ArrayLike, tolerance: float, what: str) -> str:
    error = np.max(np.abs(np.subtract(ours, theirs)))
    if not error <= tolerance:
        raise AssertionError(f"{error:.2g} from {what}, and the limit is {tolerance:g}")
    return f"within {tolerance:g} of {what}"


def sinus_day(folder: Path) -> Segment:
    """23.3 hours of sinus rhythm."""
    return _whole(folder / "nsrdb" / "16786.hea")


def fibrillation_day(folder: Path) -> Segment:
    """Just over 24 hours of atrial fibrillation."""
    return _whole(folder / "ltafdb" / "17.hea")


def fibrillation_series(folder: Path) -> FloatArray:
    """24 hours of it at 2 Hz, as the scattering and entropy analyses take it."""
    return even_series(fibrillation_day(folder), scattering_plugin.resolve({})).values_s[: round(86_400 * RATE_HZ)]


def _whole(header: Path) -> Segment:
    recording = hrvstudio.open_recording(header, annotator="atr").recording
    return Snapshot.from_recording(recording).whole()
