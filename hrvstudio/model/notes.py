"""What a reviewer adds to a report."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Pin:
    """A moment whose signal goes into the report, as a strip centred on it."""

    time_s: float
    caption: str = ""


@dataclass(frozen=True)
class Notes:
    pins: tuple[Pin, ...] = ()
    comments: str = ""
    patient: str = ""
    """Free text, such as a name and an id."""
    reviewer: str = ""
