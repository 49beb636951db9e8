"""What the window offers while nothing is open."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from hrvstudio.gui import settings, theme, widgets
from hrvstudio.version import DISCLAIMER, NAME


class Welcome(QWidget):
    open_wanted = Signal()
    demo_wanted = Signal()
    study_wanted = Signal()
    manual_wanted = Signal()
    clearing_wanted = Signal()
    file_wanted = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        logo = widgets.label()
        logo.setPixmap(theme.icon("application").pixmap(56, 56))
        name = widgets.column(
            widgets.label(NAME, "display"),
            widgets.label("Review heartbeats and analyse their variability", "muted"),
            spacing=0,
        )
        self.open_button = widgets.button("Open a recording…", self.open_wanted.emit, "primary")
        self.demo_button = widgets.button("Try the demo", self.demo_wanted.emit)
        lines = (
            widgets.label("Drop a recording here", "title"),
            widgets.label("Holter, electrograms or RR intervals", "muted"),
        )
        for line in lines:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = widgets.row(None, self.open_button, self.demo_button, None, margin=10)
        drop = widgets.panel(widgets.column(*lines, buttons, margin=34), "drop")
        self.study_button = widgets.button("Study many recordings…", self.study_wanted.emit)
        study = widgets.row(widgets.label("Compare groups and train classifiers", "muted"), None, self.study_button)
        self.manual_button = widgets.button("Read the manual", self.manual_wanted.emit, "link")
        self._recent = widgets.column(spacing=0)
        card = widgets.panel(
            widgets.column(
                widgets.row(logo, name, None, spacing=14),
                drop,
                study,
                self._recent,
                widgets.row(widgets.label(DISCLAIMER, "muted"), None, self.manual_button),
                spacing=20,
            ),
            "",
        )
        card.setFixedWidth(540)
        self.setLayout(widgets.column(None, widgets.row(None, card, None), None))

    def list_recent_files(self) -> None:
        widgets.clear(self._recent)
        paths = settings.recent_files()
        if paths:
            clear = widgets.button("Clear the list", self.clearing_wanted.emit, "link")
            self._recent.addWidget(widgets.panel(widgets.row(widgets.label("Recent", "heading"), None, clear), ""))
        for path in paths:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 300)
            link = widgets.button(widgets.literal(name), partial(self.file_wanted.emit, path), "link")
            folder = str(path.parent) if settings.is_there(path) else f"not found in {path.parent}"
            line = widgets.row(link, widgets.ElidedLabel(folder, "muted"), spacing=12)
            line.setStretch(1, 1)
            self._recent.addWidget(widgets.panel(line, ""))
