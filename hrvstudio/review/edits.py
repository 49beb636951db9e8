"""The edits that a reviewer can ask for, built against a snapshot and checked to make sense."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hrvstudio import text
from hrvstudio.errors import ReviewError
from hrvstudio.model import Beats, Edit, Snapshot, Span, SpanKind

# Two marks closer than this are one beat marked twice.
LEAST_INTERVAL_S = 0.01

_SPAN_NOUNS = {SpanKind.RHYTHM: "rhythm", SpanKind.EXCLUDED: "excluded span", SpanKind.SEGMENT: "segment"}


def add_beat(snapshot: Snapshot, time_s: float, label: str = "N") -> Edit:
    _check_free(snapshot, time_s)
    return Edit(f"Add {label} beat at {_at(time_s)}", added_beats=Beats([time_s], label))


def move_beat(snapshot: Snapshot, time_s: float, to_s: float) -> Edit:
    beat = _beats_at(snapshot, [time_s])
    _check_free(snapshot, to_s, but_s=time_s)
    description = f"Move beat at {_at(time_s)} by {(to_s - time_s) * 1000:+.0f} ms"
    return Edit(description, beat, Beats([to_s], beat.labels))


def delete_beats(snapshot: Snapshot, times_s: ArrayLike) -> Edit:
    beats = _beats_at(snapshot, times_s)
    return Edit(f"Delete {_which(beats)}", removed_beats=beats)


def relabel_beats(snapshot: Snapshot, times_s: ArrayLike, label: str) -> Edit:
    beats = _beats_at(snapshot, times_s)
    beats = beats[beats.labels != label]
    return Edit(f"Label {_which(beats)} as {label}", beats, Beats(beats.times_s, label))


def add_span(snapshot: Snapshot, span: Span) -> Edit:
    """A new span. A rhythm takes its time from the rhythms that were there, and joins its like."""
    return _place(snapshot, span, None, f"Mark {_describe(span)}")


def add_spans(snapshot: Snapshot, spans: Sequence[Span]) -> Edit:
    """Several in one step, each as `add_span` would add it after the one before."""
    if len(spans) == 1:
        return add_span(snapshot, spans[0])
    after = snapshot
    for span in spans:
        edit = add_span(after, span)
        after = replace(after, spans=after.spans.replace(edit.removed_spans, edit.added_spans))
    before, now = Counter(snapshot.spans), Counter(after.spans)
    removed, added = tuple((before - now).elements()), tuple((now - before).elements())
    return Edit(f"Mark {text.count(len(spans), 'span')}", removed_spans=removed, added_spans=added)


def change_span(snapshot: Snapshot, span: Span, changed: Span) -> Edit:
    """A span with other bounds or another label."""
    _check_editable(span)
    return _place(snapshot, changed, span, f"Change {_describe(changed)}")


def segment_of(span: Span) -> Span:
    return Span(SpanKind.SEGMENT, span.start_s, span.end_s, span.title)


def segments_from(snapshot: Snapshot, rhythms: Sequence[Span]) -> Edit:
    """A segment for each rhythm span that has none, named after its rhythm."""
    added = tuple(segment for segment in map(segment_of, rhythms) if segment not in snapshot.spans)
    return Edit(f"Make {text.count(len(added), 'segment')} from rhythms", added_spans=added)


def delete_spans(spans: Sequence[Span]) -> Edit:
    for span in spans:
        _check_editable(span)
    which = _describe(spans[0]) if len(spans) == 1 else text.count(len(spans), "span")
    return Edit(f"Delete {which}", removed_spans=tuple(spans))


def _place(snapshot: Snapshot, span: Span, former: Span | None, description: str) -> Edit:
    _check_editable(span)
    start_s, end_s = max(span.start_s, 0.0), min(span.end_s, snapshot.recording.duration_s)
    if start_s >= end_s:
        raise ReviewError("that span lies outside the recording")
    if span.kind is SpanKind.SEGMENT and not span.label.strip():
        raise ReviewError("a segment needs a name")
    removed, added = [former] if former else [], []
    if span.kind is SpanKind.RHYTHM:
        rhythms = snapshot.spans.of_kind(SpanKind.RHYTHM)
        for other in rhythms.overlapping(np.nextafter(start_s, -np.inf), np.nextafter(end_s, np.inf)):
            if other == former:
                continue
            if other.label == span.label:
                start_s, end_s = min(start_s, other.start_s), max(end_s, other.end_s)
            elif other.start_s < span.end_s and other.end_s > span.start_s:
                if other.start_s < span.start_s:
                    added.append(replace(other, end_s=span.start_s))
                if other.end_s > span.end_s:
                    added.append(replace(other, start_s=span.end_s))
            else:
                continue
            removed.append(other)
    added.append(replace(span, start_s=start_s, end_s=end_s))
    return Edit(description, removed_spans=tuple(removed), added_spans=tuple(added))


def _beats_at(snapshot: Snapshot, times_s: ArrayLike) -> Beats:
    wanted = np.unique(np.asarray(times_s, dtype=np.float64))
    positions = np.searchsorted(snapshot.beats.times_s, wanted)
    if (positions >= len(snapshot.beats)).any() or not np.array_equal(snapshot.beats.times_s[positions], wanted):
        raise ReviewError("a beat that was chosen is no longer there")
    return snapshot.beats[positions]


def _check_free(snapshot: Snapshot, time_s: float, but_s: float | None = None) -> None:
    if not 0 <= time_s <= snapshot.recording.duration_s:
        raise ReviewError("a beat cannot lie outside the recording")
    if snapshot.spans.of_kind(SpanKind.GAP).overlapping(time_s, time_s):
        raise ReviewError(f"nothing was recorded at {_at(time_s)}")
    beats = snapshot.beats
    for other_s in beats.times_s[beats.between(time_s - LEAST_INTERVAL_S, time_s + LEAST_INTERVAL_S)]:
        if other_s != but_s:
            raise ReviewError(f"there is already a beat at {_at(other_s)}")


def _check_editable(span: Span) -> None:
    if span.kind is SpanKind.GAP:
        raise ReviewError("a gap is part of the recording and cannot be edited")


def _at(time_s: float) -> str:
    return text.elapsed(time_s, 2)


def _which(beats: Beats) -> str:
    return f"beat at {_at(beats.times_s[0])}" if len(beats) == 1 else text.count(len(beats), "beat")


def _describe(span: Span) -> str:
    noun = _SPAN_NOUNS.get(span.kind, span.kind.value)
    return f"{noun} “{span.title}”, {text.elapsed(span.start_s)} to {text.elapsed(span.end_s)}"
