"""Choosing analyses and their settings, and running them."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QProgressBar

from hrvstudio import text
from hrvstudio.analysis.outcome import Task
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.gui import settings, widgets
from hrvstudio.gui.results.chooser import AnalysisChooser
from hrvstudio.gui.results.form import ParameterForm
from hrvstudio.gui.results.store import Results
from hrvstudio.gui.results.window_fields import WindowFields
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import ChannelKind, Segment


class AnalysesPanel(QFrame):
    def __init__(self, workspace: Workspace, results: Results) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace, self._results = workspace, results
        channels = workspace.recording.channels
        is_of_beats = not any(channel.kind is ChannelKind.ELECTROGRAM for channel in channels)
        ticked = settings.get("analyses", ["hrv"]) if is_of_beats else ["recurrence"]
        self._chooser = AnalysisChooser(workspace.catalog.plugins, ticked, channels)
        self.list, self.form = self._chooser.list, self._chooser.form
        self._target = widgets.ElidedLabel()
        self._target_times = widgets.ElidedLabel(role="muted")
        self.run_button = widgets.button("Run", self.run, "primary")
        self.cancel_button = widgets.button("Cancel", results.cancel)
        self.progress_bar = QProgressBar(maximum=1000, textVisible=False)
        buttons = widgets.row(self.run_button, self.cancel_button)
        self.windows = WindowFields()
        footer = widgets.column(
            self.windows, self._target, self._target_times, self.progress_bar, buttons, margin=8, spacing=3
        )
        self.setLayout(widgets.column(self._chooser, footer, spacing=0))

        if is_of_beats:
            self._chooser.ticks_changed.connect(self._remember_ticks)
        workspace.selection_changed.connect(self._show_target)
        workspace.clock_changed.connect(self._show_target)
        results.progressed.connect(self._show_progress)
        self._show_target()
        self._show_progress()

    @property
    def ticked(self) -> list[str]:
        return self._chooser.ticked

    def run(self) -> None:
        try:
            if not self.ticked:
                raise UsageError("tick at least one analysis to run")
            segments = self.windows.cut(self._workspace.segments_to_analyse())
        except HrvStudioError as error:
            self._workspace.failed.emit(str(error))
        else:
            self.start([self.form(name) for name in self.ticked], segments)

    def start(self, forms: Sequence[ParameterForm], segments: Sequence[Segment]) -> None:
        try:
            chosen = [(form.plugin, form.values()) for form in forms]
        except UsageError as error:
            self._workspace.failed.emit(str(error))
        else:
            self._results.run([Task(plugin, segment, values) for segment in segments for plugin, values in chosen])

    def _remember_ticks(self) -> None:
        settings.put("analyses", self.ticked)

    def _show_target(self) -> None:
        segments = self._workspace.segments_to_analyse()
        first, length = segments[0], text.duration(sum(segment.duration_s for segment in segments))
        if len(segments) > 1:
            name, times = f"{len(segments)} segments", f"{length} in all"
        else:
            unnamed = "the selection" if self._workspace.selection.range_s else "the whole recording"
            name = f"“{first.name}”" if self._workspace.selection.spans else unnamed
            times = f"{length} from {self._workspace.time_text(first.start_s)}"
        self._target.setText(f"On {name}")
        self._target_times.setText(times)

    def _show_progress(self) -> None:
        busy = self._results.busy
        self.progress_bar.setValue(round(1000 * self._results.fraction) if busy else 0)
        self.cancel_button.setEnabled(busy)
