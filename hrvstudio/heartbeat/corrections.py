"""The edit that each artefact of the interval series calls for. A beat that was measured is never moved."""

from __future__ import annotations

import threading
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from hrvstudio import text
from hrvstudio.heartbeat.artefacts import Artefact, Kind, find_artefacts
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import Beats, Edit, FloatArray, Segment, Snapshot, Span, SpanKind

# Timing cannot tell a supraventricular beat from a ventricular one, or either from a misplaced mark.
_ECTOPIC_LABEL = "Q"

_suspects_s: WeakKeyDictionary[Snapshot, FloatArray] = WeakKeyDictionary()
_suspects_lock = threading.Lock()


def propose_corrections(snapshot: Snapshot, progress: Callable[[float], None] = lambda fraction: None) -> list[Finding]:
    """In order of time. Any of their edits can be made, in any order or together."""
    artefacts = find_artefacts(snapshot, lambda fraction: progress(0.8 * fraction))
    findings = []
    for done, artefact in enumerate(artefacts):
        progress(0.8 + 0.2 * done / len(artefacts))
        findings.append(_propose(snapshot.beats, artefact))
    return findings


def count_suspects(segment: Segment, progress: Callable[[float], None] = lambda fraction: None) -> int:
    """How many proposals are about the segment's intervals. Each snapshot is searched once."""
    snapshot = segment.snapshot
    with _suspects_lock:
        if snapshot not in _suspects_s:
            artefacts = find_artefacts(snapshot, progress)
            _suspects_s[snapshot] = snapshot.beats.times_s[[artefact.beat for artefact in artefacts]]
        first, stop = np.searchsorted(_suspects_s[snapshot], (segment.start_s, segment.end_s), "right")
    return int(stop - first)


def _propose(beats: Beats, artefact: Artefact) -> Finding:
    kind, beat, expected_s, count = artefact
    start_s, time_s = beats.times_s[beat - 1 : beat + 1].tolist()
    interval_s, at = time_s - start_s, text.elapsed(time_s, 2)
    detail = f"{interval_s * 1000:,.0f} ms for {expected_s * 1000:,.0f}"
    # Half the interval is as suspicious as twice the interval.
    score = max(interval_s / expected_s, expected_s / interval_s)
    if kind is Kind.MISSED:
        added = Beats(start_s + interval_s * np.arange(1, count + 1) / (count + 1))
        reason = "Missed beat" if count == 1 else f"{count} missed beats"
        edit = Edit(f"Add {reason.lower()} before {at}", added_beats=added)
    elif kind is Kind.EXTRA:
        reason = "Extra beat" if count == 1 else f"{count} extra beats"
        edit = Edit(f"Delete {reason.lower()} at {at}", removed_beats=beats[beat : beat + count])
    elif kind in (Kind.ECTOPIC, Kind.SHORT):
        reason = "Ectopic beat" if kind is Kind.ECTOPIC else "Early beat"
        description = f"Label {reason.lower()} at {at} as {_ECTOPIC_LABEL}"
        edit = Edit(description, beats[beat : beat + 1], Beats([time_s], _ECTOPIC_LABEL))
    else:
        reason = "Long interval" if kind is Kind.LONG else f"No beats for {text.duration(interval_s)}"
        span = Span(SpanKind.EXCLUDED, start_s, time_s, "Long interval" if kind is Kind.LONG else "No beats")
        edit = Edit(f"Exclude {text.duration(interval_s)} without beats before {at}", added_spans=(span,))
        if kind is Kind.HOLE:
            return Finding(start_s, reason, detail="exclude", score=score, end_s=time_s, accept=edit)
    return Finding(time_s, reason, detail=detail, score=score, accept=edit)
