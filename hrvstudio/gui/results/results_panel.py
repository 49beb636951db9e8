"""The results of one segment, of its windows, or of all segments compared; a tab for each analysis."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QFrame, QTabBar, QToolButton, QWidget

from hrvstudio import text
from hrvstudio.analysis import comparing
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.outcome_view import OutcomeView
from hrvstudio.gui.results.store import Entry, Results, SegmentKey
from hrvstudio.gui.workspace import Workspace

COMPARED = SegmentKey(0.0, 0.0, "")
"""Stands for all segments that were analysed in one piece."""


class ResultsPanel(QFrame):
    """Hidden while there are no results."""

    def __init__(self, workspace: Workspace, results: Results) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setMinimumHeight(200)
        self._workspace, self._results = workspace, results
        self.segment: SegmentKey | None = None
        self.entries: list[Entry] = []
        """Those of the segment shown, or of all that are compared."""
        self._analysis = ""
        self._window_start_s: float | None = None
        self._segments: list[SegmentKey] = []
        self._shown: object = None

        self.segment_box = QComboBox(minimumContentsLength=20)
        self.segment_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.segment_box.setAccessibleName("Segment whose results are shown")
        self.segment_box.view().setMinimumWidth(380)
        self.tabs = QTabBar(expanding=False, elideMode=Qt.TextElideMode.ElideNone)
        self.stale_button = widgets.button("Run again", results.run_stale, "link")
        self._stale_text = widgets.label()
        self.stale_line = _line(self._stale_text, self.stale_button, "notice")
        self.all_windows_button = widgets.button(
            "Back to all windows", lambda: self.show_segment(self.entries[0].key), "link"
        )
        self._window_text = widgets.label()
        self._window_line = _line(self._window_text, self.all_windows_button, "success")
        self.view = OutcomeView()
        self._header = widgets.row(self.segment_box, self.tabs, spacing=4)
        self._header.setStretch(1, 1)
        self._header.setContentsMargins(6, 0, 4, 0)
        header = widgets.panel(self._header, "")
        layout = widgets.column(header, self.stale_line, self._window_line, self.view, spacing=0)
        layout.setStretch(3, 1)
        self.setLayout(layout)

        self.segment_box.activated.connect(lambda position: self.show_segment(self._segments[position]))
        self.tabs.currentChanged.connect(lambda tab: self.show_analysis(self.tabs.tabData(tab)))
        results.started.connect(self._go_to_run)
        results.changed.connect(self.refresh)
        workspace.clock_changed.connect(self.refresh)
        workspace.selection_changed.connect(self._follow_selection)
        self.hide()

    def add_tool(self, action: QAction) -> None:
        button = QToolButton()
        button.setDefaultAction(action)
        self._header.addWidget(button)

    def show_segment(self, key: SegmentKey) -> None:
        self.segment, self._window_start_s = key, None
        self.refresh()

    def show_analysis(self, name: str) -> None:
        self._analysis = name
        self.refresh()

    def show_window(self, key: SegmentKey, analysis: str, start_s: float) -> None:
        self.segment, self._analysis, self._window_start_s = key, analysis, start_s
        self.refresh()

    def refresh(self) -> None:
        entries = self._results.entries
        self.setVisible(bool(entries))
        self._fill_segments(entries)
        compared = self.segment == COMPARED
        self.entries = [
            entry for entry in entries if entry.key == self.segment or (compared and not entry.key.window_s)
        ]
        if self.entries:
            self._fill_tabs()
            name = self.tabs.tabData(self.tabs.currentIndex())
            self._show([entry for entry in self.entries if entry.plugin.name == name])

    def _show(self, entries: Sequence[Entry]) -> None:
        first, workspace = entries[0], self._workspace
        stale = [entry for entry in entries if self._results.is_stale(entry)]
        self.stale_line.setVisible(bool(stale))
        if stale:
            edited, cut_short = "Out of date: edited since this analysis.", "Cancelled before the last window."
            self._stale_text.setText(edited if stale[0].complete else cut_short)
        waiting = any(self._results.is_running(entry) and not entry.complete for entry in entries)
        window = None if waiting or self._window_start_s is None else first.by_start.get(self._window_start_s)
        self._window_line.setVisible(window is not None)
        outcomes = [] if waiting else [window] if window else [each for entry in entries for each in entry.outcomes]
        shown = (outcomes, self.segment, window, workspace.start_of_day_s, theme.current())
        if shown == self._shown:
            return
        self._shown = shown
        if waiting:
            self.view.show_waiting()
        elif window is not None:
            times = workspace.range_text(window.segment.start_s, window.segment.end_s)
            self._window_text.setText(f"Window {times}: {next(iter(comparing.by_rhythm(outcomes))).lower()}.")
            self.view.show_outcome(window, workspace.start_of_day_s)
        elif self.segment == COMPARED:
            self.view.show_comparison(comparing.compare(comparing.by_name(outcomes)), "segment")
        elif first.key.window_s:
            self.view.show_comparison(comparing.compare(comparing.by_rhythm(outcomes)), "window")
        else:
            self.view.show_outcome(outcomes[0], workspace.start_of_day_s)

    def _fill_segments(self, entries: Sequence[Entry]) -> None:
        keys = list(dict.fromkeys(entry.key for entry in entries))
        in_one_piece = sum(not key.window_s for key in keys)
        self._segments = [COMPARED, *keys] if in_one_piece > 1 else keys
        if self.segment not in self._segments:
            same_range = (key for key in keys if self.segment and key[:2] == self.segment[:2])
            self.segment = next(same_range, next(iter(self._segments), None))
        titles = [
            f"{in_one_piece} segments compared" if key == COMPARED else self._title(key) for key in self._segments
        ]
        if titles != [self.segment_box.itemText(position) for position in range(self.segment_box.count())]:
            self.segment_box.clear()
            self.segment_box.addItems(titles)
        if self.segment is not None:
            self.segment_box.setCurrentIndex(self._segments.index(self.segment))
            self.segment_box.setToolTip(widgets.tooltip(self.segment_box.currentText()))

    def _title(self, key: SegmentKey) -> str:
        windows = f" in {text.duration(key.window_s)} windows" if key.window_s else ""
        if key.name == "whole":
            return f"Whole recording{windows}"
        name = "Selection" if key.name == "selection" else key.name
        return f"{name}{windows}, {self._workspace.range_text(key.start_s, key.end_s)}"

    def _fill_tabs(self) -> None:
        present = {entry.plugin for entry in self.entries}
        plugins = [plugin for plugin in self._workspace.plugins.values() if plugin in present]
        names = [plugin.name for plugin in plugins]
        with QSignalBlocker(self.tabs):
            if names != [self.tabs.tabData(tab) for tab in range(self.tabs.count())]:
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for plugin in plugins:
                    # Beyond a few, the first word has to do.
                    title = plugin.title if len(plugins) <= 4 or len(plugin.title) <= 13 else plugin.title.split()[0]
                    tab = self.tabs.addTab(widgets.literal(title))
                    self.tabs.setTabData(tab, plugin.name)
                    self.tabs.setTabToolTip(tab, widgets.tooltip(f"{plugin.title}\n{plugin.summary}"))
            self.tabs.setCurrentIndex(names.index(self._analysis) if self._analysis in names else 0)

    def _go_to_run(self, asked: Sequence[tuple[SegmentKey, str]]) -> None:
        keys, names = (list(dict.fromkeys(each)) for each in zip(*asked, strict=True))
        if self.segment not in keys:
            several = sum(not key.window_s for key in keys) > 1
            self.segment, self._window_start_s = COMPARED if several else keys[0], None
        if self._analysis not in names:
            self._analysis = names[0]

    def _follow_selection(self) -> None:
        spans = self._workspace.selection.spans
        if len(spans) == 1 and (key := SegmentKey(spans[0].start_s, spans[0].end_s, spans[0].title)) in self._segments:
            self.show_segment(key)


def _line(message: QWidget, link: QWidget, role: str) -> QFrame:
    line = widgets.row(message, link, None)
    line.setContentsMargins(8, 0, 8, 0)
    return widgets.panel(line, role)
