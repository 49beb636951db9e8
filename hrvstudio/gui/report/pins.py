"""The strips that are pinned for the report: their list, and their flags along the timeline."""

from __future__ import annotations

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QFrame, QLineEdit

from hrvstudio.gui import theme, widgets
from hrvstudio.gui.item_list import Item, ItemList
from hrvstudio.gui.report.notebook import Notebook
from hrvstudio.gui.timeline.lane import Lane
from hrvstudio.gui.workspace import Workspace

_FLAG = 14


class PinList(QFrame):
    visit_wanted = Signal(float)
    remove_wanted = Signal()
    captioned = Signal()
    chosen_changed = Signal()

    def __init__(self, workspace: Workspace, notebook: Notebook) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace, self._notebook, self._count = workspace, notebook, -1
        self.view = ItemList(self._item)
        self.view.setAccessibleName("Pinned strips")
        self.caption_field = QLineEdit(placeholderText="Caption")
        self.caption_field.setAccessibleName("Caption of the pinned strip")
        self.remove_button = widgets.button("Remove the pin", self.remove_wanted.emit, "link")
        self._hint = widgets.label("None yet. Press F9 to pin the strip in view for the report.", "muted", True)
        self._hint.setMargin(6)
        self._tools = widgets.panel(widgets.column(self.caption_field, self.remove_button, margin=6, spacing=2))
        self.setLayout(widgets.column(self._hint, self.view, self._tools, spacing=0))

        self.view.selectionModel().selectionChanged.connect(self._show_chosen)
        self.view.selectionModel().currentChanged.connect(self._visit_current)
        self.view.clicked.connect(self._visit_current)
        self.view.doubleClicked.connect(self.edit_caption)
        self.caption_field.textEdited.connect(self._save_caption)
        self.caption_field.returnPressed.connect(self.captioned)
        notebook.changed.connect(self._fill)
        workspace.clock_changed.connect(self._fill)
        self._fill()

    @property
    def chosen(self) -> int | None:
        return next(iter(self.view.selected_rows), None)

    def edit_caption(self) -> None:
        self.caption_field.setFocus()
        self.caption_field.selectAll()

    def _fill(self) -> None:
        count = len(self._notebook.notes.pins)
        if count != self._count:
            self._count = count
            self.view.set_count(count)
            self._hint.setVisible(not count)
            self._show_chosen()
        self.view.viewport().update()

    def _show_chosen(self) -> None:
        chosen = self.chosen
        self._tools.setVisible(chosen is not None)
        self.caption_field.setText("" if chosen is None else self._notebook.notes.pins[chosen].caption)
        self.chosen_changed.emit()

    def _visit_current(self) -> None:
        if (row := self.view.currentIndex().row()) >= 0:
            self.visit_wanted.emit(self._notebook.notes.pins[row].time_s)

    def _save_caption(self, caption: str) -> None:
        if self.chosen is not None:
            self._notebook.caption(self.chosen, caption)

    def _item(self, row: int) -> Item:
        pin = self._notebook.notes.pins[row]
        heading, color = f"{row + 1}. {pin.caption or 'No caption'}", QColor(theme.current().accent)
        return Item(heading, self._workspace.time_text(pin.time_s), color, faint=not pin.caption)


def paint_flags(notebook: Notebook, lane: Lane, painter: QPainter) -> None:
    """Each stands on the time axis, with its number in the list."""
    look, (start_s, end_s), bottom = theme.current(), lane.range_s, lane.area.bottom()
    painter.setFont(theme.small_font(bold=True))
    painter.setBrush(QColor(look.accent))
    for number, pin in enumerate(notebook.notes.pins, 1):
        if start_s <= pin.time_s <= end_s:
            x, width = lane.x_of(pin.time_s), max(_FLAG, painter.fontMetrics().horizontalAdvance(str(number)) + 6)
            flag = QRectF(min(x, lane.area.right() - width), bottom - _FLAG - 4, width, _FLAG)
            painter.setPen(QColor(look.accent))
            painter.drawLine(QLineF(QPointF(x, bottom), QPointF(x, flag.top())))
            painter.drawRoundedRect(flag, 2, 2)
            painter.setPen(QColor(look.panel))
            painter.drawText(flag, Qt.AlignmentFlag.AlignCenter, str(number))
