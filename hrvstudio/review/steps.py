"""The log of a review: at once its undo stack, its autosave and its audit trail."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from hrvstudio.model import Beats, Edit, Spans


class Action(StrEnum):
    EDIT = "edit"
    UNDO = "undo"
    REDO = "redo"


@dataclass(frozen=True, eq=False)
class Step:
    """One change as it was applied. Undoing adds a step with the inverse edit; the log never shrinks."""

    action: Action
    edit: Edit
    author: str
    made_at: datetime.datetime


def replay(beats: Beats, spans: Spans, steps: Sequence[Step]) -> tuple[Beats, Spans]:
    """The state after all steps, in one pass: the last thing that happened at a time decides its beat."""
    if not steps:
        return beats, spans
    times, labels = [beats.times_s], [beats.labels]
    standing = Counter(spans)
    for step in steps:
        edit = step.edit
        times += [edit.removed_beats.times_s, edit.added_beats.times_s]
        labels += [np.full(len(edit.removed_beats), ""), edit.added_beats.labels]
        standing.subtract(edit.removed_spans)
        standing.update(edit.added_spans)
    all_times, all_labels = np.concatenate(times), np.concatenate(labels)
    order = np.argsort(all_times, kind="stable")
    last = order[np.diff(all_times[order], append=np.inf) > 0]
    kept = last[all_labels[last] != ""]
    return Beats(all_times[kept], all_labels[kept]), Spans(standing.elements())
