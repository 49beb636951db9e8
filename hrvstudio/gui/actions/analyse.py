"""Running analyses, and managing their results."""

from __future__ import annotations

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.results.results_panel import COMPARED
from hrvstudio.gui.results.store import key_of


def install(page: ReviewPage) -> None:
    results, panel, add = page.results, page.results_panel, page.commands.add
    add("run", "analyse/run", "&Run the ticked analyses", page.analyses.run, "Ctrl+R", "F5")
    add("cancel", "analyse/run", "&Cancel", results.cancel, "Ctrl+.", when=lambda: results.busy)

    def any_results() -> bool:
        return panel.segment is not None

    def enlarge() -> None:
        enlarged.setChecked(enlarged.isChecked() and any_results())
        page.timeline.setVisible(not enlarged.isChecked())

    add("run_stale", "analyse/run", "Run what is out of &date", results.run_stale, "Ctrl+Shift+R", when=any_results)
    enlarged = add(
        "enlarge",
        "analyse/results",
        "&Enlarge the results",
        enlarge,
        "F8",
        when=any_results,
        checked=False,
        icon="enlarge",
    )
    forget = add(
        "forget",
        "analyse/results",
        "Discard the results shown",
        lambda: results.forget([entry.key for entry in panel.entries]),
        when=any_results,
        icon="close",
    )
    add("forget_all", "analyse/results", "Discard all results", results.forget, when=any_results)
    add(
        "compare_segments",
        "analyse/results",
        "Co&mpare the segments",
        lambda: panel.show_segment(COMPARED),
        "Ctrl+M",
        when=lambda: len({entry.key for entry in results.entries if not entry.key.window_s}) > 1,
    )
    _install_trends(page)
    panel.add_tool(enlarged)
    panel.add_tool(forget)
    results.changed.connect(enlarge)
    results.finished.connect(
        lambda done: page.workspace.said.emit("Analysis finished" if done else "Analysis cancelled")
    )
    page.context_commands += ["run"]


def _install_trends(page: ReviewPage) -> None:
    workspace, trends, panel = page.workspace, page.trends, page.results_panel

    def go_to_window(outcome: Outcome) -> None:
        window = outcome.segment
        workspace.select_range(window.start_s, window.end_s)
        workspace.move_cursor((window.start_s + window.end_s) / 2)
        panel.show_window(key_of(window), outcome.plugin.name, window.start_s)

    def switch_windows() -> None:
        page.right_tabs.setCurrentWidget(page.analyses)
        page.analyses.windows.check_box.toggle()

    def draw_feature(name: str) -> None:
        if panel.segment is not None and panel.segment.window_s:
            trends.show_feature(f"{panel.tabs.tabData(panel.tabs.currentIndex())}_{name}")

    add = page.commands.add
    add(
        "in_windows",
        "analyse/run",
        "In &windows, or in one piece",
        switch_windows,
        "Ctrl+Shift+W",
    )
    add("add_trend", "analyse/results", "Add a &trend", page.add_trend, "T", when=lambda: trends.can_add)
    trends.window_clicked.connect(go_to_window)
    trends.lanes_changed.connect(page.commands.refresh)
    panel.view.features.feature_clicked.connect(draw_feature)
