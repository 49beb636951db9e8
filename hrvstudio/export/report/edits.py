"""What the edits of a review did: their counts by kind, and where the beat labels come from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from hrvstudio.export.report.document import Column, Table
from hrvstudio.heartbeat.annotating import DETECTOR
from hrvstudio.model import BeatClass, Edit, Snapshot, SpanKind

_SPAN_NOUNS = {SpanKind.RHYTHM: "Rhythm spans", SpanKind.EXCLUDED: "Excluded spans", SpanKind.SEGMENT: "Segments"}
_NEARLY_ALL = 0.9


class Step(Protocol):
    """An entry of a review's log."""

    @property
    def action(self) -> str: ...
    @property
    def edit(self) -> Edit: ...
    @property
    def author(self) -> str: ...


@dataclass(frozen=True)
class Labels:
    source: str
    complete: bool
    """Whether every beat was given a class. If not, a count of ectopic beats is only a lower limit."""


def in_force(history: Sequence[Step]) -> list[Step]:
    done: list[Step] = []
    undone: list[Step] = []
    for step in history:
        if step.action == "edit":
            done.append(step)
        elif step.action == "undo":
            undone.append(done.pop())
        else:
            done.append(undone.pop())
    return done


def labels_of(snapshot: Snapshot, steps: Sequence[Step]) -> Labels:
    """`steps` are the edits in force."""
    automatic = [step.edit for step in steps if step.author == DETECTOR and len(step.edit.added_beats)]
    by_hand = any(step.author != DETECTOR and len(step.edit.added_beats) for step in steps)
    edited = ", then edited" if by_hand else ""
    detections = [edit for edit in automatic if edit.description.startswith("Detect")]
    whole = [edit for edit in detections if len(edit.added_beats) >= _NEARLY_ALL * len(snapshot.beats)]
    if whole and "activation" not in whole[-1].description:
        return Labels(f"Automatic{edited or ', with no label edited'}", True)
    if snapshot.recording.labelled and not whole:
        return Labels(f"From the file{', in part automatic' if automatic else ''}{edited}", True)
    if np.isin(snapshot.beats.classes, (BeatClass.NORMAL, BeatClass.UNKNOWN)).all():
        return Labels("None; beats are taken as normal", False)
    givers = [words for words, did in (("automatically", automatic), ("in review", by_hand)) if did]
    return Labels(f"Only those given {' or '.join(givers) or 'in review'}", False)


def edits_in_brief(edit_count: int, steps: Sequence[Step]) -> str:
    automatic = sum(step.author == DETECTOR for step in steps)
    counts = ((edit_count - automatic, "made in review"), (automatic, "automatic"))
    return ", ".join(f"{number:,} {words}" for number, words in counts if number > 0) or "None"


def edit_table(steps: Sequence[Step]) -> Table:
    by_hand: Counter[str] = Counter()
    automatic: Counter[str] = Counter()
    for step in steps:
        (automatic if step.author == DETECTOR else by_hand).update(_changes(step.edit))
    kinds = [kind for kind in _changes(Edit("")) if by_hand[kind] or automatic[kind]]
    return Table(
        [Column("Edits", 4), Column("In review", 1, True), Column("Automatic", 1, True)],
        [(kind, f"{by_hand[kind]:,}", f"{automatic[kind]:,}") for kind in kinds],
    )


def _changes(edit: Edit) -> dict[str, int]:
    old, new = edit.removed_beats, edit.added_beats
    _, here, there = np.intersect1d(old.times_s, new.times_s, assume_unique=True, return_indices=True)
    moved = int(len(old) == len(new) == 1 and not len(here))
    changes = {
        "Edits in force, which made the changes below": 1,
        "Beats added": len(new) - len(here) - moved,
        "Beats deleted": len(old) - len(here) - moved,
        "Beats moved": moved,
        "Beats relabelled": int(np.count_nonzero(old.labels[here] != new.labels[there])),
    }
    for kind, noun in _SPAN_NOUNS.items():
        gone, come = (sum(span.kind is kind for span in spans) for spans in (edit.removed_spans, edit.added_spans))
        changed = min(gone, come)
        changes |= {f"{noun} added": come - changed, f"{noun} changed": changed, f"{noun} deleted": gone - changed}
    return changes | {"Templates merged or split": int(edit.regrouping is not None)}
