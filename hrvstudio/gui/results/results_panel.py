"""The results of one segment, a tab for each analysis."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QFrame, QTabBar, QToolButton

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.outcome_view import OutcomeView
from hrvstudio.gui.results.store import Results, SegmentKey, key_of
from hrvstudio.gui.workspace import Workspace


class ResultsPanel(QFrame):
    """Hidden while there are no results."""

    def __init__(self, workspace: Workspace, results: Results) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.setMinimumHeight(200)
        self._workspace, self._results = workspace, results
        self.segment: SegmentKey | None = None
        self._analysis = ""
        self._segments: list[SegmentKey] = []
        self._tab_outcomes: list[Outcome] = []
        self._shown: object = None
        self._follow_run = True

        self.segment_box = QComboBox(minimumContentsLength=20)
        self.segment_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.segment_box.setAccessibleName("Segment whose results are shown")
        self.segment_box.view().setMinimumWidth(320)
        self.tabs = QTabBar(expanding=False, elideMode=Qt.TextElideMode.ElideRight)
        self.stale_button = widgets.button("Run again", results.run_stale, "link")
        line = widgets.row(
            widgets.label("Out of date: the segment was edited after this analysis."), self.stale_button, None
        )
        line.setContentsMargins(8, 0, 8, 0)
        self.stale_line = widgets.panel(line, "notice")
        self.view = OutcomeView()
        self._header = widgets.row(self.segment_box, self.tabs, spacing=4)
        self._header.setStretch(1, 1)
        self._header.setContentsMargins(6, 0, 4, 0)
        layout = widgets.column(widgets.panel(self._header, ""), self.stale_line, self.view, spacing=0)
        layout.setStretch(2, 1)
        self.setLayout(layout)

        self.segment_box.activated.connect(self._choose_segment)
        self.tabs.currentChanged.connect(self._choose_analysis)
        results.arrived.connect(self._go_to_first)
        results.finished.connect(self._await_next_run)
        results.changed.connect(self.refresh)
        workspace.clock_changed.connect(self.refresh)
        workspace.selection_changed.connect(self._follow_selection)
        self.hide()

    def add_tool(self, action: QAction) -> None:
        button = QToolButton()
        button.setDefaultAction(action)
        self._header.addWidget(button)

    def show_analysis(self, name: str) -> None:
        self._analysis = name
        self.refresh()

    def refresh(self) -> None:
        outcomes = self._results.outcomes
        self.setVisible(bool(outcomes))
        self._segments = list(dict.fromkeys(key_of(outcome.segment) for outcome in outcomes))
        if not outcomes:
            self.segment = None
            return
        if self.segment not in self._segments:
            same_range = (key for key in self._segments if self.segment and key[:2] == self.segment[:2])
            self.segment = next(same_range, self._segments[0])
        self.segment_box.clear()
        self.segment_box.addItems([f"{name}, {self._workspace.range_text(*times)}" for *times, name in self._segments])
        self.segment_box.setCurrentIndex(self._segments.index(self.segment))
        self.segment_box.setToolTip(widgets.tooltip(self.segment_box.currentText()))
        self._tab_outcomes = [outcome for outcome in outcomes if key_of(outcome.segment) == self.segment]
        self._fill_tabs()
        outcome = self._tab_outcomes[self.tabs.currentIndex()]
        self.stale_line.setVisible(self._results.is_stale(outcome))
        shown = (outcome, self._workspace.start_of_day_s, theme.current())
        if shown != self._shown:
            self._shown = shown
            self.view.show_outcome(outcome, self._workspace.start_of_day_s)

    def _fill_tabs(self) -> None:
        names = [outcome.plugin.name for outcome in self._tab_outcomes]
        with QSignalBlocker(self.tabs):
            if names != [self.tabs.tabData(tab) for tab in range(self.tabs.count())]:
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for outcome in self._tab_outcomes:
                    tab = self.tabs.addTab(widgets.literal(outcome.plugin.title))
                    self.tabs.setTabData(tab, outcome.plugin.name)
                    self.tabs.setTabToolTip(tab, widgets.tooltip(f"{outcome.plugin.title}\n{outcome.plugin.summary}"))
            self.tabs.setCurrentIndex(names.index(self._analysis) if self._analysis in names else 0)

    def _go_to_first(self, outcomes: Sequence[Outcome]) -> None:
        """A run's first outcome brings up its segment; later ones leave the reader where they are."""
        if self._follow_run:
            self._follow_run = False
            if self.segment not in {key_of(outcome.segment) for outcome in outcomes}:
                self.segment = key_of(outcomes[0].segment)
            elif self._analysis not in {outcome.plugin.name for outcome in outcomes}:
                self._analysis = outcomes[0].plugin.name

    def _await_next_run(self) -> None:
        self._follow_run = True

    def _follow_selection(self) -> None:
        spans = self._workspace.selection.spans
        if len(spans) == 1 and (key := (spans[0].start_s, spans[0].end_s, spans[0].title)) in self._segments:
            self.segment = key
            self.refresh()

    def _choose_segment(self, position: int) -> None:
        self.segment = self._segments[position]
        self.refresh()

    def _choose_analysis(self, tab: int) -> None:
        self.show_analysis(self._tab_outcomes[tab].plugin.name)
