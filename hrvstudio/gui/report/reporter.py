"""The report of an open recording, as it stands now."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.report import write_report
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.report.choices import Choices
from hrvstudio.gui.report.notebook import Notebook
from hrvstudio.model import ChannelKind

_FIRST_PAGE = ("hrv", "af")
# ReportLab's fonts keep a position in their file, so a preview and an export take turns.
_WRITING = threading.Lock()


class Reporter(QObject):
    choices_changed = Signal()

    def __init__(self, page: ReviewPage) -> None:
        super().__init__(page)
        self.page, self.notebook, self.choices = page, Notebook(page.workspace), Choices.recall()
        self.notebook.failed.connect(page.banner.fail)

    def choose(self, choices: Choices) -> None:
        self.choices = choices
        choices.remember()
        self.choices_changed.emit()

    @property
    def missing(self) -> list[str]:
        """The analyses of the whole recording that the first page wants and has not got."""
        workspace, whole = self.page.workspace, self.page.workspace.snapshot.whole()
        has_electrograms = any(channel.kind is ChannelKind.ELECTROGRAM for channel in workspace.recording.channels)
        if "summary" in self.choices.left_out or has_electrograms or len(workspace.snapshot.beats) < 2:
            return []
        key = (whole.start_s, whole.end_s, whole.name, 0.0)
        there = {entry.plugin.name for entry in self.page.results.entries if entry.key == key}
        return [name for name in _FIRST_PAGE if name in workspace.catalog.plugins and name not in there]

    def run_what_is_wanted(self) -> None:
        """Start what is out of date, and what the first page lacks."""
        analyses = self.page.analyses
        self.page.results.run_stale()
        if missing := self.missing:
            analyses.start([analyses.form(name) for name in missing], [self.page.workspace.snapshot.whole()])

    def writer(self, outcomes: Sequence[Outcome]) -> Callable[[Path, Progress], None]:
        """A function for any thread, which later edits do not reach."""
        review, notes, options = self.page.workspace.review, self.notebook.notes, self.choices.options
        snapshot, edit_count, history = review.snapshot, review.edit_count, tuple(review.history)

        def write(path: Path, progress: Progress) -> None:
            with _WRITING:
                write_report(
                    path,
                    snapshot,
                    outcomes,
                    edit_count=edit_count,
                    history=history,
                    notes=notes,
                    options=options,
                    progress=progress,
                )

        return write
