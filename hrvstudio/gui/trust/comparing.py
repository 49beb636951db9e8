"""Choosing other annotations, showing them, and bringing the disagreements to the queue."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QMenu

from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.background import Background
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.queue.state import Source
from hrvstudio.gui.trust import figures, others
from hrvstudio.gui.trust.others import Other
from hrvstudio.gui.trust.underlay import Underlay
from hrvstudio.heartbeat.agreement import Agreement, compare, disagreements
from hrvstudio.model import SpanKind


class Comparer(QObject):
    """One other set is on show at a time: the original, or the one whose disagreements were chosen last."""

    def __init__(self, page: ReviewPage) -> None:
        super().__init__(page)
        self._page, self._workspace = page, page.workspace
        self.underlay: Underlay | None = None
        self._by_source: dict[Source, Other] = {}
        self._source: Source | None = None
        self._menu = QMenu(page)
        self._reading: Background[tuple[Other, Agreement]] | None = None
        page.tachogram.overlays.insert(0, self._paint_on_tachogram)
        if page.strip is not None:
            page.strip.overlays.insert(0, self._paint_on_strip)
        page.queue.sources_changed.connect(self._follow_queue)

    @property
    def _has_original(self) -> bool:
        recording = self._workspace.recording
        return bool(len(recording.beats) or len(recording.spans.of_kind(SpanKind.RHYTHM)))

    def toggle_original(self) -> None:
        showing = self.underlay is not None and self.underlay.exact
        recording = self._workspace.recording
        if not self._has_original:
            self.show(self.underlay)
            self._page.banner.tell("The file came with no annotations. History shows what was changed.", "notice")
            return
        self.show(None if showing else Underlay(others.original_of(recording), exact=True))

    def show(self, underlay: Underlay | None) -> None:
        self.underlay, page = underlay, self._page
        page.commands["original"].setChecked(underlay is not None and underlay.exact)
        page.commands.refresh()
        page.tachogram.update()
        if page.strip is not None:
            page.strip.update()

    def offer_choices(self) -> None:
        recording, tachogram, menu = self._workspace.recording, self._page.tachogram, self._menu
        menu.clear()
        for annotator in recording.annotators:
            if annotator != recording.annotator:
                read = partial(others.read_annotator, recording, annotator)
                menu.addAction(widgets.literal(f"Annotator {recording.name}.{annotator}"), partial(self._start, read))
        if self._has_original:
            menu.addAction("The &original annotations", partial(self._start, partial(others.original_of, recording)))
        menu.addAction("Another &file, or a colleague's review…", self._ask_for_file)
        menu.popup(tachogram.mapToGlobal(tachogram.area.topLeft().toPoint()))
        menu.setActiveAction(menu.actions()[0])

    def show_figures(self) -> None:
        if self.underlay is None:
            return
        page, other, snapshot = self._page, self.underlay.other, self._workspace.snapshot
        Background(
            self,
            lambda progress: figures.page(other.title, compare(snapshot, other.snapshot)),
            lambda markup: dialogs.show_page(page, "Agreement", markup, (600, 560)),
            self._fail,
        )

    def _ask_for_file(self) -> None:
        def chosen(path: Path) -> None:
            self._start(partial(others.read_other, self._workspace.recording, path))

        dialogs.ask_file_to_open(self._page, "Compare with", chosen)

    def _start(self, read: Callable[[], Other]) -> None:
        snapshot = self._workspace.snapshot

        def work(progress: Progress) -> tuple[Other, Agreement]:
            other = read()
            return other, compare(snapshot, other.snapshot)

        if self._reading is not None:
            self._reading.cancel()
        self._reading = Background(self, work, lambda result: self._begin(*result), self._fail)

    def _begin(self, other: Other, agreement: Agreement) -> None:
        page = self._page
        source = Source(
            f"compare/{other.title}",
            f"Against {other.title}",
            lambda snapshot, progress: disagreements(snapshot, other.snapshot, progress),
            "No disagreements.",
        )
        self._by_source[source] = other
        page.queue.add_source(source)
        page.show_queue(source.name)
        warnings = (
            ()
            if other.snapshot.recording.files == self._workspace.recording.files
            else other.snapshot.recording.warnings
        )
        message = "\n".join([figures.summary(other.title, agreement), *map(widgets.sentence, warnings)])
        page.banner.tell(message, "notice", ("Figures", self.show_figures))

    def _follow_queue(self) -> None:
        source = self._page.queue.source
        if source is not self._source:
            self._source = source
            if source is not None and source in self._by_source:
                self.show(Underlay(self._by_source[source], exact=False))
            elif self.underlay is not None and not self.underlay.exact:
                self.show(None)

    def _fail(self, error: HrvStudioError) -> None:
        self._page.banner.fail(str(error))

    def _paint_on_tachogram(self, painter: QPainter) -> None:
        if self.underlay is not None:
            self.underlay.paint_on_tachogram(self._page.tachogram, painter)

    def _paint_on_strip(self, painter: QPainter) -> None:
        if self.underlay is not None and self._page.strip is not None:
            self.underlay.paint_on_strip(self._page.strip, painter)
