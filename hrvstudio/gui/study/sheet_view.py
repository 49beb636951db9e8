"""A study's table on screen."""

from __future__ import annotations

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QTreeView

from hrvstudio import text
from hrvstudio.gui import widgets
from hrvstudio.gui.study.cards import without_flags
from hrvstudio.study.sections import Sheet

_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_ROLE = Qt.ItemDataRole
_MOST_ROWS = 20


class SheetView(QTreeView):
    """As high as its rows, up to a limit; the rest scroll."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__(indentation=0, uniformRowHeights=True)
        self.setAlternatingRowColors(True)
        self.sheet = sheet
        self.setModel(_Cells(sheet, self))
        self.header().setMinimumSectionSize(60)
        self.header().setResizeContentsPrecision(200)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.ensurePolished()
        rows_height = max(self.sizeHintForRow(0), 0) * min(len(sheet.rows), _MOST_ROWS)
        self.setFixedHeight(self.header().sizeHint().height() + rows_height + 14)


class _Cells(QAbstractTableModel):
    """An empty last column takes the spare width, so that numbers stay near their names."""

    def __init__(self, sheet: Sheet, parent: QTreeView) -> None:
        super().__init__(parent)
        places = [sheet.columns.index(name) for name in sheet.shown]
        self._headings = [*sheet.shown.values(), ""]
        self._rows = [[*(row[place] for place in places), ""] for row in sheet.rows]
        self._numeric = [
            any(isinstance(row[column], int | float) for row in self._rows) for column in range(len(self._headings))
        ]

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> object:
        return self._shown(self._headings[section], section, role)

    def data(self, index: _Index, role: int = _ROLE.DisplayRole) -> object:
        cell = self._rows[index.row()][index.column()]
        return self._shown(without_flags(cell) if isinstance(cell, str) else text.number(cell), index.column(), role)

    def _shown(self, words: str, column: int, role: int) -> object:
        if role == _ROLE.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if self._numeric[column] else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.ToolTipRole:
            return widgets.tooltip(words)
        return words if role == _ROLE.DisplayRole else None
