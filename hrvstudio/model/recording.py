"""A recording as its files give it, before any edit."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

import numpy as np

from hrvstudio.model.arrays import FloatArray
from hrvstudio.model.beats import Beats
from hrvstudio.model.spans import Spans


class ChannelKind(StrEnum):
    ECG = "ecg"
    ELECTROGRAM = "electrogram"
    OTHER = "other"


@dataclass(frozen=True, eq=False)
class Channel:
    """One signal, read a range at a time. Sample k lies at k / rate_hz seconds."""

    name: str
    rate_hz: float
    unit: str
    kind: ChannelKind
    sample_count: int
    source: Callable[[int, int], FloatArray] = field(repr=False)
    """Samples first..stop-1 in `unit`, NaN where there is none. Any thread may call it, always in range."""

    def read_samples(self, first: int, stop: int) -> FloatArray:
        """Samples first..stop-1, as far as they exist."""
        first, stop = max(first, 0), min(stop, self.sample_count)
        return self.source(first, stop) if first < stop else np.empty(0)

    def sample_at(self, time_s: float) -> int:
        """The first sample at or after a time, within 0..sample_count."""
        return min(max(math.ceil(time_s * self.rate_hz - 1e-6), 0), self.sample_count)

    def read(self, start_s: float, end_s: float) -> tuple[FloatArray, FloatArray]:
        """Times and values of the samples from `start_s` up to `end_s`."""
        first = self.sample_at(start_s)
        values = self.read_samples(first, self.sample_at(end_s))
        return np.arange(first, first + len(values), dtype=np.float64) / self.rate_hz, values


@dataclass(frozen=True, eq=False)
class Recording:
    name: str
    """The file's name without its extensions."""
    format: str
    duration_s: float
    beats: Beats = field(default_factory=Beats)
    spans: Spans = field(default_factory=Spans)
    channels: tuple[Channel, ...] = ()
    files: tuple[Path, ...] = ()
    """The files that were read, the main one first. The demo has none."""
    start_time: datetime.time | None = None
    start_date: datetime.date | None = None
    annotator: str = ""
    """Which of `annotators` the beats came from, where a format has several."""
    annotators: tuple[str, ...] = ()
    labelled: bool = False
    """Whether the file tells kinds of beat apart. If not, every beat is taken as normal."""
    simulated: bool = False
    comments: tuple[str, ...] = ()
    """Free text from the file's header."""
    notes: tuple[str, ...] = ()
    """What the reader inferred, a sentence each."""
    warnings: tuple[str, ...] = ()
    """What was damaged, missing or left out, a sentence each."""

    @property
    def start_of_day_s(self) -> float | None:
        """The start's clock time in seconds after midnight, if known."""
        start = self.start_time
        if start is None:
            return None
        return start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6
