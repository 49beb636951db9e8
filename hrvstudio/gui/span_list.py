"""The list of segments, rhythm episodes and excluded spans."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame

from hrvstudio import text
from hrvstudio.gui import marks, widgets
from hrvstudio.gui.item_list import Item, ItemList
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Span, SpanKind, Spans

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
        return span.kind.value.capitalize() + (f" ({span.label})" if span.label else "")
    return span.title


class SpanList(QFrame):
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace = workspace
        self._listed: tuple[Spans, str] | None = None
        self._in_step = False
        self.spans: list[Span] = []
        self.filter_box = QComboBox()
        self.filter_box.addItems(list(_FILTERS))
        self.view = ItemList(self._item)
        self.view.setSelectionMode(ItemList.SelectionMode.ExtendedSelection)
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
            self.spans = sorted(filter(_FILTERS[kept], spans), key=lambda span: span.kind is not SpanKind.SEGMENT)
            self.view.set_count(len(self.spans))
            self._hint.setVisible(not self.spans)
            self._show_selection()

    def _pass_selection_on(self) -> None:
        if self._in_step:
            return
        spans = [self.spans[row] for row in self.view.selected_rows]
        self._in_step = True
        self._workspace.select_spans(spans)
        self._in_step = False
        if spans:
            self._workspace.show_range(min(span.start_s for span in spans), max(span.end_s for span in spans))

    def _show_selection(self) -> None:
        if self._in_step:
            return
        chosen = set(self._workspace.selection.spans)
        rows = {span: row for row, span in enumerate(self.spans) if span in chosen} if chosen else {}
        self._in_step = True
        self.view.select_rows(sorted(rows.values()))
        self._in_step = False

    def _item(self, row: int) -> Item:
        span = self.spans[row]
        detail = f"{self._workspace.time_text(span.start_s)} · {text.duration(span.duration_s)}"
        return Item(span_heading(span), detail, marks.span_color(span))
