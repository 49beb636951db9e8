"""Choosing analyses and their settings, and running them."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QProgressBar

from hrvstudio import text
from hrvstudio.analysis.outcome import Task
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.gui import settings, widgets
from hrvstudio.gui.results.form import ParameterForm
from hrvstudio.gui.results.store import Results
from hrvstudio.gui.results.window_fields import WindowFields
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import ChannelKind, Segment

_MOST_ROWS = 9


class AnalysesPanel(QFrame):
    def __init__(self, workspace: Workspace, results: Results) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace, self._results = workspace, results
        self._plugins = list(workspace.catalog.plugins.values())
        self._forms: dict[str, ParameterForm] = {}

        self.list = QListWidget()
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._is_of_beats = not any(channel.kind is ChannelKind.ELECTROGRAM for channel in workspace.recording.channels)
        ticked = settings.get("analyses", ["hrv"]) if self._is_of_beats else ["recurrence"]
        for plugin in self._plugins:
            item = QListWidgetItem(plugin.title, self.list)
            item.setToolTip(widgets.tooltip(f"{plugin.summary}\n\n{plugin.citation}".strip()))
            item.setCheckState(Qt.CheckState.Checked if plugin.name in ticked else Qt.CheckState.Unchecked)
        self.list.setFixedHeight(self.list.sizeHintForRow(0) * min(len(self._plugins), _MOST_ROWS) + 4)

        self._form_title = widgets.ElidedLabel(role="heading")
        self._form_box = widgets.column()
        settings_box = widgets.column(self._form_title, self._form_box, None, margin=8)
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
        top = widgets.column(self.list, margin=4)
        self.setLayout(widgets.column(top, widgets.scrolling(widgets.panel(settings_box)), footer, spacing=0))

        self.list.currentRowChanged.connect(self._show_form)
        self.list.itemChanged.connect(self._ticked)
        workspace.selection_changed.connect(self._show_target)
        workspace.clock_changed.connect(self._show_target)
        results.progressed.connect(self._show_progress)
        self.list.setCurrentRow(next((row for row, plugin in enumerate(self._plugins) if plugin.name in ticked), 0))
        self._show_target()
        self._show_progress()

    @property
    def ticked(self) -> list[str]:
        rows = enumerate(self._plugins)
        return [plugin.name for row, plugin in rows if self.list.item(row).checkState() == Qt.CheckState.Checked]

    def form(self, name: str) -> ParameterForm:
        if name not in self._forms:
            self._forms[name] = ParameterForm(self._workspace.catalog.plugins[name], self._workspace.recording.channels)
            self._form_box.addWidget(self._forms[name])
            self._forms[name].hide()
        return self._forms[name]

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

    def _ticked(self, item: QListWidgetItem) -> None:
        self.list.setCurrentItem(item)
        if self._is_of_beats:
            settings.put("analyses", self.ticked)

    def _show_form(self, row: int) -> None:
        if row >= 0:
            shown = self.form(self._plugins[row].name)
            self._form_title.setText("Settings" if shown.fields else "No settings")
            for form in self._forms.values():
                form.setVisible(form is shown)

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
