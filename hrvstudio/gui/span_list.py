"""The list of segments, rhythm episodes and excluded spans."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QComboBox, QFrame, QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from hrvstudio import text
from hrvstudio.gui import marks, theme, widgets
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Span, SpanKind, Spans

_Index = QModelIndex | QPersistentModelIndex
_FILTERS: dict[str, Callable[[Span], bool]] = {
    "Segments and episodes": lambda span: (
        span.kind in (SpanKind.SEGMENT, SpanKind.EXCLUDED) or (span.kind is SpanKind.RHYTHM and span.label != "N")
    ),
    "Segments": lambda span: span.kind is SpanKind.SEGMENT,
    "All rhythms": lambda span: span.kind is SpanKind.RHYTHM,
    "Excluded spans and gaps": lambda span: span.kind in (SpanKind.EXCLUDED, SpanKind.GAP),
}


def span_heading(span: Span) -> str:
    if span.kind in (SpanKind.EXCLUDED, SpanKind.GAP):
        return span.kind.value.capitalize() + (f": {span.label}" if span.label else "")
    return span.title


class SpanList(QFrame):
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace = workspace
        self._listed: tuple[Spans, str] | None = None
        self._in_step = False
        self.model = _Model(self)
        self.filter_box = QComboBox()
        self.filter_box.addItems(list(_FILTERS))
        self.view = QListView(uniformItemSizes=True)
        self.view.setModel(self.model)
        self.view.setItemDelegate(_Delegate(self.view, self.model, workspace))
        self.view.setSelectionMode(QListView.SelectionMode.ExtendedSelection)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._hint = widgets.label(
            "None yet. Drag across the tachogram, then press G to name a segment.", "muted", True
        )
        self.setLayout(widgets.column(widgets.column(self.filter_box, self._hint, margin=6), self.view, spacing=0))

        self.view.customContextMenuRequested.connect(lambda at: self.menu_wanted.emit(self.view.mapToGlobal(at)))
        self.view.selectionModel().selectionChanged.connect(self._pass_selection_on)
        self.filter_box.currentIndexChanged.connect(self._fill)
        workspace.edited.connect(self._fill)
        workspace.selection_changed.connect(self._show_selection)
        workspace.clock_changed.connect(self.view.viewport().update)
        self._fill()

    def _fill(self) -> None:
        spans, kept = self._workspace.snapshot.spans, self.filter_box.currentText()
        if self._listed is None or self._listed[0] is not spans or self._listed[1] != kept:
            self._listed = (spans, kept)
            position = self.view.verticalScrollBar().value()
            self.model.fill(sorted(filter(_FILTERS[kept], spans), key=lambda span: span.kind is not SpanKind.SEGMENT))
            self.view.verticalScrollBar().setValue(position)
            self._hint.setVisible(not self.model.spans)
            self._show_selection()

    def _pass_selection_on(self) -> None:
        if self._in_step:
            return
        rows = sorted(index.row() for index in self.view.selectionModel().selectedIndexes())
        spans = [self.model.spans[row] for row in rows]
        self._in_step = True
        self._workspace.select_spans(spans)
        self._in_step = False
        if spans:
            self._workspace.show_range(min(span.start_s for span in spans), max(span.end_s for span in spans))

    def _show_selection(self) -> None:
        if self._in_step:
            return
        chosen, selection = set(self._workspace.selection.spans), QItemSelection()
        for row, span in enumerate(self.model.spans if chosen else ()):
            if span in chosen:
                chosen.remove(span)
                selection.select(self.model.index(row), self.model.index(row))
        self._in_step = True
        self.view.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._in_step = False
        if not selection.isEmpty():
            self.view.scrollTo(selection.indexes()[0])


class _Model(QAbstractListModel):
    def __init__(self, parent: SpanList) -> None:
        super().__init__(parent)
        self.spans: list[Span] = []

    def fill(self, spans: list[Span]) -> None:
        self.beginResetModel()
        self.spans = spans
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.spans)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        heading = span_heading(self.spans[index.row()])
        shown: dict[int, str] = {
            Qt.ItemDataRole.DisplayRole: heading,
            Qt.ItemDataRole.ToolTipRole: widgets.tooltip(heading),
        }
        return shown.get(role)


class _Delegate(QStyledItemDelegate):
    def __init__(self, parent: QListView, model: _Model, workspace: Workspace) -> None:
        super().__init__(parent)
        self._model, self._workspace = model, workspace

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        span, look, box = self._model.spans[index.row()], theme.current(), option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(look.tint))
        painter.fillRect(QRect(box.left() + 7, box.top() + 6, 4, box.height() - 12), marks.span_color(span))
        room = box.adjusted(18, 4, -4, -4)
        detail = f"{self._workspace.time_text(span.start_s)} · {text.duration(span.duration_s)}"
        for line, font, color, side in (
            (span_heading(span), option.font, look.text, Qt.AlignmentFlag.AlignTop),
            (detail, theme.small_font(), look.muted, Qt.AlignmentFlag.AlignBottom),
        ):
            painter.setFont(font)
            painter.setPen(QColor(color))
            painter.drawText(
                room, side, painter.fontMetrics().elidedText(line, Qt.TextElideMode.ElideRight, room.width())
            )
