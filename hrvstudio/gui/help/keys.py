"""The sheet of keys and gestures."""

from __future__ import annotations

import html
from collections.abc import Iterator

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from hrvstudio.gui import dialogs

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
    "Calipers": {"Drag": "Measure; drag an end to move it, or the crossbar to move both"},
    "Full disclosure": {
        "Click": "Select a beat; with Ctrl, add it to the selection",
        "Double-click": "Show that place on the strip",
        "Wheel": "Move by three lines",
    },
    "Contact sheet": {
        "Click": "Take a beat out of the selection, or put it back",
        "Right click": "Show the beat on the strip",
        "Wheel": "Turn the page",
    },
    "Results and trends": {
        "Ctrl+wheel": "Zoom a figure",
        "Click a feature": "Draw it as a trend, after an analysis in windows",
        "Click a point": "Select the trend's window, and show its results",
    },
}


def show_shortcuts(window: QMainWindow) -> None:
    """Read from the menus, so the sheet is never out of step with them."""
    sections = {action.text().replace("&", ""): dict(_keys(action)) for action in window.menuBar().actions()}
    rows = []
    if not sections["Beats"]:
        rows.append('<tr><td colspan="2">With a recording in view, its keys are listed here too.</td></tr>')
    for title, entries in (sections | _GESTURES).items():
        rows += [f'<tr><td colspan="2"><h3>{title}</h3></td></tr>'] if entries else []
        rows += [
            f"<tr><td width='190'><b>{html.escape(key)}</b></td><td>{html.escape(what)}</td></tr>"
            for key, what in entries.items()
        ]
    dialogs.show_page(window, "Keys and gestures", f'<table cellpadding="2">{"".join(rows)}</table>', (620, 600))


def _keys(action: QAction) -> Iterator[tuple[str, str]]:
    if isinstance(menu := action.menu(), QMenu):
        for entry in menu.actions():
            yield from _keys(entry)
    elif action.shortcuts() and action.isVisible():
        keys = " or ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in action.shortcuts())
        yield keys, action.text().replace("&", "").rstrip("…")
