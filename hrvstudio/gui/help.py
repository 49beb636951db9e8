"""The sheet of keys and gestures, and About."""

from __future__ import annotations

import html
from collections.abc import Iterator

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from hrvstudio.gui import dialogs
from hrvstudio.version import DISCLAIMER, NAME, __version__

_GESTURES = {
    "Overview": {"Click": "Go there", "Drag": "Zoom to a range, or move or resize the handle"},
    "Tachogram": {
        "Click": "Select a beat or span, and move the cursor; with Ctrl, add it to the selection",
        "Drag": "Select a range, or move an end of the selected range or span",
        "Shift+drag": "Select the beats in a box; with Ctrl, add them",
        "Wheel": "Zoom in time; with Shift, pan; with Ctrl, zoom the intervals",
        "Right button": "Click for the menu, drag to pan",
    },
    "Strip": {
        "Double-click": "Add a beat on the peak nearby; with Alt, just there",
        "Drag a label": "Move its beat to the peak nearby; with Alt, freely",
        "Wheel": "Scroll in time; with Ctrl, change the speed; over the names, scroll the channels",
    },
    "Lorenz plot, histogram and templates": {
        "Drag": "Select the beats inside the loop or range; with Ctrl, add them",
        "Click a template": "Select its beats; with Ctrl, add them",
    },
}


def show_shortcuts(window: QMainWindow) -> None:
    """Read from the menus, so the sheet is never out of step with them."""
    sections = {action.text().replace("&", ""): dict(_keys(action)) for action in window.menuBar().actions()}
    rows = []
    for title, entries in (sections | _GESTURES).items():
        rows += [f'<tr><td colspan="2"><h3>{title}</h3></td></tr>'] if entries else []
        rows += [
            f"<tr><td><b>{html.escape(key)}</b></td><td>{html.escape(what)}</td></tr>" for key, what in entries.items()
        ]
    dialogs.show_page(window, "Keys and gestures", f'<table cellpadding="2">{"".join(rows)}</table>', (620, 600))


def show_about(parent: QWidget) -> None:
    page = (
        f"<h2>{NAME} {__version__}</h2><p><b>{DISCLAIMER}</b></p>"
        "<p>Reviews heartbeats and analyses their variability, wholly offline.</p>"
        "<p>Free software under the MIT licence. It uses Qt under the LGPL, version 3.</p>"
    )
    dialogs.show_page(parent, f"About {NAME}", page, (460, 240))


def _keys(action: QAction) -> Iterator[tuple[str, str]]:
    if isinstance(menu := action.menu(), QMenu):
        for entry in menu.actions():
            yield from _keys(entry)
    elif action.shortcuts() and action.isVisible():
        keys = " or ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts())
        yield keys, action.text().replace("&", "").rstrip("…")
