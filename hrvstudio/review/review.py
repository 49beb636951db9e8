"""An open recording and its edits."""

from __future__ import annotations

import datetime
import getpass
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hrvstudio.errors import ReviewError
from hrvstudio.model import Beats, Edit, Recording, Segment, Snapshot, SpanKind, Spans
from hrvstudio.review import store
from hrvstudio.review.steps import Action, Step, replay
from hrvstudio.review.watching import Watch


class Review:
    """Every change is saved before it takes effect. With no `path` the review lives in memory alone."""

    def __init__(
        self,
        recording: Recording,
        path: Path | None = None,
        contents: store.Contents | None = None,
        notices: Sequence[str] = (),
    ) -> None:
        self.recording = recording
        self.path = path
        self.notices = tuple(notices)
        """What the user should know about which edits apply."""
        self.author = _login_name()
        self.save_count = 0
        self._contents = contents or store.Contents(store.Source({}, {}, recording.beats, recording.spans))
        self._watch = Watch(recording.files)
        self._done: list[Edit] = []
        self._undone: list[Edit] = []
        for step in self.history:
            self._track(step)
        self.snapshot = Snapshot(recording, *replay(recording.beats, recording.spans, self.history), len(self.history))

    @property
    def is_kept_apart(self) -> bool:
        """Whether the review is in the user's own folder, because the recording's is read-only."""
        return self.path is not None and self.path.parent != self.recording.files[0].absolute().parent

    @property
    def beats(self) -> Beats:
        return self.snapshot.beats

    @property
    def spans(self) -> Spans:
        return self.snapshot.spans

    @property
    def history(self) -> Sequence[Step]:
        return self._contents.steps

    @property
    def edit_count(self) -> int:
        """The edits in force: those made and not undone."""
        return len(self._done)

    @property
    def next_undo(self) -> Edit | None:
        return self._done[-1] if self._done else None

    @property
    def next_redo(self) -> Edit | None:
        return self._undone[-1] if self._undone else None

    def apply(self, edit: Edit, author: str | None = None) -> None:
        """`author` names the program that made the edit, where the reviewer did not."""
        if not edit.is_empty:
            self._commit(Action.EDIT, edit, author)

    def undo(self) -> None:
        if self._done:
            self._commit(Action.UNDO, self._done[-1].inverse())

    def redo(self) -> None:
        if self._undone:
            self._commit(Action.REDO, self._undone[-1])

    def in_memory(self, *warnings: str) -> Review:
        """A copy whose further edits are not saved, with more warnings on its recording."""
        recording = replace(self.recording, warnings=(*self.recording.warnings, *warnings))
        return Review(recording, None, self._contents, self.notices)

    def setting(self, name: str, default: Any = None) -> Any:
        """Something remembered with the review that is no edit, such as how far the reviewer got."""
        return self._contents.settings.get(name, default)

    def save_setting(self, name: str, value: Any) -> None:
        """Remember a value that JSON can hold."""
        self._save([], {name: value})

    def segment(self, start_s: float, end_s: float, name: str = "selection") -> Segment:
        return Segment(name, start_s, end_s, self.snapshot)

    def named_segments(self, name: str | None = None) -> list[Segment]:
        """The segments that the reviewer made, or those of them with this name."""
        return [
            self.segment(span.start_s, span.end_s, span.label)
            for span in self.spans.of_kind(SpanKind.SEGMENT)
            if name in (None, span.label)
        ]

    def differs_from(self, segment: Segment) -> bool:
        """Whether an analysis would now be given anything other than what this earlier segment holds."""
        then = segment.snapshot
        if then is self.snapshot:
            return False
        (beats_then, spans_then), (beats_now, spans_now) = (
            _seen_by_analyses(snapshot, segment.start_s, segment.end_s) for snapshot in (then, self.snapshot)
        )
        return spans_then != spans_now or not all(map(np.array_equal, beats_then, beats_now))

    def _commit(self, action: Action, edit: Edit, author: str | None = None) -> None:
        try:
            beats = self.beats.replace(edit.removed_beats, edit.added_beats)
            spans = self.spans
            if edit.removed_spans or edit.added_spans:
                spans = spans.replace(edit.removed_spans, edit.added_spans)
        except ValueError as error:
            raise ReviewError(f"{edit.description}: not done, because {error}") from None
        step = Step(action, edit, author or self.author, datetime.datetime.now().astimezone())
        self._save([step], {})
        self._track(step)
        self.snapshot = Snapshot(self.recording, beats, spans, len(self.history))

    def _save(self, steps: Sequence[Step], settings: Mapping[str, Any]) -> None:
        saved = self._contents
        if self.path is not None:
            # Saved here, it would not be found when the moved or changed recording is next opened.
            if change := self._watch.change():
                raise ReviewError(f"this change was not made (earlier ones are kept), because {change}")
            store.save(self.path, saved, steps, settings)
        self._contents = store.Contents(saved.source, [*saved.steps, *steps], {**saved.settings, **settings})
        self.save_count += 1

    def _track(self, step: Step) -> None:
        if step.action is Action.EDIT:
            self._done.append(step.edit)
            self._undone.clear()
        elif step.action is Action.UNDO:
            self._undone.append(self._done.pop())
        else:
            self._done.append(self._undone.pop())


def _seen_by_analyses(snapshot: Snapshot, start_s: float, end_s: float) -> tuple[tuple[Any, Any], list[object]]:
    inside = snapshot.beats.between(start_s, end_s)
    # The beat before the segment begins its first interval.
    joined = slice(max(inside.start - 1, 0), inside.stop)
    times = snapshot.beats.times_s[joined]
    first_s = min([start_s, *times[:1].tolist()])
    spans = snapshot.spans.of_kind(SpanKind.RHYTHM, SpanKind.EXCLUDED).overlapping(first_s, end_s)
    clipped: list[object] = [(s.kind, max(s.start_s, first_s), min(s.end_s, end_s), s.label) for s in spans]
    return (times, snapshot.beats.labels[joined].view(np.uint32)), clipped


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # an account with no name, as in some containers
        return "unknown"
