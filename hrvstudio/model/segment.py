"""What an analysis is given: a stretch of a recording, frozen at one revision of its review."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hrvstudio import text
from hrvstudio.model.beats import BeatClass, Beats
from hrvstudio.model.intervals import Intervals
from hrvstudio.model.recording import Channel, Recording
from hrvstudio.model.spans import SpanKind, Spans


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A whole recording with its beats and spans as they stood after `revision` steps of editing."""

    recording: Recording
    beats: Beats
    spans: Spans
    revision: int = 0

    @classmethod
    def from_recording(cls, recording: Recording) -> Snapshot:
        return cls(recording, recording.beats, recording.spans)

    def whole(self) -> Segment:
        return Segment("whole", 0.0, self.recording.duration_s, self)


@dataclass(frozen=True, eq=False)
class Segment:
    """A named range of a snapshot. All times are seconds from the start of the recording."""

    name: str
    start_s: float
    end_s: float
    snapshot: Snapshot = field(repr=False)
    window_of: Segment | None = field(default=None, repr=False)
    """For a window, the segment that it was cut from."""

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def channels(self) -> tuple[Channel, ...]:
        return self.snapshot.recording.channels

    @cached_property
    def beats(self) -> Beats:
        beats = self.snapshot.beats
        return beats[beats.between(self.start_s, self.end_s)]

    @cached_property
    def rhythms(self) -> Spans:
        return self.snapshot.spans.of_kind(SpanKind.RHYTHM).clipped(self.start_s, self.end_s)

    @cached_property
    def main_rhythm(self) -> tuple[str, float]:
        """The label of the rhythm that covers most of the segment, and its share; ("", 0) if none is marked."""
        totals_s: dict[str, float] = {}
        for span in self.rhythms:
            totals_s[span.label] = totals_s.get(span.label, 0.0) + span.duration_s
        label = max(totals_s, key=totals_s.__getitem__, default="")
        return label, round(totals_s[label] / self.duration_s, 9) if totals_s else 0.0

    @property
    def is_pure(self) -> bool:
        """Whether one rhythm covers all of it."""
        return self.main_rhythm[1] >= 1

    def windows(self, length_s: float, step_s: float | None = None) -> list[Segment]:
        """The whole windows that fit, from the start and `step_s` apart; by default end to end."""
        step_s = step_s or length_s
        offsets_s = (number * step_s for number in range(self.count_windows(length_s, step_s)))

        def time_s(offset_s: float) -> float:
            # Rounded to 1 ns, so that one window ends exactly where the next starts.
            return min(self.start_s + round(offset_s, 9), self.end_s)

        return [Segment(self.name, time_s(each), time_s(each + length_s), self.snapshot, self) for each in offsets_s]

    def count_windows(self, length_s: float, step_s: float | None = None) -> int:
        return max(math.floor((self.duration_s - length_s) / (step_s or length_s) + 1e-9) + 1, 0)

    def intervals(self, normal_only: bool = True) -> Intervals:
        """The intervals that end after the start and no later than the end, outside gaps and excluded spans.

        These are the NN intervals, which join two normal beats, unless `normal_only` is false.
        """
        beats, spans = self.snapshot.beats, self.snapshot.spans
        first, stop = np.searchsorted(beats.times_s, (self.start_s, self.end_s), "right")
        joined = slice(max(first - 1, 0), stop)
        times = beats.times_s[joined]
        # Rounded to 1 ns, so that equal intervals stay equal whatever the float error of their beat times.
        values = np.round(np.diff(times), 9)
        series = Intervals(times[1:].copy(), values, np.arange(len(values)))
        for kind, reason in ((SpanKind.GAP, "across a gap"), (SpanKind.EXCLUDED, "in an excluded span")):
            series = series.without(spans.of_kind(kind).touches(times[series.positions], series.times_s), reason)
        if normal_only:
            other = beats.classes[joined] != BeatClass.NORMAL
            series = series.without((other[:-1] | other[1:])[series.positions], "not between two normal beats")
        return series

    def usable_ranges(self) -> list[tuple[float, float]]:
        """The segment less its gaps and excluded spans, as (start_s, end_s) pairs."""
        return self.snapshot.spans.unusable.uncovered(self.start_s, self.end_s)

    def with_lead_in(self, lead_in_s: float) -> Segment:
        """This segment and up to `lead_in_s` before it, for a model that needs a history."""
        return replace(self, start_s=max(self.start_s - lead_in_s, 0.0))

    @cached_property
    def exclusions(self) -> tuple[str, ...]:
        """The time that no analysis of this segment reads, a sentence for each kind."""
        sentences = []
        for kind, noun in ((SpanKind.GAP, "gap"), (SpanKind.EXCLUDED, "excluded span")):
            spans = self.snapshot.spans.of_kind(kind).clipped(self.start_s, self.end_s)
            if len(spans):
                sentences.append(f"{text.duration(spans.covered_s)} in {text.count(len(spans), noun)}")
        return tuple(sentences)
