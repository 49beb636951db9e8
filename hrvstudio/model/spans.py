"""Stretches of time with a meaning: a rhythm, noise, a gap, a named segment."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import attrgetter

import numpy as np

from hrvstudio.model.arrays import BoolArray, FloatArray

RHYTHM_NAMES = {
    "N": "Sinus rhythm",
    "AFIB": "Atrial fibrillation",
    "AFL": "Atrial flutter",
    "J": "Junctional rhythm",
    "SVTA": "Supraventricular tachyarrhythmia",
    "SBR": "Sinus bradycardia",
    "AB": "Atrial bigeminy",
    "B": "Ventricular bigeminy",
    "T": "Ventricular trigeminy",
    "VT": "Ventricular tachycardia",
    "VFL": "Ventricular flutter",
    "IVR": "Idioventricular rhythm",
    "NOD": "Nodal rhythm",
    "BII": "Second-degree heart block",
    "PREX": "Pre-excitation",
    "P": "Paced rhythm",
}


class SpanKind(StrEnum):
    RHYTHM = "rhythm"
    """The label is a WFDB rhythm code such as `AFIB`. Rhythm spans do not overlap."""
    EXCLUDED = "excluded"
    """Left out of every analysis; the label says why."""
    SEGMENT = "segment"
    """A stretch to analyse; the label is its name."""
    GAP = "gap"
    """Nothing was recorded. Gaps come from the file and cannot be edited."""


@dataclass(frozen=True, slots=True)
class Span:
    kind: SpanKind
    start_s: float
    end_s: float
    label: str = ""

    def __post_init__(self) -> None:
        if not -math.inf < self.start_s < self.end_s < math.inf:
            raise ValueError("a span must end after it starts")

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def title(self) -> str:
        """The label in words."""
        return RHYTHM_NAMES.get(self.label, self.label) if self.kind is SpanKind.RHYTHM else self.label


_order = attrgetter("start_s", "end_s", "kind", "label")


class Spans:
    """Spans in order of start. Immutable; queries are vectorised, so ten thousand cost as little as ten."""

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self._spans = tuple(sorted(spans, key=_order))
        self.starts_s: FloatArray = np.array([span.start_s for span in self._spans], dtype=np.float64)
        self.ends_s: FloatArray = np.array([span.end_s for span in self._spans], dtype=np.float64)
        self._by_kinds: dict[tuple[SpanKind, ...], Spans] = {}

    def __len__(self) -> int:
        return len(self._spans)

    def __iter__(self) -> Iterator[Span]:
        return iter(self._spans)

    def __getitem__(self, position: int) -> Span:
        return self._spans[position]

    def __contains__(self, span: Span) -> bool:
        position = bisect_left(self._spans, _order(span), key=_order)
        return self._spans[position : position + 1] == (span,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spans) and self._spans == other._spans

    def __repr__(self) -> str:
        return f"Spans({list(self._spans)})"

    def of_kind(self, *kinds: SpanKind) -> Spans:
        if kinds not in self._by_kinds:
            self._by_kinds[kinds] = Spans(span for span in self._spans if span.kind in kinds)
        return self._by_kinds[kinds]

    @property
    def unusable(self) -> Spans:
        """Gaps and excluded spans: the time that no analysis reads."""
        return self.of_kind(SpanKind.GAP, SpanKind.EXCLUDED)

    def of_rhythm(self, *labels: str) -> Spans:
        return Spans(span for span in self.of_kind(SpanKind.RHYTHM) if span.label in labels)

    def overlapping(self, start_s: float, end_s: float) -> list[Span]:
        """The spans that share more than an instant with the range."""
        return [self._spans[i] for i in np.flatnonzero((self.starts_s < end_s) & (self.ends_s > start_s))]

    def clipped(self, start_s: float, end_s: float) -> Spans:
        if end_s <= start_s:
            return Spans()
        return Spans(
            replace(span, start_s=max(span.start_s, start_s), end_s=min(span.end_s, end_s))
            for span in self.overlapping(start_s, end_s)
        )

    def merged(self) -> tuple[FloatArray, FloatArray]:
        """Starts and ends of the time covered, with overlaps joined."""
        if not self._spans:
            return self.starts_s, self.ends_s
        reach = np.maximum.accumulate(self.ends_s)
        opens = np.concatenate(([True], self.starts_s[1:] > reach[:-1]))
        return self.starts_s[opens], reach[np.roll(opens, -1)]

    @property
    def covered_s(self) -> float:
        starts, ends = self.merged()
        return float(np.sum(ends - starts))

    def uncovered(self, start_s: float, end_s: float) -> list[tuple[float, float]]:
        """What is left of a range between the spans, as (start_s, end_s) pairs."""
        starts, ends = self.clipped(start_s, end_s).merged()
        pairs = zip([start_s, *ends.tolist()], [*starts.tolist(), end_s], strict=True)
        return [(start, end) for start, end in pairs if start < end]

    def touches(self, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
        """For each range, whether a span reaches into it. Meeting end to end does not count."""
        if not self._spans:
            return np.zeros(len(starts_s), dtype=bool)
        reach = np.concatenate(([-np.inf], np.maximum.accumulate(self.ends_s)))
        touched: BoolArray = reach[np.searchsorted(self.starts_s, ends_s)] > starts_s
        return touched

    def replace(self, removed: Iterable[Span], added: Iterable[Span]) -> Spans:
        """These spans without `removed`, which must be among them, and with `added`."""
        spans = list(self._spans)
        for span in removed:
            position = bisect_left(spans, _order(span), key=_order)
            if spans[position : position + 1] != [span]:
                raise ValueError("a span to remove is not there")
            del spans[position]
        for span in added:
            insort(spans, span, key=_order)
        return Spans(spans)
