"""The audit trail as CSV: who changed what, and when."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from hrvstudio import text
from hrvstudio.export.cells import line, write_lines
from hrvstudio.model import Edit, Span

_MOST_ROWS_A_STEP = 1000
_COLUMNS = (
    *("step", "made_at", "author", "action", "undone", "description", "item"),
    *("old_start_s", "old_end_s", "old_label", "new_start_s", "new_end_s", "new_label"),
)
_NOTHING = (None, None, None)


@dataclass(frozen=True, eq=False)
class Entry:
    action: str
    """`edit`, `undo` or `redo`."""
    edit: Edit
    """As it was applied: for an undo, the inverse."""
    author: str
    made_at: datetime.datetime
    undone: bool = False
    """Whether this is an edit that is no longer in force."""


def write_history(entries: Sequence[Entry], path: Path) -> None:
    """A row for each beat or span changed, oldest first; a bulk step gets one row that sums it up."""

    def lines() -> Iterator[str]:
        yield line(_COLUMNS)
        for number, entry in enumerate(entries, 1):
            made_at = entry.made_at.isoformat(timespec="seconds")
            step = (number, made_at, entry.author, entry.action, int(entry.undone), entry.edit.description)
            yield from (line((*step, *change)) for change in _changes(entry.edit))

    write_lines(lines(), path)


def _changes(edit: Edit) -> Iterator[tuple[object, ...]]:
    if regrouping := edit.regrouping:
        for group_s in regrouping.groups_s:
            group = _summary(group_s.tolist(), ())
            yield ("template", *group, *_NOTHING) if regrouping.withdrawn else ("template", *_NOTHING, *group)
    removed, added = edit.removed_beats, edit.added_beats
    if max(len(removed) + len(edit.removed_spans), len(added) + len(edit.added_spans)) > _MOST_ROWS_A_STEP:
        yield (
            "summary",
            *_summary(removed.times_s.tolist(), edit.removed_spans),
            *_summary(added.times_s.tolist(), edit.added_spans),
        )
        return
    old, new = (
        {
            time_s: (time_s, None, label)
            for time_s, label in zip(side.times_s.tolist(), side.labels.tolist(), strict=True)
        }
        for side in (removed, added)
    )
    if len(old) == len(new) == 1:
        yield "beat", *old.popitem()[1], *new.popitem()[1]
    for time_s in sorted(old.keys() | new.keys()):
        yield "beat", *old.get(time_s, _NOTHING), *new.get(time_s, _NOTHING)
    for span in edit.removed_spans:
        yield span.kind.value, span.start_s, span.end_s, span.label, *_NOTHING
    for span in edit.added_spans:
        yield span.kind.value, *_NOTHING, span.start_s, span.end_s, span.label


def _summary(times_s: list[float], spans: Sequence[Span]) -> tuple[object, ...]:
    edges_s = [*times_s, *(edge_s for span in spans for edge_s in (span.start_s, span.end_s))]
    counts = [text.count(len(items), noun) for items, noun in ((times_s, "beat"), (spans, "span")) if items]
    return (min(edges_s), max(edges_s), " and ".join(counts)) if edges_s else _NOTHING
