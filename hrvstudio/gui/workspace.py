"""What the views of one recording share: its review, the range in view, the cursor and the selection."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal

from hrvstudio import text
from hrvstudio.analysis.discovery import Catalog
from hrvstudio.errors import ReviewError
from hrvstudio.gui import settings
from hrvstudio.model import BoolArray, Edit, FloatArray, Segment, Snapshot, Span, SpanKind
from hrvstudio.review import Review

_LEAST_VIEW_S = 2.0


@dataclass(frozen=True, eq=False)
class Selection:
    """A range of time, some beats or some spans; never two of these, so a key has one meaning."""

    range_s: tuple[float, float] | None = None
    beat_times_s: FloatArray = field(default_factory=lambda: np.empty(0))
    spans: tuple[Span, ...] = ()

    @property
    def ranges_s(self) -> list[tuple[float, float]]:
        return [self.range_s] if self.range_s else [(span.start_s, span.end_s) for span in self.spans]

    @property
    def beat_s(self) -> float | None:
        """The beat's time, if just one is selected."""
        return float(self.beat_times_s[0]) if len(self.beat_times_s) == 1 else None


class BeatIntervals:
    """For each beat of a snapshot, the interval that it ends."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.times_s = snapshot.beats.times_s
        self._previous_s = np.concatenate((self.times_s[:1], self.times_s[:-1]))
        self.values_ms: FloatArray = (self.times_s - self._previous_s) * 1000
        """NaN for the first beat and after a gap."""
        self.values_ms[:1] = np.nan
        self.values_ms[snapshot.spans.of_kind(SpanKind.GAP).touches(self._previous_s, self.times_s)] = np.nan

    @cached_property
    def excluded(self) -> BoolArray:
        return self.snapshot.spans.of_kind(SpanKind.EXCLUDED).touches(self._previous_s, self.times_s)


class Workspace(QObject):
    edited = Signal()
    view_changed = Signal()
    cursor_moved = Signal()
    selection_changed = Signal()
    clock_changed = Signal()
    said = Signal(str)
    """A passing remark, for the status bar."""
    failed = Signal(str)

    def __init__(self, review: Review, catalog: Catalog, parent: QObject) -> None:
        super().__init__(parent)
        self.review = review
        self.catalog = catalog
        self.plugins = dict(catalog.plugins)
        """The catalog's analyses, then the models that were applied to this recording."""
        self.recording = review.recording
        self.duration_s = max(self.recording.duration_s, 1e-3)
        self.view_s = (0.0, self.duration_s)
        self.cursor_s = 0.0
        self.selection = Selection()
        self._clock = settings.get("clock_time", True)
        self._intervals = BeatIntervals(review.snapshot)

    @property
    def snapshot(self) -> Snapshot:
        return self.review.snapshot

    @property
    def intervals(self) -> BeatIntervals:
        if self._intervals.snapshot is not self.snapshot:
            self._intervals = BeatIntervals(self.snapshot)
        return self._intervals

    def beats_changed_since(self, revision: int) -> tuple[float, float] | None:
        """The range that holds every beat and interval changed by later edits; None if they changed spans too."""
        edits = [step.edit for step in self.review.history[revision:]]
        changed_s = [beats.times_s for edit in edits for beats in (edit.removed_beats, edit.added_beats) if len(beats)]
        times_s = self.snapshot.beats.times_s
        if not changed_s or not len(times_s) or any(edit.removed_spans or edit.added_spans for edit in edits):
            return None
        first_s, last_s = min(each[0] for each in changed_s), max(each[-1] for each in changed_s)
        following = min(int(np.searchsorted(times_s, last_s, "right")), len(times_s) - 1)
        return float(first_s), float(max(last_s, times_s[following]))

    # Time

    @property
    def start_of_day_s(self) -> float | None:
        """The clock time of 0 s, or None while times are shown as elapsed."""
        return self.recording.start_of_day_s if self._clock else None

    def use_clock(self, clock: bool) -> None:
        self._clock = clock
        settings.put("clock_time", clock)
        self.clock_changed.emit()

    def time_text(self, time_s: float, decimals: int = 0) -> str:
        start = self.start_of_day_s
        return text.elapsed(time_s, decimals) if start is None else text.clock(time_s, start, decimals)

    def range_text(self, start_s: float, end_s: float) -> str:
        return f"{self.time_text(start_s)} – {self.time_text(end_s)}"

    def clamp(self, time_s: float) -> float:
        return min(max(float(time_s), 0.0), self.duration_s)

    # View and cursor

    def set_view(self, start_s: float, end_s: float) -> None:
        length_s = min(max(end_s - start_s, _LEAST_VIEW_S), self.duration_s)
        start_s = min(max((start_s + end_s - length_s) / 2, 0.0), self.duration_s - length_s)
        self.view_s = (start_s, start_s + length_s)
        self.view_changed.emit()

    def centre_view(self, time_s: float) -> None:
        half_s = (self.view_s[1] - self.view_s[0]) / 2
        self.set_view(time_s - half_s, time_s + half_s)

    def zoom(self, factor: float, about_s: float) -> None:
        start_s, end_s = self.view_s
        factor = max(factor, _LEAST_VIEW_S / (end_s - start_s))
        self.set_view(about_s + (start_s - about_s) * factor, about_s + (end_s - about_s) * factor)

    def show_range(self, start_s: float, end_s: float) -> None:
        """Zoom to a range with some of its surroundings, and put the cursor at its start."""
        margin_s = max((end_s - start_s) * 0.15, 10.0)
        self.set_view(start_s - margin_s, end_s + margin_s)
        self.move_cursor(start_s)

    def move_cursor(self, time_s: float) -> None:
        """The strip follows the cursor, and so does the view when the cursor leaves it."""
        self.cursor_s = self.clamp(time_s)
        if not self.view_s[0] <= self.cursor_s <= self.view_s[1]:
            self.centre_view(self.cursor_s)
        self.cursor_moved.emit()

    # Selection

    def select_nothing(self) -> None:
        self._select(Selection())

    def select_range(self, from_s: float, to_s: float) -> None:
        start_s, end_s = sorted(self.clamp(round(time_s, 3)) for time_s in (from_s, to_s))
        self._select(Selection(range_s=(start_s, end_s) if start_s < end_s else None))

    def select_spans(self, spans: Iterable[Span]) -> None:
        self._select(Selection(spans=tuple(spans)))

    def select_beats(self, times_s: ArrayLike) -> None:
        self._select(Selection(beat_times_s=np.unique(np.asarray(times_s, dtype=np.float64))))

    def go_to_beat(self, time_s: float) -> None:
        self.select_beats([time_s])
        self.move_cursor(time_s)

    def segments_to_analyse(self) -> list[Segment]:
        """The selected spans or range; failing those, the whole recording."""
        if self.selection.range_s:
            return [self.review.segment(*self.selection.range_s)]
        chosen = [self.review.segment(s.start_s, s.end_s, s.title or s.kind.value) for s in self.selection.spans]
        return chosen or [self.snapshot.whole()]

    def _select(self, selection: Selection) -> None:
        self.selection = selection
        self.selection_changed.emit()

    # Editing

    def edit(self, build: Callable[[Snapshot], Edit], author: str | None = None) -> Edit | None:
        """Build an edit, save it and show it. If that cannot be done, say why and return None."""
        try:
            edit = build(self.snapshot)
            self.review.apply(edit, author)
        except ReviewError as error:
            self.failed.emit(str(error))
            return None
        if not edit.is_empty:
            self._after_edit(edit.description)
        return edit

    def save_setting(self, name: str, value: object) -> bool:
        """Remember something in the review. If that cannot be done, say why and return False."""
        try:
            self.review.save_setting(name, value)
        except ReviewError as error:
            self.failed.emit(str(error))
            return False
        return True

    def undo(self) -> None:
        if edit := self.review.next_undo:
            self._step(self.review.undo, edit.inverse(), "Undone")

    def redo(self) -> None:
        if edit := self.review.next_redo:
            self._step(self.review.redo, edit, "Redone")

    def _step(self, step: Callable[[], None], edit: Edit, verb: str) -> None:
        try:
            step()
        except ReviewError as error:
            self.failed.emit(str(error))
            return
        self._after_edit(f"{verb}: {edit.description}")
        # Go to a single beat that changed, so that nothing changes out of sight.
        if len(edit.added_beats) == 1:
            self.go_to_beat(float(edit.added_beats.times_s[0]))
        elif len(edit.removed_beats) == 1:
            self.move_cursor(float(edit.removed_beats.times_s[0]))

    def _after_edit(self, remark: str) -> None:
        chosen, beats = self.selection, self.snapshot.beats
        places = np.searchsorted(beats.times_s, chosen.beat_times_s)
        still_there = np.searchsorted(beats.times_s, chosen.beat_times_s, "right") > places
        spans = tuple(span for span in chosen.spans if span in self.snapshot.spans)
        self.selection = Selection(chosen.range_s, chosen.beat_times_s[still_there], spans)
        self.edited.emit()
        self.selection_changed.emit()
        self.said.emit(remark)
