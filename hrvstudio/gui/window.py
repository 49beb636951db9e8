"""The main window: it opens recordings, and shows the welcome page, the open recording or the study."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from hrvstudio.analysis.discovery import Catalog, discover
from hrvstudio.errors import AmbiguousInput, HrvStudioError
from hrvstudio.formats import ReadOptions, simulate_holter
from hrvstudio.gui import actions, background, dialogs, help, settings, theme, widgets
from hrvstudio.gui.banner import Banner
from hrvstudio.gui.commands import Commands, Menus
from hrvstudio.gui.import_dialog import ImportDialog
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.risk_score import RiskScoreDialog
from hrvstudio.gui.status import CompilingNotice, Readings
from hrvstudio.gui.toolbar import make_toolbar
from hrvstudio.gui.welcome import Welcome
from hrvstudio.review import Review, UnusableReview, import_review, open_review, set_aside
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
        self._opening: background.Background[Review] | None = None
        self.banner, self.welcome, self._pages = Banner(), Welcome(), QStackedWidget()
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
        self._add_commands()
        self.welcome.open_wanted.connect(self.ask_to_open)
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

    def ask_to_open(self) -> None:
        dialogs.ask_file_to_open(self, "Open a recording", self.open_path)

    def open_path(self, path: Path, options: ReadOptions | None = None) -> None:
        """What is open stays open until the new recording has been read."""
        self._open(path.name, partial(open_review, path, options), path, options)

    def import_path(self, path: Path, options: ReadOptions | None = None) -> None:
        """Ask how to read a file, then open it."""
        dialog = ImportDialog(self, path, options or ReadOptions())
        dialog.answered.connect(
            lambda answers: self._open(path.name, partial(import_review, path, answers), path, answers)
        )
        dialogs.present(dialog)

    def open_demo(self) -> None:
        self._open("the demo", lambda: Review(simulate_holter()), None)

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
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        if path.is_dir():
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
            self._open(path.name, partial(open_review, path, options), path, options, place)

    def _open(
        self,
        name: str,
        read: Callable[[], Review],
        path: Path | None,
        options: ReadOptions | None = None,
        place: Place | None = None,
    ) -> None:
        def opened(review: Review) -> None:
            self._opening = None
            if path is not None:
                settings.add_recent_file(path)
            self._show_review(review)
            if self.page is not None and path is not None:
                self.page.reopen_wanted.connect(partial(self.open_path, path, options))
            if self.page is not None and place is not None:
                self.page.show_place(place)

        def failed(error: HrvStudioError) -> None:
            self._opening = None
            self.statusBar().clearMessage()
            if isinstance(error, AmbiguousInput) and path is not None:
                self.import_path(path, options)
                return
            offer = None
            if isinstance(error, UnusableReview):
                unusable = error.path

                def read_anew() -> Review:
                    set_aside(unusable)
                    return read()

                offer = ("Set it aside and start anew", partial(self._open, name, read_anew, path, options, place))
            self.banner.tell(str(error), "error", offer)

        if self._opening is not None:
            self._opening.cancel()
        self.statusBar().showMessage(f"Opening {name}…")
        self._opening = background.Background(self, lambda progress: read(), opened, failed)

    def _show_review(self, review: Review) -> None:
        self.close_recording()
        self.page = page = ReviewPage(review, self.catalog, self._menus, self.banner)
        actions.install(page)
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

    def _add_commands(self) -> None:
        add = self.commands.add
        add("open", "file/open", "&Open…", self.ask_to_open, "Ctrl+O", icon="open")
        ask_to_import = partial(dialogs.ask_file_to_open, self, "Import a recording", self.import_path)
        add("import", "file/open", "Open with &options…", ask_to_import, "Ctrl+Shift+O")
        self._recent_menu = self.commands.submenu("recent", "file/open", "Open r&ecent", when=settings.recent_files)
        self._recent_menu.aboutToShow.connect(self._list_recent_files)
        add("demo", "file/open", "Open the de&mo", self.open_demo)
        add("close", "file/quit", "&Close", self.close_recording, "Ctrl+W", when=self._shows_recording)
        add("quit", "file/quit", "&Quit", self.close, "Ctrl+Q")
        add("recording", "study/go", "Go to the &recording", self.show_recording, "Ctrl+1", when=lambda: self.study)
        add("study", "study/go", "Go to the &study", self.show_study, "Ctrl+2", icon="study", short="Study")
        add("risk_score", "analyse/patient", "CHA₂DS₂-&VASc score…", self._ask_risk_factors, "Ctrl+K")
        themes, group = self.commands.submenu("theme", "view/look", "&Theme"), QActionGroup(self)
        for name, text in (("system", "As the &system"), ("light", "&Light"), ("dark", "&Dark")):
            chosen = settings.get("theme", "system") == name
            group.addAction(add(f"theme_{name}", themes, text, partial(self._use_theme, name), checked=chosen))
        add("shortcuts", "help/help", "&Keys and gestures", partial(help.show_shortcuts, self), "F1")
        add("about", "help/help", f"&About {NAME}", partial(help.show_about, self))

    def _shows_recording(self) -> bool:
        return self._pages.currentWidget() is self.page

    def _ask_risk_factors(self) -> None:
        workspace = self.page.workspace if self.page and self._shows_recording() else None
        dialogs.present(RiskScoreDialog(self, workspace))

    def _list_recent_files(self) -> None:
        self._recent_menu.clear()
        for path in settings.recent_files():
            self._recent_menu.addAction(widgets.literal(str(path)), partial(self.open_path, path))

    def _use_theme(self, name: str) -> None:
        settings.put("theme", name)
        theme.apply(name)
        if self.page is not None:
            self.page.results.changed.emit()
        if self.study is not None:
            self.study.contents.redraw()
