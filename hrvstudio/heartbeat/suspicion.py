"""The beats that most deserve a reviewer's look."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hrvstudio.heartbeat.annotating import classify, ecg_leads
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import BeatClass, Beats, FloatArray, Snapshot

_SURE = 0.8
_PAUSE_S = 2.5
# Shapes are looked at again once this share of the beats is new.
_MOST_UNSEEN = 0.01
_LOOKS = {
    BeatClass.NORMAL: "Looks normal",
    BeatClass.SUPRAVENTRICULAR: "Looks supraventricular",
    BeatClass.VENTRICULAR: "Looks ventricular",
}


class Suspicion:
    """Scores run from 0 to 1. It remembers what it made of the shapes, so a search after an edit is quick."""

    def __init__(self) -> None:
        self._seen: tuple[Beats, FloatArray] = (Beats(), np.empty(0))

    def find(self, snapshot: Snapshot, progress: Callable[[float], None]) -> list[Finding]:
        """At most one finding for a beat, and none in excluded spans."""
        findings = self._by_shape(snapshot, lambda fraction: progress(0.95 * fraction))
        findings += _by_timing(snapshot, lambda fraction: progress(0.95 + 0.05 * fraction))
        best = list({each.time_s: each for each in sorted(findings, key=lambda each: each.score)}.values())
        times_s = np.array([finding.time_s for finding in best])
        excluded = snapshot.spans.unusable.touches(times_s, times_s)
        return [finding for finding, left_out in zip(best, excluded, strict=True) if not left_out]

    def _by_shape(self, snapshot: Snapshot, progress: Callable[[float], None]) -> list[Finding]:
        beats, leads = snapshot.beats, ecg_leads(snapshot.recording)
        if not leads or not len(beats):
            return []
        if np.isin(beats.times_s, self._seen[0].times_s, assume_unique=True).mean() < 1 - _MOST_UNSEEN:
            proposal = classify(leads, beats.times_s, progress)
            self._seen = (Beats(beats.times_s, proposal.labels), np.asarray(proposal.confidence, dtype=np.float64))
        proposed, confidence = self._seen
        _, ours, theirs = np.intersect1d(beats.times_s, proposed.times_s, assume_unique=True, return_indices=True)
        # Fusion and paced beats are classes that the proposals do not have.
        differs = (beats.classes[ours] != proposed.classes[theirs]) & (beats.classes[ours] <= BeatClass.VENTRICULAR)
        scores = np.where(differs, 0.5 + 0.5 * confidence[theirs], 1 - confidence[theirs])
        # In AF, an early beat of the usual shape is no premature beat.
        af = snapshot.spans.of_rhythm("AFIB")
        early = (proposed.classes[theirs] == BeatClass.SUPRAVENTRICULAR) & (beats.classes[ours] == BeatClass.NORMAL)
        scores[early & af.touches(beats.times_s[ours], beats.times_s[ours])] = 0
        return [
            Finding(
                float(beats.times_s[ours[each]]),
                _LOOKS[BeatClass(proposed.classes[theirs[each]])] if differs[each] else "Uncertain label",
                detail=f"now {beats.labels[ours[each]]}",
                score=float(scores[each]),
            )
            for each in np.flatnonzero(scores > 1 - _SURE)
        ]


def _by_timing(snapshot: Snapshot, progress: Callable[[float], None]) -> list[Finding]:
    from hrvstudio.heartbeat.corrections import propose_corrections

    beats, intervals = snapshot.beats, snapshot.whole().intervals(normal_only=False)
    # A correction that changes the number of beats matters more than one that moves or labels a beat.
    findings = [
        Finding(
            float(beats.times_s[beats.nearest(each.time_s)]),
            f"{each.reason}?",
            detail=each.detail,
            score=0.85 if len(each.accept.added_beats) != len(each.accept.removed_beats) else 0.4,
        )
        for each in propose_corrections(snapshot, progress)
        if each.accept is not None and each.end_s is None
    ]
    long = intervals.values_s >= _PAUSE_S
    findings += [
        Finding(time_s, "Pause", detail=f"{value_s:.1f} s", score=1 - 0.25 / value_s)
        for time_s, value_s in zip(intervals.times_s[long].tolist(), intervals.values_s[long].tolist(), strict=True)
    ]
    unknown_s = beats.times_s[beats.classes == BeatClass.UNKNOWN].tolist()
    return findings + [Finding(time_s, "Not classified", score=0.7) for time_s in unknown_s]
