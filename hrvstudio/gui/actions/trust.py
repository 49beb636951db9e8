"""The history, other annotations beside ours, and the export of corrected annotations."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from hrvstudio.export.annotations import write_annotations
from hrvstudio.export.history import write_history
from hrvstudio.gui import dialogs, settings, widgets
from hrvstudio.gui.background import Background
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.trust.comparing import Comparer
from hrvstudio.gui.trust.history_panel import HistoryPanel, entries_of

_FORMATS = (
    ("wfdb", "&WFDB…", "reviewed.atr", "WFDB annotations"),
    ("edf", "&EDF+…", "annotations.edf", "EDF+ files"),
    ("rr", "&RR text…", "rr.txt", "Text files"),
)


def install(page: ReviewPage) -> None:
    _install_history(page)
    comparer, add, review = Comparer(page), page.commands.add, page.workspace.review
    add(
        "original", "review/trust", "Show the &original annotations", comparer.toggle_original, "Shift+O", checked=False
    )
    add("compare", "review/trust", "&Compare with…", comparer.offer_choices, "Shift+D")
    add("agreement", "review/trust", "Agreement &figures…", comparer.show_figures, when=lambda: comparer.underlay)
    hide = partial(comparer.show, None)
    add("hide_other", "review/trust", "H&ide the other annotations", hide, when=lambda: comparer.underlay)
    menu = page.commands.submenu(
        "annotations", "file/export", "Export &annotations as", when=lambda: len(review.beats) or len(review.spans)
    )
    for name, title, ending, kind in _FORMATS:
        add(f"annotations_{name}", menu, title, partial(page.ask_export_path, ending, kind, partial(_export, page)))


def _install_history(page: ReviewPage) -> None:
    review, add = page.workspace.review, page.commands.add
    login_name = review.author
    review.author = settings.get("reviewer", "") or login_name

    def rename(name: str) -> None:
        settings.put("reviewer", name)
        review.author = name or login_name
        panel.refresh()

    def ask_name() -> None:
        dialogs.ask_text(page, "Reviewer", "Record my edits from now on under the name:", review.author, rename)

    def write(path: Path) -> None:
        steps = review.history
        page.export(path, lambda progress: write_history(entries_of(steps), path))

    export = partial(page.ask_export_path, "history.csv", "CSV tables", write)
    panel = HistoryPanel(page.workspace, ask_name, export)
    page.left_tabs.addTab(panel, "History")
    add("history", "review/trust", "&History", partial(page.left_tabs.setCurrentWidget, panel), "Ctrl+H")
    add("reviewer", "review/trust", "Reviewer's na&me…", ask_name)
    add("export_history", "file/export", "Export &history as CSV…", export, when=lambda: review.history)


def _export(page: ReviewPage, path: Path) -> None:
    snapshot, banner = page.workspace.snapshot, page.banner

    def written(notes: list[str]) -> None:
        lines = [f"Wrote {path} and read it back", *map(widgets.sentence, notes)]
        banner.tell("\n".join(lines), "notice" if notes else "success")

    banner.tell(f"Writing {path.name}…", "success")
    Background(page, lambda progress: write_annotations(snapshot, path), written, lambda error: banner.fail(str(error)))
