"""Which findings there are, which is current, and which have been decided."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from hrvstudio import text
from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui.background import Background
from hrvstudio.gui.workspace import Workspace
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import Edit, Snapshot, Span
from hrvstudio.review import Action, edits

# A decision still holds for a beat that was nudged this far.
_SAME_FINDING_S = 0.05


@dataclass(frozen=True)
class Source:
    name: str
    """Under this name the review keeps how far the reviewer got."""
    title: str
    find: Callable[[Snapshot, Progress], Sequence[Finding]]
    """Runs in the background, and again after edits."""
    empty: str = "Nothing to review."


class Queue(QObject):
    """A decision that makes an edit lives in that edit, so undo takes it back. Others are kept in the review."""

    sources_changed = Signal()
    listed = Signal()
    moved = Signal()
    """The current finding, or what is decided, has changed."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.sources: dict[str, Source] = {}
        self.source: Source | None = None
        self.findings: list[Finding] = []
        self.decided: set[Finding] = set()
        self.position: int | None = None
        self.active = False
        """Whether it is on show. Only then does it search, and take keys."""
        self.problem = ""
        self._found_in: Snapshot | None = None
        self._search: Background[Sequence[Finding]] | None = None
        self._step_when_listed = False
        self._timer = QTimer(self, interval=700, singleShot=True)
        self._timer.timeout.connect(self._look)
        workspace.edited.connect(self._after_edit)

    @property
    def searching(self) -> bool:
        return self._search is not None

    @property
    def current(self) -> Finding | None:
        return None if self.position is None or not self.active else self.findings[self.position]

    @property
    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding not in self.decided]

    def add_source(self, source: Source) -> None:
        """One of the same name is replaced."""
        self.sources[source.name] = source
        self.sources_changed.emit()
        if self.source is None or self.source.name == source.name:
            self.choose(source.name)

    def choose(self, name: str) -> None:
        self.source, self._found_in = self.sources[name], None
        self._take([])
        self.sources_changed.emit()
        self._look()

    def set_active(self, active: bool) -> None:
        self.active = active
        self._look()
        self.moved.emit()

    def go_to(self, position: int) -> None:
        self.position = position
        finding, workspace = self.findings[position], self._workspace
        beats = workspace.snapshot.beats
        if finding.end_s is not None:
            workspace.select_range(finding.time_s, finding.end_s)
            workspace.show_range(finding.time_s, finding.end_s)
        else:
            # Near enough to tell the intervals apart, unless the reviewer has chosen nearer.
            if workspace.view_s[1] - workspace.view_s[0] > 300:
                workspace.set_view(finding.time_s - 45, finding.time_s + 45)
            workspace.select_beats(beats.times_s[beats.between(finding.time_s, finding.time_s)])
            workspace.move_cursor(finding.time_s)
        self.moved.emit()

    def step(self, direction: int) -> None:
        """Forward to the next open finding, going round; back to the previous, decided or not."""
        if self.searching and not self.findings:
            # The next key is meant for the finding, and must not fall on what was selected before.
            self._workspace.select_nothing()
            self._step_when_listed = True
            return
        count, start = len(self.findings), -1 if self.position is None else self.position
        if direction < 0 and start > 0:
            self.go_to(start - 1)
        elif direction > 0:
            ahead = ((start + offset) % count for offset in range(1, count + 1))
            if (position := next((each for each in ahead if self.findings[each] not in self.decided), None)) is None:
                self._workspace.said.emit("Nothing is left in this queue")
            else:
                self.go_to(position)

    def decide(self, accept: bool) -> None:
        if (finding := self.current) is not None and self._settle([finding], accept):
            self.step(1)

    def accept_all(self) -> None:
        self._settle(self.open_findings, True)

    def forget_decisions(self) -> None:
        if self.source is not None and self._remember([]):
            self.choose(self.source.name)

    def _settle(self, findings: Sequence[Finding], accept: bool) -> bool:
        parts = [edit for finding in findings if (edit := finding.accept if accept else finding.reject)]
        spans = [self._adjusted(finding, finding.span) for finding in findings if accept and finding.span]

        def build(snapshot: Snapshot) -> Edit:
            whole = [*parts, edits.add_spans(snapshot, spans)] if spans else parts
            description = f"Accept {text.count(len(parts) + len(spans), 'proposal')}"
            return whole[0] if len(whole) == 1 else Edit.from_edits(description, whole)

        if parts or spans:
            # Marked first, so that the edit is not taken for the reviewer's own relabelling.
            before, self.decided = self.decided, self.decided | set(findings)
            if self._workspace.edit(build) is None:
                self.decided = before
                return False
        # What the next search would find open again must be remembered: so must a span that was cut down.
        marks = [
            _mark(finding)
            for finding in findings
            if not (finding.proposes if accept else finding.reject) or (finding.span and finding.span not in spans)
        ]
        if marks and not self._remember([*self._remembered(), *marks]):
            return False
        self.decided |= set(findings)
        self.moved.emit()
        return True

    def _adjusted(self, finding: Finding, span: Span) -> Span:
        """The current finding's span takes the ends of the selected range, if the reviewer has moved them."""
        chosen = self._workspace.selection.range_s
        if finding is not self.current or chosen is None or chosen[0] >= span.end_s or chosen[1] <= span.start_s:
            return span
        start_s, end_s = (
            old if abs(new - old) < 0.001 else new for old, new in zip((span.start_s, span.end_s), chosen, strict=True)
        )
        return replace(span, start_s=start_s, end_s=end_s)

    def _remembered(self) -> list[float]:
        return list(self._workspace.review.setting(f"queue/{self.source.name}", [])) if self.source else []

    def _remember(self, times_s: Sequence[float]) -> bool:
        assert self.source is not None
        return self._workspace.save_setting(f"queue/{self.source.name}", sorted({round(each, 3) for each in times_s}))

    def _after_edit(self) -> None:
        """Labelling or deleting the current beat decides it."""
        self._timer.start()
        step, finding = self._workspace.review.history[-1], self.current
        if finding is not None and finding not in self.decided and step.action is Action.EDIT:
            removed, added = step.edit.removed_beats.times_s.tolist(), step.edit.added_beats.times_s.tolist()
            if removed == [finding.time_s] and added in ([], removed):
                self.decided.add(finding)
                if added:
                    self._remember([*self._remembered(), _mark(finding)])
                self.step(1)
                self.moved.emit()

    def _look(self) -> None:
        snapshot, source = self._workspace.snapshot, self.source
        if not self.active or source is None or snapshot is self._found_in:
            return
        if self._search is not None:
            self._search.cancel()

        def found(findings: Sequence[Finding], problem: str = "") -> None:
            self._search, self.problem = None, problem
            if snapshot is self._workspace.snapshot:
                self._take(findings)

        def failed(error: HrvStudioError) -> None:
            found([], str(error))

        self._found_in = snapshot
        self._search = Background(self, lambda progress: source.find(snapshot, progress), found, failed)
        self.moved.emit()

    def _take(self, findings: Sequence[Finding]) -> None:
        """A new list, in which the reviewer stays at the finding they were at."""
        was_s = np.nan if self.position is None else _mark(self.findings[self.position])
        self.findings = sorted(findings, key=lambda finding: (-finding.score, finding.time_s))
        times_s, remembered = np.array([_mark(finding) for finding in self.findings]), np.array(self._remembered())
        near = np.searchsorted(remembered, times_s + _SAME_FINDING_S) > np.searchsorted(
            remembered, times_s - _SAME_FINDING_S
        )
        self.decided = {self.findings[position] for position in np.flatnonzero(near)}
        self.decided |= {finding for finding in self.findings if finding.settled}
        same = np.flatnonzero(np.abs(times_s - was_s) < _SAME_FINDING_S)
        self.position = int(same[0]) if len(same) else None
        self.listed.emit()
        self.moved.emit()
        if self._step_when_listed and not self.searching:
            self._step_when_listed = False
            self.step(1)


def _mark(finding: Finding) -> float:
    """What a finding is remembered by: a beat's time, or -1 less a stretch's start, so that the two never meet."""
    return finding.time_s if finding.end_s is None else -1 - finding.time_s
