"""The review queue on screen."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor, QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QProgressBar

from hrvstudio.gui import theme, widgets
from hrvstudio.gui.item_list import Item, ItemList
from hrvstudio.gui.queue.state import Queue
from hrvstudio.gui.workspace import Workspace


class QueuePanel(QFrame):
    def __init__(self, workspace: Workspace, queue: Queue) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace, self._queue = workspace, queue
        self.source_box = QComboBox(minimumContentsLength=8)
        self.source_box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.source_box.setAccessibleName("What to review")
        self.progress_text = widgets.label(role="muted", wrap=True)
        self._progress_bar = QProgressBar(textVisible=False)
        self.list = ItemList(self._item)
        self.accept_button = widgets.button("Accept", lambda: queue.decide(True), "primary")
        self.reject_button = widgets.button("Reject", lambda: queue.decide(False))
        self.accept_all_button = widgets.button("Accept all", queue.accept_all, "link")
        keys = widgets.label("J next · K back\nA accept · R reject", "muted", wrap=True)
        keys.setFont(theme.small_font())
        top = widgets.column(self.source_box, self.progress_text, self._progress_bar, margin=6, spacing=3)
        buttons = widgets.row(self.accept_button, self.reject_button)
        bottom = widgets.column(buttons, self.accept_all_button, keys, margin=6, spacing=2)
        self.setLayout(widgets.column(top, self.list, bottom, spacing=0))

        self.source_box.activated.connect(lambda position: queue.choose(self.source_box.itemData(position)))
        self.list.selectionModel().selectionChanged.connect(self._go_to_chosen)
        queue.sources_changed.connect(self._list_sources)
        queue.listed.connect(lambda: self.list.set_count(len(queue.findings)))
        queue.moved.connect(self._show_state)
        workspace.clock_changed.connect(self.list.viewport().update)

    def showEvent(self, event: QShowEvent) -> None:
        self._queue.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self._queue.set_active(False)

    def _item(self, row: int) -> Item:
        finding, look = self._queue.findings[row], theme.current()
        detail = " · ".join(filter(None, (self._workspace.time_text(finding.time_s), finding.detail)))
        if finding in self._queue.decided:
            return Item(f"✓ {finding.reason}", detail, QColor(look.border), faint=True)
        return Item(finding.reason, detail, QColor(look.accent))

    def _go_to_chosen(self) -> None:
        if (rows := self.list.selected_rows) and rows[0] != self._queue.position:
            self._queue.go_to(rows[0])

    def _list_sources(self) -> None:
        queue = self._queue
        with QSignalBlocker(self.source_box):
            self.source_box.clear()
            for source in queue.sources.values():
                self.source_box.addItem(source.title, source.name)
            self.source_box.setCurrentIndex(self.source_box.findData(queue.source.name if queue.source else ""))

    def _show_state(self) -> None:
        queue = self._queue
        total, done, current = len(queue.findings), len(queue.decided), queue.current
        if total:
            self.progress_text.setText(f"{total - done:,} to review, {done:,} done")
        else:
            empty = widgets.sentence(queue.problem) or (queue.source.empty if queue.source else "")
            self.progress_text.setText("Searching…" if queue.searching else empty)
        self._progress_bar.setRange(0, max(total, 1))
        self._progress_bar.setValue(done)
        self.list.select_rows([] if queue.position is None else [queue.position])
        self.list.viewport().update()
        undecided = current is not None and current not in queue.decided
        self.accept_button.setEnabled(undecided)
        self.reject_button.setEnabled(undecided and current is not None and bool(current.proposes or current.reject))
        self.accept_all_button.setVisible(any(finding.proposes for finding in queue.open_findings))
