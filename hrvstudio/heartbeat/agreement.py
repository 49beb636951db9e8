"""How two sets of annotations of one recording agree: ours ("here") and another's ("there")."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hrvstudio import text
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import BeatClass, Beats, Edit, FloatArray, IntArray, Snapshot, Span, SpanKind, Spans

# The match window of ANSI/AAMI EC57.
TOLERANCE_S = 0.15


def match_beats(here_s: FloatArray, there_s: FloatArray, tolerance_s: float = TOLERANCE_S) -> tuple[IntArray, IntArray]:
    """The positions of the beats that pair off one to one within the tolerance, the closest pairs first."""
    reach_s = tolerance_s + 1e-9
    firsts = np.searchsorted(there_s, here_s - reach_s)
    counts = np.searchsorted(there_s, here_s + reach_s, "right") - firsts
    here = np.repeat(np.arange(len(here_s)), counts)
    there = np.arange(len(here)) + np.repeat(firsts - (np.cumsum(counts) - counts), counts)
    kept = (counts[here] == 1) & (np.bincount(there)[there] == 1)
    contested = np.flatnonzero(~kept)
    contested = contested[np.argsort(np.abs(here_s[here[contested]] - there_s[there[contested]]), kind="stable")]
    taken_here, taken_there = set(), set()
    for pair, one, other in zip(contested.tolist(), here[contested].tolist(), there[contested].tolist(), strict=True):
        if one not in taken_here and other not in taken_there:
            kept[pair] = True
            taken_here.add(one)
            taken_there.add(other)
    return here[kept], there[kept]


@dataclass(frozen=True, eq=False)
class Agreement:
    matched_here: Beats
    matched_there: Beats
    partners: IntArray
    """For each of `matched_here`, its position in `matched_there`. Pairs may cross."""
    only_here: Beats
    only_there: Beats
    left_out: int
    """Beats with no partner that lie where either side has a gap or an excluded span, or has ended."""
    compares_classes: bool
    """False if the other side calls every beat normal without meaning it, as a detector does."""
    rhythm_differences: list[Span]
    """Where the other side names a rhythm and ours is another or none, with the other's label."""
    rhythm_compared_s: float

    @property
    def other_class(self) -> IntArray:
        """Positions in `matched_here`."""
        differs = self.matched_here.classes != self.matched_there.classes[self.partners]
        return np.flatnonzero(differs & self.compares_classes)

    @property
    def class_table(self) -> IntArray:
        """Matched beats by our class (rows) and the other's (columns)."""
        size = len(BeatClass)
        cells = self.matched_here.classes * size + self.matched_there.classes[self.partners]
        return np.bincount(cells, minlength=size**2).reshape(size, size)

    def figures(self) -> dict[str, float | None]:
        """By label, with the other side as the reference. None where there is nothing to divide by."""
        matched, table = len(self.matched_here), self.class_table
        offsets_ms = np.abs(self.matched_here.times_s - self.matched_there.times_s[self.partners]) * 1000
        classed = matched if self.compares_classes else 0
        chance = float(table.sum(0) @ table.sum(1))
        differing_s = sum(span.duration_s for span in self.rhythm_differences)
        return {
            "Beats matched": matched,
            "Only here": len(self.only_here),
            "Only there": len(self.only_there),
            "Unmatched beats in time that is not compared": self.left_out,
            "Sensitivity (%)": _ratio(100 * matched, matched + len(self.only_there)),
            "Positive predictivity (%)": _ratio(100 * matched, matched + len(self.only_here)),
            "Median difference in time (ms)": float(np.median(offsets_ms)) if matched else None,
            "Same class (%)": _ratio(100 * table.trace(), classed),
            "Cohen's kappa of the classes": _ratio(matched * table.trace() - chance, classed and matched**2 - chance),
            "Same rhythm (% of time)": _ratio(100 * (self.rhythm_compared_s - differing_s), self.rhythm_compared_s),
        }


def compare(here: Snapshot, there: Snapshot) -> Agreement:
    ours, theirs = match_beats(here.beats.times_s, there.beats.times_s)
    end_s = min(here.recording.duration_s, there.recording.duration_s)
    alone, left_out = [], 0
    for beats, matched in ((here.beats, ours), (there.beats, theirs)):
        unmatched = beats[np.delete(np.arange(len(beats)), matched)]
        times_s = unmatched.times_s
        unseen = here.spans.unusable.touches(times_s, times_s) | there.spans.unusable.touches(times_s, times_s)
        unseen |= times_s > end_s
        alone.append(unmatched[~unseen])
        left_out += int(unseen.sum())
    in_order = np.sort(theirs)
    rhythms = there.spans.of_kind(SpanKind.RHYTHM).clipped(0.0, end_s)
    return Agreement(
        matched_here=here.beats[ours],
        matched_there=there.beats[in_order],
        partners=np.searchsorted(in_order, theirs),
        only_here=alone[0],
        only_there=alone[1],
        left_out=left_out,
        compares_classes=there.recording.labelled or bool(there.beats.classes.any()),
        rhythm_differences=rhythm_differences(here.spans.of_kind(SpanKind.RHYTHM), rhythms),
        rhythm_compared_s=rhythms.covered_s,
    )


def rhythm_differences(here: Spans, there: Spans, tolerance_s: float = TOLERANCE_S) -> list[Span]:
    """The parts of the other's rhythms that ours do not share. Each lies in one of our spans, or in none."""
    if not len(there):
        return []
    edges_s = np.unique(np.concatenate((here.starts_s, here.ends_s, there.starts_s, there.ends_s)))
    starts_s, ends_s = edges_s[:-1], edges_s[1:]
    ours, theirs = (np.array([*(span.label for span in side), ""])[_holders(side, starts_s)] for side in (here, there))
    differs = (theirs != "") & (ours != theirs) & (ends_s - starts_s > tolerance_s)
    parts = zip(starts_s[differs].tolist(), ends_s[differs].tolist(), theirs[differs].tolist(), strict=True)
    return [Span(SpanKind.RHYTHM, *part) for part in parts]


def disagreements(here: Snapshot, there: Snapshot, progress: Callable[[float], object]) -> list[Finding]:
    """Accepting a finding takes the other's version."""
    agreement, findings = compare(here, there), list[Finding]()
    rhythms = here.spans.of_kind(SpanKind.RHYTHM)
    total = len(agreement.only_here) + len(agreement.only_there) + len(agreement.other_class) + 1
    for finding in _beat_findings(agreement):
        findings.append(finding)
        progress(len(findings) / total)
    return [*findings, *_rhythm_findings(rhythms, agreement.rhythm_differences)]


def _beat_findings(agreement: Agreement) -> Iterator[Finding]:
    none = Beats()
    for time_s, label in _each(agreement.only_here):
        edit = Edit(f"Delete beat at {text.elapsed(time_s, 2)}", Beats([time_s], label), none)
        yield Finding(time_s, "Beat only here", detail=f"delete {label}", accept=edit)
    for time_s, label in _each(agreement.only_there):
        edit = Edit(f"Add {label} beat at {text.elapsed(time_s, 2)}", none, Beats([time_s], label))
        yield Finding(time_s, "Beat only there", detail=f"add {label}", accept=edit)
    differing = agreement.other_class
    labels = agreement.matched_there.labels[agreement.partners[differing]].tolist()
    for (time_s, ours), theirs in zip(_each(agreement.matched_here[differing]), labels, strict=True):
        description = f"Label beat at {text.elapsed(time_s, 2)} as {theirs}"
        edit = Edit(description, Beats([time_s], ours), Beats([time_s], theirs))
        yield Finding(time_s, "Other class", detail=f"{ours} → {theirs}", accept=edit)


def _rhythm_findings(rhythms: Spans, differences: list[Span]) -> Iterator[Finding]:
    """The differences within one of our spans are one finding, since no two findings may change the same span."""
    groups: dict[Span, list[Span]] = defaultdict(list)
    holders = _holders(rhythms, np.array([part.start_s for part in differences])).tolist()
    for part, holder in zip(differences, holders, strict=True):
        groups[rhythms[holder] if holder >= 0 else part].append(part)
    free = {span for span in rhythms if span not in groups}
    ending, starting = {span.end_s: span for span in free}, {span.start_s: span for span in free}
    for whole, parts in groups.items():
        removed, pieces = ([whole] if whole in rhythms else []), list(parts)
        edges_s = [whole.start_s, *(edge for part in parts for edge in (part.start_s, part.end_s)), whole.end_s]
        rest = zip(edges_s[::2], edges_s[1::2], strict=True)
        pieces += [replace(whole, start_s=start_s, end_s=end_s) for start_s, end_s in rest if start_s < end_s]
        ours = whole.label if removed else "none"
        for neighbour, part, touches in (
            (ending.get(whole.start_s), parts[0], parts[0].start_s == whole.start_s),
            (starting.get(whole.end_s), parts[-1], parts[-1].end_s == whole.end_s),
        ):
            if touches and neighbour is not None and neighbour in free and neighbour.label == part.label:
                free.remove(neighbour)
                removed.append(neighbour)
                pieces.append(neighbour)
        start_s, end_s = parts[0].start_s, parts[-1].end_s
        labels = ", ".join(dict.fromkeys(part.label for part in parts))
        description = f"Change rhythm to {labels}, {text.elapsed(start_s)} to {text.elapsed(end_s)}"
        yield Finding(
            start_s,
            "Other rhythm" if len(parts) == 1 else f"Other rhythm, {len(parts):,} times",
            detail=f"{ours} → {labels}",
            score=1.0,
            end_s=end_s,
            accept=Edit(description, removed_spans=tuple(removed), added_spans=_joined(pieces)),
        )


def _joined(pieces: list[Span]) -> tuple[Span, ...]:
    joined: list[Span] = []
    for piece in Spans(pieces):
        if joined and (joined[-1].end_s, joined[-1].label) == (piece.start_s, piece.label):
            joined[-1] = replace(joined[-1], end_s=piece.end_s)
        else:
            joined.append(piece)
    return tuple(joined)


def _holders(rhythms: Spans, times_s: FloatArray) -> IntArray:
    """The position of the span in which each time lies, or -1."""
    before = np.searchsorted(rhythms.starts_s, times_s, "right") - 1
    return np.where(np.append(rhythms.ends_s, -np.inf)[before] > times_s, before, -1)


def _each(beats: Beats) -> Iterator[tuple[float, str]]:
    return zip(beats.times_s.tolist(), beats.labels.tolist(), strict=True)


def _ratio(part: float, whole: float) -> float | None:
    return float(part / whole) if whole else None
