"""Writing the report, the features, the tables and the beats."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.anonymous import neutral_id
from hrvstudio.export.beats import write_beats
from hrvstudio.export.features import feature_rows, write_rows, write_tables
from hrvstudio.gui import dialogs
from hrvstudio.gui.actions import pins
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.report.dialog import ReportDialog
from hrvstudio.gui.report.reporter import Reporter

_Work = Callable[[Progress], object]


def install(page: ReviewPage) -> None:
    reporter = Reporter(page)
    exporter, add = _Exporter(page, reporter), page.commands.add
    if page.strip is not None:
        pins.install(page, page.strip, reporter.notebook)

    def any_results() -> bool:
        return page.results.busy or page.results_panel.segment is not None

    compose = exporter.compose_report
    add(
        "compose_report",
        "file/export",
        "Write and pre&view the report…",
        compose,
        "Ctrl+P",
        icon="sign",
        short="Report…",
    )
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
    anonymous = add(
        "anonymous",
        "file/export",
        "&Leave names, ids and dates out of reports and tables",
        lambda: reporter.choose(replace(reporter.choices, anonymous=anonymous.isChecked())),
        checked=reporter.choices.anonymous,
    )
    reporter.choices_changed.connect(lambda: anonymous.setChecked(reporter.choices.anonymous))


class _Exporter(QObject):
    """An export of results waits for analyses under way and repeats those out of date, so it is never stale."""

    def __init__(self, page: ReviewPage, reporter: Reporter) -> None:
        super().__init__(page)
        self._page, self._review, self._reporter = page, page.workspace.review, reporter
        self._dialog: ReportDialog | None = None
        self._waiting: list[tuple[Path, Callable[[Path, Sequence[Outcome]], _Work]]] = []
        page.results.finished.connect(self._go_on)

    def compose_report(self) -> None:
        self._dialog = self._dialog or ReportDialog(self._reporter, self._save_composed)
        self._dialog.bring_up()

    def report(self) -> None:
        self._ask("report.pdf", "PDF reports", partial(self._when_current, self._report_work))

    def features(self) -> None:
        def work(path: Path, outcomes: Sequence[Outcome]) -> _Work:
            anonymous = self._reporter.choices.anonymous
            return lambda progress: write_rows(feature_rows(outcomes, anonymous=anonymous), path)

        self._ask("features.csv", "CSV tables", partial(self._when_current, work))

    def tables(self) -> None:
        def work(path: Path, outcomes: Sequence[Outcome]) -> _Work:
            anonymous = self._reporter.choices.anonymous
            return lambda progress: write_tables(outcomes, path, anonymous=anonymous)

        dialogs.ask_folder(self._page, "Folder for the tables", partial(self._when_current, work))

    def beats(self) -> None:
        def write(path: Path) -> None:
            beats = self._review.beats
            self._page.export(path, lambda progress: write_beats(beats, path))

        self._ask("beats.csv", "CSV tables", write)

    def _save_composed(self, dialog: ReportDialog) -> None:
        def write(path: Path) -> None:
            dialog.accept()
            self._when_current(self._report_work, path)

        kind = self._reporter.choices.kind
        self._ask(f"report.{kind.lower()}", f"{kind} reports", write)

    def _report_work(self, path: Path, outcomes: Sequence[Outcome]) -> _Work:
        return partial(self._reporter.writer(outcomes), path)

    def _ask(self, ending: str, kind: str, then: Callable[[Path], object]) -> None:
        """The name of an anonymous file would otherwise give the recording away."""
        self._page.ask_export_path(ending, kind, then, neutral_id() if self._reporter.choices.anonymous else "")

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
