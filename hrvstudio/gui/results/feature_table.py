"""Features as rows, with a column of values for one outcome or for each group compared."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from hrvstudio import text
from hrvstudio.analysis.result import Feature
from hrvstudio.gui import theme, widgets

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_NAME_WIDTH, _VALUE_WIDTH, _UNIT_WIDTH = 160, 84, 40


class FeatureTable(QTreeWidget):
    feature_clicked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setIndentation(0)
        self.setUniformRowHeights(True)
        self.setExpandsOnDoubleClick(False)
        self.header().setStretchLastSection(False)
        self.header().setMinimumSectionSize(4)
        self.header().setFont(theme.small_font())
        self.itemClicked.connect(self._clicked)

    @property
    def wanted_width(self) -> int:
        return _NAME_WIDTH + _VALUE_WIDTH * (self.columnCount() - 2) + _UNIT_WIDTH

    def fill(
        self, features: Sequence[Feature], values: Sequence[Sequence[float | None]], headings: Sequence[str] = ()
    ) -> None:
        """With no headings there is one column of values."""
        self.clear()
        self.setColumnCount(max(len(headings), 1) + 2)
        self.setHeaderHidden(not headings)
        self.setHeaderLabels(["", *headings, ""])
        header = self.header()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        if not headings:
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in range(1, len(headings) + 1):
            self.headerItem().setTextAlignment(column, _RIGHT)
        rows = list(zip(features, values, strict=True))
        self.addTopLevelItems([_row(feature, row, headings) for feature, row in rows if not feature.detail])
        if details := [_row(feature, row, headings) for feature, row in rows if feature.detail]:
            more = QTreeWidgetItem(self, [f" {text.count(len(details), 'more value')}…"])
            more.setForeground(0, QColor(theme.current().accent))
            more.addChildren(details)

    def _clicked(self, item: QTreeWidgetItem) -> None:
        if item.childCount():
            item.setExpanded(not item.isExpanded())
        else:
            self.feature_clicked.emit(item.data(0, Qt.ItemDataRole.UserRole))


def _row(feature: Feature, values: Sequence[float | None], headings: Sequence[str]) -> QTreeWidgetItem:
    item = QTreeWidgetItem([" " + feature.title, *map(text.number, values), feature.unit])
    item.setData(0, Qt.ItemDataRole.UserRole, feature.name)
    item.setForeground(len(values) + 1, QColor(theme.current().muted))
    title = f"{feature.title} ({feature.unit})" if feature.unit else feature.title
    tooltip = widgets.tooltip(title if headings else f"{title}\n{feature.reason}".strip())
    item.setToolTip(0, tooltip)
    for column in range(1, len(values) + 1):
        item.setTextAlignment(column, _RIGHT)
        item.setToolTip(column, tooltip)
    return item
