"""A list of two-line items that asks only for the rows in sight, so it may be very long."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    QSize,
    Qt,
)
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from hrvstudio.gui import theme, widgets

_Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True)
class Item:
    heading: str
    detail: str
    color: QColor
    faint: bool = False


class ItemList(QTableView):
    """A table of one column, because a list view visits every row when it is filled."""

    def __init__(self, item_at: Callable[[int], Item]) -> None:
        super().__init__()
        self._model = _Model(self, item_at)
        self.setModel(self._model)
        self.setItemDelegate(_Delegate(self, item_at))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 8)

    @property
    def selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedIndexes())

    def sizeHint(self) -> QSize:
        return QSize(160, 200)

    def set_count(self, count: int) -> None:
        position = self.verticalScrollBar().value()
        self._model.reset(count)
        self.verticalScrollBar().setValue(position)

    def select_rows(self, rows: Sequence[int]) -> None:
        if list(rows) == self.selected_rows:
            return
        selection = QItemSelection()
        for row in rows:
            selection.select(self._model.index(row), self._model.index(row))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows:
            self.selectionModel().setCurrentIndex(
                self._model.index(rows[0]), QItemSelectionModel.SelectionFlag.NoUpdate
            )
            self.scrollTo(self._model.index(rows[0]))


class _Model(QAbstractListModel):
    def __init__(self, parent: ItemList, item_at: Callable[[int], Item]) -> None:
        super().__init__(parent)
        self._item_at, self._count = item_at, 0

    def reset(self, count: int) -> None:
        self.beginResetModel()
        self._count = count
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return self._count

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.AccessibleTextRole, Qt.ItemDataRole.ToolTipRole):
            return None
        item = self._item_at(index.row())
        lines = f"{item.heading}\n{item.detail}"
        return widgets.tooltip(lines) if role == Qt.ItemDataRole.ToolTipRole else lines


class _Delegate(QStyledItemDelegate):
    def __init__(self, parent: ItemList, item_at: Callable[[int], Item]) -> None:
        super().__init__(parent)
        self._item_at = item_at

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        item, look, box = self._item_at(index.row()), theme.current(), option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(look.tint))
        painter.fillRect(QRect(box.left() + 7, box.top() + 6, 4, box.height() - 12), item.color)
        room = box.adjusted(18, 4, -4, -4)
        for line, font, color, side in (
            (item.heading, option.font, look.muted if item.faint else look.text, Qt.AlignmentFlag.AlignTop),
            (item.detail, theme.small_font(), look.muted, Qt.AlignmentFlag.AlignBottom),
        ):
            painter.setFont(font)
            painter.setPen(QColor(color))
            painter.drawText(
                room, side, painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, room.width())
            )
