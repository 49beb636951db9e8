"""Undo and redo, and the commands that act on whatever is selected."""

from __future__ import annotations

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.workspace import Workspace
from hrvstudio.heartbeat.annotating import DETECTOR
from hrvstudio.review import edits


def install(page: ReviewPage) -> None:
    workspace, add = page.workspace, page.commands.add
    review = workspace.review

    def undo() -> None:
        """The banner announces what the application did by itself, which is then no longer so."""
        if review.history[-1].author == DETECTOR:
            page.banner.hide()
        workspace.undo()

    add("undo", "edit/history", "&Undo", undo, "Ctrl+Z", when=lambda: review.next_undo, icon="undo")
    keys = ("Ctrl+Shift+Z", "Ctrl+Y")
    add("redo", "edit/history", "&Redo", workspace.redo, *keys, when=lambda: review.next_redo, icon="redo")
    add(
        "select_view",
        "edit/select",
        "Select what is in &view",
        lambda: workspace.select_range(*workspace.view_s),
        "Ctrl+A",
    )
    add("select_nothing", "edit/select", "Select &nothing", workspace.select_nothing, "Esc")
    add(
        "delete",
        "edit/delete",
        "&Delete",
        lambda: _delete(workspace),
        "Del",
        "Backspace",
        when=lambda: len(workspace.selection.beat_times_s) or workspace.selection.spans,
    )


def _delete(workspace: Workspace) -> None:
    selection = workspace.selection
    if selection.spans:
        workspace.edit(lambda snapshot: edits.delete_spans(selection.spans))
    else:
        workspace.edit(lambda snapshot: edits.delete_beats(snapshot, selection.beat_times_s))
