"""The analyses under way in a window, and their latest outcomes."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.outcome import Outcome, Task
from hrvstudio.analysis.result import Result
from hrvstudio.analysis.runner import Job
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Segment, Snapshot, SpanKind

# The results panel opens as a run starts, and is painted far sooner before the workers compete for the interpreter.
_PAINTING_S = 0.06
# One core is left to the window, which stalls if it must share one while it draws the first results.
_THREADS = max((os.cpu_count() or 1) - 1, 1)


class SegmentKey(NamedTuple):
    start_s: float
    end_s: float
    name: str
    window_s: float = 0.0
    """0 for a segment analysed in one piece."""


def key_of(segment: Segment) -> SegmentKey:
    whole = segment.window_of or segment
    return SegmentKey(
        whole.start_s, whole.end_s, whole.name, round(segment.duration_s, 6) if segment.window_of else 0.0
    )


@dataclass(eq=False)
class Entry:
    """One analysis of one segment: an outcome, or one for each window."""

    key: SegmentKey
    plugin: Plugin
    run: int = 0
    """The latest run that asked for it. What comes from an earlier one is too late."""
    tasks: dict[float, Task] = field(default_factory=dict)
    by_start: dict[float, Outcome] = field(default_factory=dict)

    @property
    def complete(self) -> bool:
        return len(self.by_start) == len(self.tasks)

    @property
    def outcomes(self) -> list[Outcome]:
        return [self.by_start[start_s] for start_s in sorted(self.by_start)]

    def keep(self, outcome: Outcome) -> None:
        start_s = outcome.segment.start_s
        self.by_start[start_s] = replace(outcome, segment=self.tasks[start_s].segment)

    def tasks_on(self, snapshot: Snapshot) -> list[Task]:
        """The tasks under the entry's present name, on a snapshot."""
        whole = Segment(self.key.name, self.key.start_s, self.key.end_s, snapshot)
        parent = whole if self.key.window_s else None
        return [
            replace(task, segment=Segment(whole.name, start_s, task.segment.end_s, snapshot, parent))
            for start_s, task in self.tasks.items()
        ]

    def rename(self, name: str) -> None:
        self.key = self.key._replace(name=name)
        snapshot = next(iter(self.tasks.values())).segment.snapshot
        self.tasks = dict(zip(self.tasks, self.tasks_on(snapshot), strict=True))
        for outcome in self.outcomes:
            self.keep(outcome)


class Results(QObject):
    started = Signal(list)
    """With the keys of the segments and the names of the analyses that were asked for, as pairs."""
    changed = Signal()
    progressed = Signal()
    finished = Signal(bool)
    """No job is left; true unless they were cancelled."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._entries: dict[tuple[SegmentKey, str], Entry] = {}
        self._jobs: dict[int, tuple[Job, dict[tuple[SegmentKey, str], Entry]]] = {}
        self._winding_down: list[Job] = []
        self._runs = 0
        self._timer = QTimer(self, interval=40)
        self._timer.timeout.connect(self._collect)
        workspace.edited.connect(self._follow_names)

    @property
    def entries(self) -> list[Entry]:
        """Those that have or await an outcome: by segment in order of time, then by analysis as listed."""
        order = list(self._workspace.plugins)
        filled = (entry for entry in self._entries.values() if entry.by_start or self.is_running(entry))
        return sorted(filled, key=lambda entry: (entry.key, order.index(entry.plugin.name)))

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for entry in self.entries for outcome in entry.outcomes]

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    @property
    def fraction(self) -> float:
        jobs = [job for job, _ in self._jobs.values()]
        total = sum(len(job.tasks) for job in jobs)
        return sum(job.fraction * len(job.tasks) for job in jobs) / total if total else 1.0

    def is_running(self, entry: Entry) -> bool:
        return entry.run in self._jobs

    def is_stale(self, entry: Entry) -> bool:
        """Whether an edit has changed what it read, or a run was cancelled before its last window."""
        if not entry.complete:
            return not self.is_running(entry)
        outcomes = entry.outcomes
        whole = outcomes[0].segment.window_of or outcomes[0].segment
        return self._differs(whole, [outcome.result for outcome in outcomes])

    def run(self, tasks: Sequence[Task]) -> None:
        """Start the tasks, but for those whose outcome is here and up to date."""
        self._runs += 1
        groups: dict[tuple[SegmentKey, str], list[Task]] = {}
        for task in tasks:
            groups.setdefault((key_of(task.segment), task.plugin.name), []).append(task)
        to_do, entries = [], {}
        for name, group in groups.items():
            entry = entries[name] = self._entries.setdefault(name, Entry(name[0], group[0].plugin))
            kept = [outcome for task in group if (outcome := self._up_to_date(entry, task))]
            entry.run, entry.tasks, entry.by_start = self._runs, {task.segment.start_s: task for task in group}, {}
            for outcome in kept:
                entry.keep(outcome)
            to_do += [task for task in group if task.segment.start_s not in entry.by_start]
        self._jobs[self._runs] = (Job(to_do, _THREADS, _PAINTING_S), entries)
        self._timer.start()
        self.started.emit(list(groups))
        self.changed.emit()
        self.progressed.emit()

    def run_stale(self) -> None:
        stale = [entry for entry in self.entries if self.is_stale(entry)]
        if stale:
            self.run([task for entry in stale for task in entry.tasks_on(self._workspace.snapshot)])

    def cancel(self) -> None:
        """The window is free at once; the threads end at their next report of progress."""
        jobs = [job for job, _ in self._jobs.values()]
        self._winding_down = [job for job in (*self._winding_down, *jobs) if job.running]
        for job in jobs:
            job.cancel()
        if jobs:
            self._collect()

    def stop(self) -> None:
        self.cancel()
        for job in self._winding_down:
            job.wait(1.0)

    def forget(self, keys: Sequence[SegmentKey] | None = None) -> None:
        """Drop the outcomes of some segments, or all."""
        self._entries = {name: entry for name, entry in self._entries.items() if keys and entry.key not in keys}
        self.changed.emit()

    def _differs(self, segment: Segment, results: Sequence[Result]) -> bool:
        read = segment.with_lead_in(max(result.lead_in_s for result in results))
        end_s = segment.end_s + max(result.lead_out_s for result in results)
        return self._workspace.review.differs_from(replace(read, end_s=end_s))

    def _up_to_date(self, entry: Entry, task: Task) -> Outcome | None:
        old = entry.by_start.get(task.segment.start_s)
        if not old or old.error or old.parameters != task.parameters or self._differs(old.segment, [old.result]):
            return None
        return old

    def _collect(self) -> None:
        cancelled = changed = False
        for run, (job, entries) in list(self._jobs.items()):
            if job.cancelled or not job.running:
                del self._jobs[run]
                cancelled, changed = job.cancelled, True
            for outcome in job.take():
                entry = entries[key_of(outcome.segment), outcome.plugin.name]
                if entry.run == run:
                    entry.keep(outcome)
                    changed |= entry.complete
        if changed:
            self.changed.emit()
        self.progressed.emit()
        if not self._jobs:
            self._timer.stop()
            self.finished.emit(not cancelled)

    def _follow_names(self) -> None:
        """Results take the name of a segment that is made from their selection, or renamed."""
        if not self._entries:
            return
        edit = self._workspace.review.history[-1].edit
        former = {"selection", *(span.label for span in edit.removed_spans if span.kind is SpanKind.SEGMENT)}
        names = {(span.start_s, span.end_s): span.label for span in edit.added_spans if span.kind is SpanKind.SEGMENT}
        for entry in self._entries.values():
            if entry.key.name in former and (name := names.get(entry.key[:2])):
                entry.rename(name)
        self._entries = {(entry.key, entry.plugin.name): entry for entry in self._entries.values()}
        self.changed.emit()
