"""The analyses under way in a window, and their latest outcomes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from hrvstudio.analysis.outcome import Outcome, Task
from hrvstudio.analysis.runner import Job
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Segment, SpanKind

SegmentKey = tuple[float, float, str]


def key_of(segment: Segment) -> SegmentKey:
    return segment.start_s, segment.end_s, segment.name


class Results(QObject):
    """Keeps one outcome for each segment and analysis: that of the latest run, whichever finishes last."""

    arrived = Signal(list)
    changed = Signal()
    progressed = Signal()
    finished = Signal(bool)
    """No job is left; true unless they were cancelled."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._outcomes: dict[tuple[SegmentKey, str], tuple[int, Outcome]] = {}
        self._jobs: dict[int, Job] = {}
        self._winding_down: list[Job] = []
        self._runs = 0
        self._timer = QTimer(self, interval=30)
        self._timer.timeout.connect(self._collect)
        workspace.edited.connect(self._follow_names)

    @property
    def outcomes(self) -> list[Outcome]:
        """By segment in order of time, then by analysis in the order of listing."""
        order = list(self._workspace.catalog.plugins)
        kept = (outcome for _, outcome in self._outcomes.values())
        return sorted(kept, key=lambda outcome: (key_of(outcome.segment), order.index(outcome.plugin.name)))

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    @property
    def fraction(self) -> float:
        total = sum(len(job.tasks) for job in self._jobs.values())
        return sum(job.fraction * len(job.tasks) for job in self._jobs.values()) / total if total else 1.0

    def is_stale(self, outcome: Outcome) -> bool:
        return self._workspace.review.differs_from(outcome.segment.with_lead_in(outcome.result.lead_in_s))

    def run(self, tasks: Sequence[Task]) -> None:
        """Start the tasks, but for those whose outcome is here and up to date: these arrive again at once."""
        known = {task: outcome for task in tasks if (outcome := self._up_to_date(task))}
        self._runs += 1
        self._keep(self._runs, list(known.values()))
        self._jobs[self._runs] = Job([task for task in tasks if task not in known])
        self._timer.start()
        self.progressed.emit()

    def run_stale(self) -> None:
        snapshot = self._workspace.snapshot
        stale = [outcome for outcome in self.outcomes if self.is_stale(outcome)]
        if stale:
            self.run([Task(old.plugin, replace(old.segment, snapshot=snapshot), old.parameters) for old in stale])

    def cancel(self) -> None:
        """The window is free at once; the threads end at their next report of progress."""
        jobs, self._jobs = self._jobs, {}
        self._timer.stop()
        self._winding_down = [job for job in (*self._winding_down, *jobs.values()) if job.running]
        for run, job in jobs.items():
            job.cancel()
            self._keep(run, job.take())
        if jobs:
            self.progressed.emit()
            self.finished.emit(False)

    def stop(self) -> None:
        self.cancel()
        for job in self._winding_down:
            job.wait(1.0)

    def forget(self, segment: SegmentKey | None = None) -> None:
        """Drop the outcomes of one segment, or all."""
        self._outcomes = {key: kept for key, kept in self._outcomes.items() if segment not in (None, key[0])}
        self.changed.emit()

    def _up_to_date(self, task: Task) -> Outcome | None:
        _, outcome = self._outcomes.get((key_of(task.segment), task.plugin.name), (0, None))
        usable = outcome and outcome.parameters == task.parameters and not outcome.error and not self.is_stale(outcome)
        return outcome if usable else None

    def _collect(self) -> None:
        for run, job in list(self._jobs.items()):
            if not job.running:
                del self._jobs[run]
            self._keep(run, job.take())
        self.progressed.emit()
        if not self._jobs:
            self._timer.stop()
            self.finished.emit(True)

    def _keep(self, run: int, outcomes: list[Outcome]) -> None:
        kept = []
        for outcome in outcomes:
            key = (key_of(outcome.segment), outcome.plugin.name)
            if run >= self._outcomes.get(key, (0,))[0]:
                self._outcomes[key] = (run, outcome)
                kept.append(outcome)
        if kept:
            self.arrived.emit(kept)
            self.changed.emit()

    def _follow_names(self) -> None:
        """Results take the name of a segment that is made from their selection, or renamed."""
        edit = self._workspace.review.history[-1].edit
        former = {"selection", *(span.label for span in edit.removed_spans if span.kind is SpanKind.SEGMENT)}
        names = {(span.start_s, span.end_s): span.label for span in edit.added_spans if span.kind is SpanKind.SEGMENT}
        for (start_s, end_s, name), plugin in list(self._outcomes):
            if name in former and (start_s, end_s) in names:
                run, outcome = self._outcomes.pop(((start_s, end_s, name), plugin))
                segment = replace(outcome.segment, name=names[start_s, end_s])
                self._outcomes[key_of(segment), plugin] = (run, replace(outcome, segment=segment))
        self.changed.emit()
