"""The report beside its form. The window stays usable, and the pages follow every change."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDialog, QProgressBar

from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import widgets
from hrvstudio.gui.background import Background
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.report.form import ReportForm
from hrvstudio.gui.report.pages import Pages, bytes_written
from hrvstudio.gui.report.preview import Preview
from hrvstudio.gui.report.reporter import Reporter
from hrvstudio.gui.results.store import Entry

_PAUSE_IN_TYPING_MS = 500


class ReportDialog(QDialog):
    """One for a recording. While hidden it does no work."""

    def __init__(self, reporter: Reporter, save: Callable[[ReportDialog], object]) -> None:
        super().__init__(reporter.page)
        self._reporter, self._page = reporter, reporter.page
        self._making: Background[Pages] | None = None
        self._runs_analyses = True
        self.setWindowTitle(f"Report – {self._page.workspace.recording.name}".replace("[*]", "[*][*]"))
        self.form, self.preview, self.banner = ReportForm(reporter.notebook, reporter.choices), Preview(), Banner()
        self.status = widgets.ElidedLabel(role="muted")
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self.save_button = widgets.button("", partial(save, self), "primary")
        self._pause = QTimer(self, singleShot=True)
        self._lay_out()
        self._show_choices()

        self._pause.timeout.connect(self._make_pages)
        self.form.chosen.connect(lambda: reporter.choose(self.form.choices))
        self.preview.failed.connect(self.banner.fail)
        reporter.notebook.failed.connect(self.banner.fail)
        reporter.notebook.changed.connect(self._follow_typing)
        reporter.choices_changed.connect(self._show_choices)
        self._page.workspace.failed.connect(self.banner.fail)
        self._page.workspace.edited.connect(self._follow_typing)
        self._page.work_bar.changed.connect(self._outdate)
        self._page.results.changed.connect(self._outdate)
        self._page.results.progressed.connect(self._show_progress)
        self._page.results.finished.connect(self._follow_analyses)

    def bring_up(self) -> None:
        self.show()
        self.raise_()
        self.activateWindow()
        self._run_analyses()

    def accept(self) -> None:
        """Saving need not wait for the preview, and gives the report that it would have shown."""
        if self._runs_analyses:
            self._reporter.run_what_is_wanted()
        super().accept()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._stop_making()

    def _lay_out(self) -> None:
        close = widgets.button("Close", self.reject)
        close.setAutoDefault(False)
        # Return ends a line of the form, so only a Save that has the focus takes it.
        self.save_button.setAutoDefault(False)
        self.save_button.setShortcut("Ctrl+S")
        self.save_button.setToolTip("Save the report (Ctrl+S)")
        self.form.setFixedWidth(max(self.form.minimumSizeHint().width(), 350))
        self._bar.setFixedWidth(140)
        body = widgets.row(self.form, self.preview, spacing=0)
        footer = widgets.row(self.status, self._bar, close, self.save_button, margin=10, spacing=10)
        footer.setStretch(0, 1)
        layout = widgets.column(self.banner, body, footer, spacing=0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize((self._page.window().size() - QSize(60, 50)).boundedTo(QSize(1240, 1000)))

    def _show_choices(self) -> None:
        self.form.show_choices(self._reporter.choices)
        self.save_button.setText(f"Save as {self._reporter.choices.kind}…")
        self._outdate()

    def _run_analyses(self) -> None:
        self._runs_analyses = True
        self.banner.hide()
        self._outdate()

    def _follow_analyses(self, completed: bool) -> None:
        """What the user has cancelled does not start again by itself."""
        self._runs_analyses &= completed
        self._outdate()

    def _follow_typing(self) -> None:
        self._outdate(_PAUSE_IN_TYPING_MS)

    def _outdate(self, pause_ms: int = 60) -> None:
        self.save_button.setEnabled(not self._page.work_bar.busy)
        if self.isVisible():
            self._stop_making()
            self.preview.outdate()
            self._pause.start(pause_ms)

    def _stop_making(self) -> None:
        self._pause.stop()
        if self._making is not None:
            self._making.cancel()
            self._making = None

    def _make_pages(self) -> None:
        results, reporter = self._page.results, self._reporter
        if self._runs_analyses and not self._page.work_bar.busy and not results.busy:
            reporter.run_what_is_wanted()
            self._pause.stop()
        self._show_progress()
        if self._page.work_bar.busy or results.busy:
            return
        current = [entry for entry in results.entries if not results.is_stale(entry)]
        self._offer_the_rest([entry for entry in results.entries if entry not in current])
        write = reporter.writer([outcome for entry in current for outcome in entry.outcomes])

        def make(progress: Progress) -> Pages:
            return Pages.from_pdf(bytes_written("preview.pdf", lambda path: write(path, progress)))

        self.status.setText("Making the pages…")
        self._making = Background(self, make, self._show_pages, self._fail, self._show_fraction)

    def _offer_the_rest(self, stale: list[Entry]) -> None:
        if self.banner.isVisible() and self.banner.property("role") == "error":
            return
        plugins = self._page.workspace.plugins
        titles = [*(plugins[name].title for name in self._reporter.missing), *(entry.plugin.title for entry in stale)]
        if titles:
            message = f"Not run, or out of date, and so not in these pages: {', '.join(dict.fromkeys(titles))}."
            self.banner.tell(message, offer=("Run", self._run_analyses))
        else:
            self.banner.hide()

    def _show_progress(self) -> None:
        if self._page.work_bar.busy:
            self.status.setText("Waiting for the work in the window…")
        elif self._page.results.busy:
            self.status.setText("Running the analyses…")
            self._show_fraction(self._page.results.fraction)

    def _show_fraction(self, fraction: float) -> None:
        self._bar.setValue(round(1000 * fraction))
        self._bar.show()

    def _show_pages(self, pages: Pages) -> None:
        self._making = None
        self._bar.hide()
        self.preview.show_pages(pages)
        words = [f"{pages.count} page{'s' * (pages.count != 1)}."]
        if self._reporter.choices.kind == "HTML":
            words.append("The HTML file has the same content on one long page.")
        if self._page.strip is not None and not self._reporter.notebook.notes.pins:
            words.append("To add a strip, find it in the window and press F9.")
        self.status.setText(" ".join(words))

    def _fail(self, error: HrvStudioError) -> None:
        self._making = None
        self._bar.hide()
        self.status.setText("")
        self.banner.fail(str(error))
