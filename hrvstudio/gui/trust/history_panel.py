"""Who changed what and when, newest first."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtGui import QColor, QShowEvent
from PySide6.QtWidgets import QFrame

from hrvstudio import text
from hrvstudio.export.history import Entry
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.item_list import Item, ItemList
from hrvstudio.gui.workspace import Workspace
from hrvstudio.review import Action, Step


def entries_of(steps: Sequence[Step]) -> list[Entry]:
    in_force: list[Step] = []
    undone: list[Step] = []
    for step in steps:
        if step.action is Action.UNDO:
            undone.append(in_force.pop())
        else:
            in_force.append(undone.pop() if step.action is Action.REDO else step)
    gone = set(undone)
    return [Entry(step.action.value, step.edit, step.author, step.made_at, step in gone) for step in steps]


class HistoryPanel(QFrame):
    def __init__(self, workspace: Workspace, rename: Callable[[], object], export: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace = workspace
        self._entries: list[Entry] = []
        self.list = ItemList(self._item)
        self.count_text = widgets.label(role="muted", wrap=True)
        self._reviewer_text = widgets.ElidedLabel(role="muted")
        self.rename_button = widgets.button("Change", rename, "link")
        self.export_button = widgets.button("Export as CSV…", export)
        reviewer = widgets.row(self._reviewer_text, self.rename_button)
        reviewer.setStretch(0, 1)
        bottom = widgets.column(reviewer, self.export_button, margin=6, spacing=2)
        self.setLayout(widgets.column(widgets.column(self.count_text, margin=6), self.list, bottom, spacing=0))
        self.list.selectionModel().selectionChanged.connect(self._go_to_chosen)
        self.list.clicked.connect(self._go_to_chosen)
        workspace.edited.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        review = self._workspace.review
        self._entries = entries_of(review.history)[::-1]
        self.list.set_count(len(self._entries))
        counts = f"{text.count(len(self._entries), 'step')}, {text.count(review.edit_count, 'edit')} in force"
        self.count_text.setText(counts if self._entries else "Nothing has been changed yet.")
        self._reviewer_text.setText(f"You: {review.author}")
        self.export_button.setEnabled(bool(self._entries))

    def _item(self, row: int) -> Item:
        entry, look = self._entries[row], theme.current()
        state = "Undone" if entry.undone else "" if entry.action == Action.EDIT else entry.action.capitalize()
        heading = f"{state}: {entry.edit.description}" if state else entry.edit.description
        detail = f"{entry.made_at.astimezone():%Y-%m-%d %H:%M} · {entry.author}"
        return Item(heading, detail, QColor(look.border if state else look.accent), faint=bool(state))

    def _go_to_chosen(self) -> None:
        if not (rows := self.list.selected_rows):
            return
        workspace, edit = self._workspace, self._entries[rows[0]].edit
        if edit.regrouping:
            times_s = workspace.snapshot.beats.times_s
            workspace.select_beats(times_s[np.isin(times_s, np.concatenate(edit.regrouping.groups_s))])
            return
        spans = (*edit.added_spans, *edit.removed_spans)
        # An edge on both sides of the edit belongs to a span that was only cut or joined.
        new_s, old_s = (
            {edge_s for span in side for edge_s in (span.start_s, span.end_s)}
            for side in (edit.added_spans, edit.removed_spans)
        )
        places_s = [*edit.added_beats.times_s.tolist(), *edit.removed_beats.times_s.tolist(), *(new_s ^ old_s or new_s)]
        if spans or max(len(edit.added_beats), len(edit.removed_beats)) > 1:
            workspace.select_nothing()
            workspace.show_range(min(places_s), max(places_s))
            return
        if workspace.view_s[1] - workspace.view_s[0] > 300:
            workspace.set_view(places_s[0] - 45, places_s[0] + 45)
        beats = workspace.snapshot.beats
        workspace.select_beats(beats.times_s[beats.between(places_s[0], places_s[0])])
        workspace.move_cursor(places_s[0])
