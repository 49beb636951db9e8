"""The manual's window: contents, search and a page. It stays open beside the work."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QWidget

from hrvstudio import resources, text
from hrvstudio.gui import widgets
from hrvstudio.gui.help.page_view import PageView
from hrvstudio.gui.help.pages import Hit, Page, anchor_of, read_pages, search
from hrvstudio.version import NAME

_FIRST_PAGE = "window.md"


class Manual(QDialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Manual – {NAME}")
        self._pages = read_pages(folder)
        self._listed: list[Hit] = []
        self._way_back: list[tuple[Page, int]] = []
        self.view, self.contents = PageView(), QListWidget()
        self.contents.setAccessibleName("Contents")
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.search_field = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.back_button = widgets.button("Back", self._go_back)
        self.back_button.setAutoDefault(False)
        self.back_button.setEnabled(False)
        self.note = widgets.label(role="muted", wrap=True)
        top = widgets.row(self.search_field, self.back_button)
        side = widgets.panel(widgets.column(top, self.note, self.contents, margin=8))
        self.setLayout(widgets.column(widgets.splitter(Qt.Orientation.Horizontal, (side, 270, 0), (self.view, 800, 1))))
        self.resize((self.screen().availableSize() * 0.92).boundedTo(QSize(1080, 820)))

        self.search_field.textChanged.connect(self._list)
        self.search_field.returnPressed.connect(self._next_hit)
        self.contents.currentRowChanged.connect(self._show_row)
        self.view.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search_field.setFocus)
        QShortcut(QKeySequence.StandardKey.Back, self, self.back_button.click)
        self._list()
        if self._pages:
            self._go_to(next((page for page in self._pages if page.path.name == _FIRST_PAGE), self._pages[0]))
        else:
            self._tell(f"The manual is missing from {folder}; install {NAME} again.")

    @property
    def _query(self) -> str:
        return self.search_field.text().strip()

    def _tell(self, note: str) -> None:
        self.note.setText(note)
        self.note.setVisible(bool(note))

    def _list(self) -> None:
        query = self._query
        self._listed = search(self._pages, query) if query else [Hit(page, page.title) for page in self._pages]
        self.contents.clear()
        self.contents.addItems([": ".join(dict.fromkeys([hit.page.title, hit.heading])) for hit in self._listed])
        self._tell(f"{text.count(len(self._listed), 'section')} found" if query else "")
        self._follow_page()

    def _next_hit(self) -> None:
        if self._listed:
            self.contents.setCurrentRow((self.contents.currentRow() + 1) % len(self._listed))

    def _show_row(self, row: int) -> None:
        if 0 <= row < len(self._listed):
            self._go_to(self._listed[row].page, anchor_of(self._listed[row].heading))

    def _follow(self, link: QUrl) -> None:
        assert self.view.page is not None
        here = self.view.page.path
        path = (here.parent / link.path()).resolve() if link.path() else here
        page = next((page for page in self._pages if page.path == path), None)
        if page is not None and link.isRelative():
            self._go_to(page, link.fragment())
        else:
            self._tell(f"{link.toString()} is outside the manual, and is not opened from here.")

    def _go_to(self, page: Page, anchor: str = "") -> None:
        if self.view.page is not None:
            self._way_back.append((self.view.page, self.view.verticalScrollBar().value()))
        self.view.show_page(page, anchor)
        self._follow_page()

    def _go_back(self) -> None:
        page, position = self._way_back.pop()
        self.view.show_page(page)
        self.view.verticalScrollBar().setValue(position)
        self._follow_page()

    def _follow_page(self) -> None:
        self.back_button.setEnabled(bool(self._way_back))
        self.view.mark([word for word in self._query.split() if len(word) > 1])
        if not self._query and self.view.page is not None:
            self._tell("")
            self.contents.blockSignals(True)
            self.contents.setCurrentRow(self._pages.index(self.view.page))
            self.contents.blockSignals(False)


def show_manual(window: QWidget) -> None:
    manual = window.findChild(Manual) or Manual(window, resources.manual_folder())
    manual.show()
    manual.raise_()
    manual.activateWindow()
