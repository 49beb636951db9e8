"""The Lorenz plot over the interval histogram."""

from __future__ import annotations

from PySide6.QtWidgets import QFrame

from hrvstudio.gui import theme, widgets
from hrvstudio.gui.commands import Commands
from hrvstudio.gui.groups.histogram import Histogram
from hrvstudio.gui.groups.lorenz import LorenzPlot
from hrvstudio.gui.groups.pager import Pager, PagerBar
from hrvstudio.gui.timeline.tachogram import Tachogram


class LorenzPanel(QFrame):
    def __init__(self, tachogram: Tachogram, pager: Pager, commands: Commands) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self.plot, self.histogram = LorenzPlot(tachogram), Histogram(tachogram)
        self.pager_bar = PagerBar(pager, commands)
        hint = "The beats in view. Draw around some, or drag across the histogram, to select them; Ctrl adds."
        note = widgets.label(hint, "muted", wrap=True)
        note.setFont(theme.small_font())
        note.setContentsMargins(8, 0, 8, 0)
        layout = widgets.column(self.plot, self.histogram, note, None, self.pager_bar)
        # The plots take all the room that they can use before any is left empty.
        layout.setStretch(0, 200)
        layout.setStretch(1, 100)
        layout.setContentsMargins(2, 6, 0, 0)
        self.setLayout(layout)
