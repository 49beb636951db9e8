"""From signals to edits: finding the beats of a range, and proposing their labels."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from hrvstudio import text
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import Beats, Channel, ChannelKind, Edit, FloatArray, Recording, Snapshot, Span, SpanKind

if TYPE_CHECKING:
    from hrvstudio.heartbeat.classes import Proposal

DETECTOR = "HRV Studio"
"""The author of edits that the application makes by itself."""

_PROPOSED = "proposed: "
# A short range is searched and labelled among its surroundings, which show what is usual for the patient.
_MARGIN_S, _CONTEXT_S = 15.0, 300.0
# A beat found this near one that stays outside the range is that beat.
_SAME_BEAT_S = 0.06
# Two days at a usual rate. The overlap is more than the timing of a beat looks to either side.
_MOST_LABELLED_AT_ONCE, _OVERLAP_BEATS = 250_000, 200

_Progress = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class Found:
    """The beats of a range, and the stretches in which none could be read."""

    start_s: float
    end_s: float
    beats: Beats
    unreadable: tuple[Span, ...]
    channels: tuple[str, ...]
    noun: str = "beat"

    @property
    def summary(self) -> str:
        on = ", ".join(self.channels) if len(self.channels) <= 3 else f"{len(self.channels)} leads"
        found = f"found {text.count(len(self.beats), self.noun)} on {on}"
        lost_s = sum(span.duration_s for span in self.unreadable)
        return found + (f"; {text.duration(lost_s)} could not be read, and is excluded" if lost_s else "")

    def edit(self, snapshot: Snapshot) -> Edit:
        """In place of the range's beats, and of the exclusions that were proposed there and not confirmed."""
        beats = snapshot.beats
        inside = beats.between(self.start_s, self.end_s)
        neighbours_s = np.concatenate((beats.times_s[: inside.start][-1:], beats.times_s[inside.stop :][:1]))
        is_new = np.abs(self.beats.times_s[:, None] - neighbours_s).min(axis=1, initial=np.inf) > _SAME_BEAT_S
        former = [span for span in _proposed(snapshot) if span.start_s < self.end_s and span.end_s > self.start_s]
        remnants = [
            Span(span.kind, start_s, end_s, span.label)
            for span in former
            for start_s, end_s in ((span.start_s, self.start_s), (self.end_s, span.end_s))
            if start_s < end_s
        ]
        description = f"Detect {text.count(int(is_new.sum()), self.noun)}"
        return Edit(description, beats[inside], self.beats[is_new], tuple(former), (*remnants, *self.unreadable))


def ecg_leads(recording: Recording) -> list[Channel]:
    return [channel for channel in recording.channels if channel.kind is ChannelKind.ECG]


def find_beats(
    snapshot: Snapshot, channels: Sequence[Channel], start_s: float, end_s: float, progress: _Progress
) -> Found:
    """Beats on ECG leads, with labels; or activations, on a single electrogram."""
    names = tuple(channel.name for channel in channels)
    wider = max(start_s - _MARGIN_S, 0.0), min(end_s + _MARGIN_S, snapshot.recording.duration_s)
    if len(channels) == 1 and channels[0].kind is ChannelKind.ELECTROGRAM:
        from hrvstudio.heartbeat.activations import detect_activations

        times_s = detect_activations(channels[0], *wider, progress)
        return Found(start_s, end_s, Beats(_recorded(snapshot, times_s, start_s, end_s)), (), names, "activation")
    from hrvstudio.heartbeat.detection import detect_beats

    detection = detect_beats(channels, *wider, lambda fraction: progress(0.6 * fraction))
    times_s = _recorded(snapshot, detection.times_s, start_s, end_s)
    known_s = snapshot.beats.times_s
    before_s = known_s[(known_s >= start_s - _CONTEXT_S) & (known_s < start_s - _SAME_BEAT_S)]
    after_s = known_s[(known_s > end_s + _SAME_BEAT_S) & (known_s <= end_s + _CONTEXT_S)]
    proposal = classify(channels, np.concatenate((before_s, times_s, after_s)), lambda part: progress(0.6 + 0.4 * part))
    labels = proposal.labels[len(before_s) : len(before_s) + len(times_s)]
    unreadable = tuple(
        Span(SpanKind.EXCLUDED, max(span.start_s, first_s), min(span.end_s, last_s), _PROPOSED + span.label)
        for first_s, last_s in snapshot.spans.of_kind(SpanKind.GAP).uncovered(start_s, end_s)
        for span in detection.unreadable
        if span.start_s < last_s and span.end_s > first_s
    )
    return Found(start_s, end_s, Beats(times_s, labels), unreadable, names)


def classify(channels: Sequence[Channel], times_s: FloatArray, progress: _Progress) -> Proposal:
    """Days of beats are labelled in equal parts, each against its own usual beats, which bounds memory."""
    from hrvstudio.heartbeat.classes import Proposal

    count = len(times_s)
    parts = max(math.ceil(count / _MOST_LABELLED_AT_ONCE), 1)
    whole = Proposal(np.full(count, "N"), np.zeros(count))
    for part in range(parts):
        first, stop = count * part // parts, count * (part + 1) // parts
        before = min(first, _OVERLAP_BEATS)
        wider_s = times_s[first - before : stop + _OVERLAP_BEATS]
        proposal = _classify_part(channels, wider_s, partial(_report_part, progress, part, parts))
        own = slice(before, before + stop - first)
        whole.labels[first:stop], whole.confidence[first:stop] = proposal.labels[own], proposal.confidence[own]
    return whole


def _report_part(progress: _Progress, part: int, parts: int, fraction: float) -> None:
    progress((part + fraction) / parts)


def _classify_part(channels: Sequence[Channel], times_s: FloatArray, progress: _Progress) -> Proposal:
    from hrvstudio.heartbeat.classes import propose_labels
    from hrvstudio.heartbeat.shapes import beat_shapes
    from hrvstudio.heartbeat.templates import find_templates

    shapes = beat_shapes(channels, times_s, lambda fraction: progress(0.4 * fraction))
    templates = find_templates(shapes, lambda fraction: progress(0.4 + 0.3 * fraction))
    return propose_labels(shapes, times_s, templates, lambda fraction: progress(0.7 + 0.3 * fraction))


def relabelling(snapshot: Snapshot, start_s: float, end_s: float, progress: _Progress) -> Edit:
    """The proposed labels for the beats of a range, where they are of another class than the present ones."""
    beats = snapshot.beats[snapshot.beats.between(start_s - _CONTEXT_S, end_s + _CONTEXT_S)]
    proposed = Beats(beats.times_s, classify(ecg_leads(snapshot.recording), beats.times_s, progress).labels)
    changed = (proposed.classes != beats.classes) & (beats.times_s >= start_s) & (beats.times_s <= end_s)
    description = f"Label {text.count(int(changed.sum()), 'beat')} by shape and timing"
    return Edit(description, beats[changed], proposed[changed])


def proposed_exclusions(snapshot: Snapshot) -> list[Finding]:
    """They are in force until rejected: an interval across a stretch with no readable beat would be false."""
    findings = []
    for span in _proposed(snapshot):
        reason = span.label.removeprefix(_PROPOSED)
        where = f"{reason} at {text.elapsed(span.start_s)}"
        confirmed = Span(span.kind, span.start_s, span.end_s, reason)
        findings.append(
            Finding(
                span.start_s,
                reason.capitalize(),
                detail=text.duration(span.duration_s),
                score=span.duration_s,
                end_s=span.end_s,
                accept=Edit(f"Confirm {where}", removed_spans=(span,), added_spans=(confirmed,)),
                reject=Edit(f"Reject {where}", removed_spans=(span,)),
            )
        )
    return findings


def _proposed(snapshot: Snapshot) -> list[Span]:
    return [span for span in snapshot.spans.of_kind(SpanKind.EXCLUDED) if span.label.startswith(_PROPOSED)]


def _recorded(snapshot: Snapshot, times_s: FloatArray, start_s: float, end_s: float) -> FloatArray:
    in_gap = snapshot.spans.of_kind(SpanKind.GAP).touches(times_s, times_s)
    return times_s[(times_s >= start_s) & (times_s <= end_s) & ~in_gap]
