"""The layout of an open recording, and what its commands have in common."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QTabWidget, QWidget

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.discovery import Catalog
from hrvstudio.gui import background, dialogs, layout, widgets
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.commands import Commands, Menus
from hrvstudio.gui.queue.panel import QueuePanel
from hrvstudio.gui.queue.state import Queue
from hrvstudio.gui.report import plot_files
from hrvstudio.gui.results.analyses_panel import AnalysesPanel
from hrvstudio.gui.results.results_panel import ResultsPanel
from hrvstudio.gui.results.store import Results
from hrvstudio.gui.results.trends import Trends
from hrvstudio.gui.span_list import SpanList
from hrvstudio.gui.summary import Summary
from hrvstudio.gui.timeline.lane import Lane
from hrvstudio.gui.timeline.overview import Overview
from hrvstudio.gui.timeline.strip import Strip
from hrvstudio.gui.timeline.tachogram import Tachogram
from hrvstudio.gui.timeline.trace_lane import TraceLane
from hrvstudio.gui.work_bar import WorkBar
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import SpanKind
from hrvstudio.review import Review
from hrvstudio.study.cohort import Place

# The times of a table of features are rounded.
_SAME_TIME_S = 0.002
_USABLE_TACHOGRAM_HEIGHT = 170


class ReviewPage(QWidget):
    """Made when a recording opens and deleted when it closes, so nothing in it is ever without one."""

    reopen_wanted = Signal()

    def __init__(self, review: Review, catalog: Catalog, menus: Menus, banner: Banner) -> None:
        super().__init__()
        self.banner = banner
        self.workspace = workspace = Workspace(review, catalog, self)
        self.results = Results(workspace)
        self.commands = Commands(self, menus)
        self.context_commands: list[str] = []
        """The commands of the right-click menu. It shows those that can be used."""

        self.work_bar = WorkBar()
        self.overview, self.tachogram = Overview(workspace), Tachogram(workspace)
        self.strip = Strip(workspace) if workspace.recording.channels else None
        self.span_list = SpanList(workspace)
        self.analyses = AnalysesPanel(workspace, self.results)
        self.results_panel = ResultsPanel(workspace, self.results)
        self.trace_lane = TraceLane(workspace)
        self.trends = Trends(workspace, self.results)
        self.left_tabs, self.right_tabs = QTabWidget(), QTabWidget()
        self.left_tabs.addTab(self.span_list, "Spans")
        self.queue = Queue(workspace)
        self.queue_panel = QueuePanel(workspace, self.queue)
        self.left_tabs.addTab(self.queue_panel, "Queue")
        self.right_tabs.addTab(self.analyses, "Analyses")
        self.panes = layout.RememberedLayout(self, {"left_tab": self.left_tabs, "right_tab": self.right_tabs})
        self.strip_gave_way = False
        self._lay_out()
        self.trends.lanes_changed.connect(self.make_room)
        # Again once the results, which appear with the first trend, have taken their share.
        self.trends.lanes_changed.connect(self.make_room, Qt.ConnectionType.QueuedConnection)

        for lane in self.findChildren(Lane):
            lane.menu_wanted.connect(self.show_menu)
        self.span_list.menu_wanted.connect(self.show_menu)
        self.trends.menu_wanted.connect(self.show_menu)
        workspace.failed.connect(banner.fail)
        self.work_bar.failed.connect(banner.fail)
        for signal in (
            workspace.selection_changed,
            self.results.changed,
            self.results.progressed,
            self.work_bar.changed,
        ):
            signal.connect(self.commands.refresh)
        self.setFocusProxy(self.tachogram)

    def fit_to_beats(self) -> None:
        """After many beats have come or gone: scale the tachogram to them, and give it room if it had none."""
        self.tachogram.fit_intervals()
        sizes = self.timeline.sizes()
        if self.strip is not None and len(self.strip.channels) <= 4 and sizes[0] < sizes[2] / 2:
            sizes[0] = sizes[2] = (sizes[0] + sizes[2]) // 2
            self.timeline.setSizes(sizes)

    def make_room(self) -> None:
        """Keep the tachogram readable. On a low screen, the strip gives way to a second trend."""
        pane, body = self.intervals_pane, self.timeline.parentWidget()
        if not pane.isVisible() or body is None:
            return
        height = _USABLE_TACHOGRAM_HEIGHT + layout.least_height(self.trace_lane)
        needed = height + sum(row.minimumSizeHint().height() + 1 for row in self.trends.rows)
        if self.strip is not None:
            spare = body.height() - needed - self.results_panel.minimumHeight()
            gives_way = len(self.trends.rows) > 1 and spare < self.strip.minimumHeight()
            if gives_way and not self.strip_gave_way:
                self.workspace.said.emit("The strip is back when you remove a trend")
            self.strip_gave_way = gives_way
            self.strip.setHidden(gives_way)
            needed += layout.least_height(self.strip)
        layout.grow(self.timeline, needed + 2)
        layout.grow(pane, height)

    def add_trend(self) -> None:
        """Unless the window would have to grow beyond its screen."""
        rows, body = self.trends.rows, self.timeline.parentWidget()
        lanes = sum(map(layout.least_height, [self.intervals_pane, *rows, *rows[:1]]))
        if body is not None and len(rows) > 1 and lanes + self.results_panel.minimumHeight() > body.height():
            self.workspace.said.emit("There is no room for another trend; remove one, or make the window taller")
        else:
            self.trends.add_lane()

    def show_place(self, place: Place) -> None:
        """Select and show what a row of a study was measured on."""
        workspace, start_s, end_s = self.workspace, place.start_s, place.end_s
        if (
            start_s is None
            or end_s is None
            or (place.segment == "whole" and end_s - start_s > workspace.duration_s - _SAME_TIME_S)
        ):
            workspace.select_nothing()
            workspace.set_view(0.0, workspace.duration_s)
            return
        spans = [
            span
            for span in workspace.snapshot.spans.of_kind(SpanKind.SEGMENT)
            if span.label == place.segment and max(abs(span.start_s - start_s), abs(span.end_s - end_s)) < _SAME_TIME_S
        ]
        if spans:
            workspace.select_spans(spans[:1])
        else:
            workspace.select_range(start_s, end_s)
        workspace.show_range(start_s, end_s)

    def show_queue(self, source: str | None = None) -> None:
        if source is not None:
            self.queue.choose(source)
        self.left_tabs.setCurrentWidget(self.queue_panel)

    def show_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        actions = (self.commands[name] for name in (*self.context_commands, "delete"))
        menu.addActions([action for action in actions if action.isEnabled()])
        plot_files.add_entries(menu, self.childAt(self.mapFromGlobal(at)))
        menu.popup(at)

    def ask_export_path(self, ending: str, kind: str, then: Callable[[Path], object], name: str = "") -> None:
        """Ask where to write `<name or recording>-<ending>`, and refuse the recording's own files."""
        recording = self.workspace.recording

        def check(path: Path) -> None:
            if path.resolve() in {own.resolve() for own in (*recording.files, self.workspace.review.path) if own}:
                self.banner.fail(f"{path.name} belongs to this recording and is never overwritten; choose another name")
            else:
                then(path)

        dialogs.ask_file_to_save(self, "Export", f"{name or recording.name}-{ending}", kind, check)

    def export(self, path: Path, write: Callable[[Progress], object]) -> None:
        """Write in the background, and say how it went."""
        work = background.Background(
            self,
            write,
            lambda _: self.banner.tell_written(path),
            lambda error: self.banner.fail(str(error)),
        )
        self.banner.tell(f"Writing {path.name}…", "success", ("Cancel", work.cancel))

    def shut_down(self) -> None:
        self.panes.save()
        self.results.stop()
        background.stop_all(self)
        self.commands.withdraw()

    def _lay_out(self) -> None:
        vertical = Qt.Orientation.Vertical
        has_beats = len(self.workspace.snapshot.beats) > 1
        self.intervals_pane = widgets.panel(widgets.column(self.tachogram, self.trace_lane, spacing=0))
        pane = self.intervals_pane
        lanes = [(pane, 280, 1) if has_beats else (pane, 110, 0), (self.trends, 110, 0)]
        # Each kind of recording has heights of its own.
        kind = "intervals" if self.strip is None else "both" if has_beats else "signals"
        split = self.panes.splitter
        self.timeline = split(f"timeline_{kind}", vertical, *lanes, *([(self.strip, 280, 1)] if self.strip else []))
        timeline_height = 380 if self.strip else 280
        body = split(f"body_{kind}", vertical, (self.timeline, timeline_height, 1), (self.results_panel, 270, 1))
        centre = widgets.panel(widgets.column(self.work_bar, self.overview, body, spacing=1), "")
        left = widgets.panel(widgets.column(Summary(self.workspace), self.left_tabs, spacing=0), "")
        columns = split(
            "columns", Qt.Orientation.Horizontal, (left, 200, 0), (centre, 900, 1), (self.right_tabs, 250, 0)
        )
        self.setLayout(widgets.column(columns))
