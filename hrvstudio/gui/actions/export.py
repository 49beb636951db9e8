"""Writing the report, the features, the tables and the beats."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.beats import write_beats
from hrvstudio.export.features import feature_rows, write_rows, write_tables
from hrvstudio.export.report import write_report
from hrvstudio.gui import dialogs
from hrvstudio.gui.page import ReviewPage

_Work = Callable[[Progress], object]


def install(page: ReviewPage) -> None:
    exporter, add = _Exporter(page), page.commands.add

    def any_results() -> bool:
        return page.results.busy or page.results_panel.segment is not None

    add("report", "file/export", "Export &report as PDF…", exporter.report, "Ctrl+E", icon="report", short="Export PDF")
    add(
        "features",
        "file/export",
        "Export &features as CSV…",
        exporter.features,
        "Ctrl+Shift+E",
        when=any_results,
        icon="table",
        short="Export CSV",
    )
    add("tables", "file/export", "Export the analyses' &tables…", exporter.tables, when=any_results)
    add(
        "beats", "file/export", "Export &beats as CSV…", exporter.beats, when=lambda: len(page.workspace.snapshot.beats)
    )


class _Exporter(QObject):
    """An export of results waits for analyses under way and repeats those out of date, so it is never stale."""

    def __init__(self, page: ReviewPage) -> None:
        super().__init__(page)
        self._page, self._review = page, page.workspace.review
        self._waiting: list[tuple[Path, Callable[[Path, Sequence[Outcome]], _Work]]] = []
        page.results.finished.connect(self._go_on)

    def report(self) -> None:
        def work(path: Path, outcomes: Sequence[Outcome]) -> _Work:
            snapshot, edit_count = self._review.snapshot, self._review.edit_count
            return lambda progress: write_report(path, snapshot, outcomes, edit_count=edit_count, progress=progress)

        self._page.ask_export_path("report.pdf", "PDF reports", partial(self._when_current, work))

    def features(self) -> None:
        def work(path: Path, outcomes: Sequence[Outcome]) -> _Work:
            return lambda progress: write_rows(feature_rows(outcomes), path)

        self._page.ask_export_path("features.csv", "CSV tables", partial(self._when_current, work))

    def tables(self) -> None:
        def work(path: Path, outcomes: Sequence[Outcome]) -> _Work:
            return lambda progress: write_tables(outcomes, path)

        dialogs.ask_folder(self._page, "Folder for the tables", partial(self._when_current, work))

    def beats(self) -> None:
        def write(path: Path) -> None:
            beats = self._review.beats
            self._page.export(path, lambda progress: write_beats(beats, path))

        self._page.ask_export_path("beats.csv", "CSV tables", write)

    def _when_current(self, work: Callable[[Path, Sequence[Outcome]], _Work], path: Path) -> None:
        self._waiting.append((path, work))
        self._go_on(True)

    def _go_on(self, completed: bool) -> None:
        results, banner = self._page.results, self._page.banner
        if not self._waiting:
            return
        if not completed:
            banner.tell(f"{self._waiting[0][0].name} was not written, because the analysis was cancelled")
            self._waiting.clear()
            return
        if not results.busy:
            results.run_stale()
        if results.busy:
            banner.tell(f"{self._waiting[0][0].name} will be written when the analyses are up to date")
            return
        while self._waiting:
            path, work = self._waiting.pop(0)
            self._page.export(path, work(path, results.outcomes))
