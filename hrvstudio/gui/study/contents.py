"""A study's pages, with their list down the side: the form, then each section of the results."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from hrvstudio.gui import widgets
from hrvstudio.gui.study.section_view import SectionView
from hrvstudio.study.sections import Section


class Contents(QWidget):
    """A section is drawn when it is first shown."""

    row_clicked = Signal(int)

    def __init__(self, setup: QWidget, describe_row: Callable[[int], str]) -> None:
        super().__init__()
        self._describe_row = describe_row
        self.sections: Sequence[Section] = ()
        self._views: dict[int, SectionView] = {}
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setProperty("role", "contents")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.addItem("Set up")
        self._hint = widgets.label("The results will be listed here.", "muted", wrap=True)
        self._hint.setContentsMargins(12, 0, 8, 8)
        side = widgets.panel(widgets.column(self.list, self._hint, margin=8), "side")
        side.setFixedWidth(200)
        self._pages = QStackedWidget()
        self._pages.addWidget(widgets.scrolling(setup))
        self.setLayout(widgets.row(side, self._pages, spacing=0))
        self.list.currentRowChanged.connect(self._turn)
        self.show_setup()

    @property
    def view(self) -> SectionView | None:
        return self._views.get(self.list.currentRow() - 1)

    def show_setup(self) -> None:
        self.list.setCurrentRow(0)

    def show_section(self, number: int) -> None:
        self.list.setCurrentRow(number + 1)

    def list_sections(self, sections: Sequence[Section]) -> None:
        self.show_setup()
        self.redraw()
        self.sections = sections
        while self.list.count() > 1:
            self.list.takeItem(1)
        for section in sections:
            QListWidgetItem(section.title, self.list)
        self._hint.setVisible(not sections)

    def redraw(self) -> None:
        for view in self._views.values():
            self._pages.removeWidget(view)
            view.deleteLater()
        self._views = {}
        self._turn(self.list.currentRow())

    def _turn(self, row: int) -> None:
        if row > 0 and self.view is None:
            view = self._views[row - 1] = SectionView(self.sections[row - 1], self._describe_row)
            view.row_clicked.connect(self.row_clicked)
            self._pages.addWidget(view)
        self._pages.setCurrentIndex(self._pages.indexOf(self.view) if self.view else 0)
