"""The templates of the open recording, kept up with its edits while they are on screen."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QObject, Signal

from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui.background import Background
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import ChannelKind, Edit, Snapshot

if TYPE_CHECKING:
    from hrvstudio.review.grouping import Grouping, Template


class Templates(QObject):
    changed = Signal()
    progressed = Signal(float)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace = workspace
        self.channels = [channel for channel in workspace.recording.channels if channel.kind is ChannelKind.ECG]
        self.listed: list[Template] = []
        self.selected_counts: list[int] = []
        """How many beats of each template are selected."""
        self.problem = ""
        self.busy = False
        self._active = False
        self._grouping: Grouping | None = None
        self._snapshot: Snapshot | None = None
        workspace.selection_changed.connect(self._catch_up)

    def set_active(self, active: bool) -> None:
        self._active = active
        self._catch_up()

    @property
    def ready(self) -> bool:
        return self._active and not self.busy and self._snapshot is self.workspace.snapshot

    @property
    def can_split(self) -> bool:
        touched = self._touched()
        return len(touched) == 1 and len(touched[0].beats) > 1

    @property
    def can_merge(self) -> bool:
        touched = self._touched()
        return len(touched) > 1 and sum(len(each.beats) for each in touched) == sum(self.selected_counts)

    def choose(self, position: int, adding: bool) -> None:
        """Select a template's beats. When adding, one that is selected already is let go."""
        workspace, times_s = self.workspace, self.listed[position].beats.times_s
        if not self.ready:
            times_s = times_s[np.isin(times_s, workspace.snapshot.beats.times_s)]
        chosen_s = workspace.selection.beat_times_s if adding else np.empty(0)
        if adding and self.selected_counts[position] == len(times_s):
            workspace.select_beats(np.setdiff1d(chosen_s, times_s))
        elif len(times_s):
            workspace.select_beats(np.concatenate((chosen_s, times_s)))
            workspace.move_cursor(float(times_s[0]))

    def split(self) -> None:
        """By shape if the whole template is selected; else the selected beats leave it."""
        from hrvstudio.review.grouping import split

        (template,), grouping, snapshot = self._touched(), self._grouping, self._snapshot
        assert grouping is not None
        leaving = np.isin(template.beats.times_s, self.workspace.selection.beat_times_s)

        def apply(edit: Edit) -> None:
            self.busy = False
            if snapshot is self.workspace.snapshot:
                self.workspace.edit(lambda _: edit)
            else:
                refuse(HrvStudioError("the template was not split, because another edit came first; split it again"))

        def refuse(error: HrvStudioError) -> None:
            self.busy = False
            self.workspace.failed.emit(str(error))
            self._catch_up()

        self.busy = True
        Background(
            self,
            lambda _: grouping.split_by_shape(template) if leaving.all() else split(template, leaving),
            apply,
            refuse,
        )
        self.changed.emit()

    def merge(self) -> None:
        from hrvstudio.review.grouping import merge

        self.workspace.edit(lambda _: merge(self._touched()))

    def _touched(self) -> list[Template]:
        if not self.ready:
            return []
        return [template for template, count in zip(self.listed, self.selected_counts, strict=True) if count]

    def _catch_up(self) -> None:
        if self._active:
            if not self.busy and self._snapshot is not self.workspace.snapshot:
                self._start()
            chosen_s = np.append(self.workspace.selection.beat_times_s, np.inf)
            members = (template.beats.times_s for template in self.listed)
            self.selected_counts = [int((chosen_s[chosen_s.searchsorted(each)] == each).sum()) for each in members]
        self.changed.emit()

    def _start(self) -> None:
        snapshot, history = self.workspace.snapshot, self.workspace.review.history
        known, channels, times_s = self._grouping, self.channels, snapshot.beats.times_s

        def work(progress: Progress) -> tuple[Grouping | None, list[Template]]:
            # Imported here to keep numba off the way to the first window, and off its thread.
            from hrvstudio.review.grouping import Grouping, regroupings_in_force

            if not len(times_s):
                return known, []
            found = known.including(times_s, progress) if known else Grouping.from_signal(channels, times_s, progress)
            return found, found.templates(snapshot.beats, regroupings_in_force(history), progress)

        def show(grouping: Grouping | None, listed: list[Template], problem: str = "") -> None:
            self._grouping, self._snapshot, self.problem, self.busy = grouping, snapshot, problem, False
            self.listed, self.selected_counts = listed, [0] * len(listed)
            self._catch_up()

        self.busy = True
        Background(
            self, work, lambda done: show(*done), lambda error: show(known, [], str(error)), self.progressed.emit
        )
