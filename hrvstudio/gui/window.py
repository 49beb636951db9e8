"""The main window: it shows the welcome page, the open recording or the study."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from hrvstudio.analysis.discovery import Catalog, discover
from hrvstudio.formats import ReadOptions
from hrvstudio.gui import actions, background, settings, widgets, window_commands
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.commands import Commands, Menus
from hrvstudio.gui.opening import Opener, Request
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.status import CompilingNotice, Readings
from hrvstudio.gui.toolbar import make_toolbar
from hrvstudio.gui.welcome import Welcome
from hrvstudio.review import Review
from hrvstudio.study.cohort import Place
from hrvstudio.version import DISCLAIMER, NAME

if TYPE_CHECKING:
    from hrvstudio.gui.study.page import StudyPage


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.page: ReviewPage | None = None
        self.study: StudyPage | None = None
        self._page_parts: list[QWidget] = []
        self.banner, self.welcome, self._pages = Banner(), Welcome(), QStackedWidget()
        self._opener = Opener(
            self, self.banner, lambda: self.page.workspace.review if self.page else None, self._show_review
        )
        self._pages.addWidget(self.welcome)
        layout = widgets.column(self.banner, self._pages, spacing=0)
        layout.setStretch(1, 1)
        self.setCentralWidget(widgets.panel(layout, ""))
        self.statusBar().setSizeGripEnabled(False)
        self.compiling_notice = CompilingNotice()
        self.statusBar().addPermanentWidget(self.compiling_notice)
        self.statusBar().addPermanentWidget(widgets.label(DISCLAIMER + " ", "muted"))
        self._menus = Menus(self.menuBar())
        self.commands = Commands(self, self._menus)
        window_commands.install(self)
        self.welcome.open_wanted.connect(self.commands["open"].trigger)
        self.welcome.manual_wanted.connect(self.commands["manual"].trigger)
        self.welcome.demo_wanted.connect(self.open_demo)
        self.welcome.study_wanted.connect(self.show_study)
        self.welcome.file_wanted.connect(self.open_path)
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().boundedTo(QSize(1600, 960)))
        self.restoreGeometry(bytes.fromhex(settings.get("geometry", "")))
        self.close_recording()

    @cached_property
    def catalog(self) -> Catalog:
        return discover()

    def open_path(self, path: Path, options: ReadOptions | None = None) -> None:
        self._opener.open_path(path, options)

    def import_path(self, path: Path, options: ReadOptions | None = None) -> None:
        self._opener.import_path(path, options)

    def open_demo(self) -> None:
        self._opener.open_demo()

    def shows_recording(self) -> bool:
        return self._pages.currentWidget() is self.page

    def show_study(self) -> None:
        if self.study is None:
            from hrvstudio.gui.study.page import StudyPage  # kept off the way to the first window

            self.study = StudyPage(self.catalog, self._menus, self.show_recording)
            self.study.place_wanted.connect(self._open_place)
            self._pages.addWidget(self.study)
        self._turn_to(self.study)

    def show_recording(self) -> None:
        self._turn_to(self.page or self.welcome)

    def close_recording(self) -> None:
        if self.page is not None:
            self.page.shut_down()
            self._pages.removeWidget(self.page)
        for part in self._page_parts:
            part.hide()
            part.deleteLater()
        self.page, self._page_parts = None, []
        self.welcome.list_recent_files()
        self._turn_to(self.study or self.welcome)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.close_recording()
        background.stop_all(self)
        settings.put("geometry", bytes(self.saveGeometry().data()).hex())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        path = paths[0]
        if len({each.with_suffix("") for each in paths}) > 1:  # the files of one WFDB record are one recording
            self.banner.fail("one recording opens at a time; drop one file, or a folder to study all that it holds")
        elif path.is_dir():
            self.show_study()
            assert self.study is not None
            self.study.setup.recordings.use(path)
        else:
            self.open_path(path)

    def _open_place(self, path: Path, options: ReadOptions, place: Place) -> None:
        """A recording that is open already keeps its results."""
        if self.page is not None and path.resolve() in {file.resolve() for file in self.page.workspace.recording.files}:
            self.show_recording()
            self.page.show_place(place)
        else:
            self._opener.open_path(path, options, place)

    def _show_review(self, review: Review, request: Request) -> None:
        self.close_recording()
        self.page = page = ReviewPage(review, self.catalog, self._menus, self.banner)
        actions.install(page)
        page.panes.restore()
        toolbar, readings = make_toolbar(self.commands, page.commands), Readings(page.workspace)
        self._page_parts = [page, toolbar, readings]
        self.addToolBar(toolbar)
        self.statusBar().insertPermanentWidget(0, readings)
        self._pages.addWidget(page)
        page.workspace.said.connect(self._say)
        self._turn_to(page)
        self._say(widgets.sentence("; ".join(review.recording.notes)))
        remarks = [*review.recording.warnings, *review.notices, *self.catalog.problems]
        if review.path is not None and review.is_kept_apart:
            remarks.append(f"the recording's folder is read-only, so edits are saved in {review.path.parent}")
        if remarks:
            self.banner.tell("\n".join(map(widgets.sentence, remarks)))
        if request.path is not None:
            page.reopen_wanted.connect(partial(self.open_path, request.path, request.options))
        if request.place is not None:
            page.show_place(request.place)

    def _say(self, remark: str) -> None:
        self.statusBar().showMessage(remark, 10_000)

    def _turn_to(self, shown: QWidget) -> None:
        title = f"Study – {NAME}" if shown is self.study else NAME
        if self.page is not None:
            for part in self._page_parts[1:]:
                part.setVisible(shown is self.page)
            if shown is self.page:
                title = f"{self.page.workspace.recording.name} – {NAME}"
        for page in (self.page, self.study):
            if page is not None:
                page.commands.set_offered(page is shown)
        if self.study is not None:
            self.study.name_way_back(self.page.workspace.recording.name if self.page else None)
        self._pages.setCurrentWidget(shown)
        shown.setFocus()
        self.banner.hide()
        self.setWindowTitle(title.replace("[*]", "[*][*]"))
        self.commands.refresh()
        self._menus.hide_empty()
