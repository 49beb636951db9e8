"""The few commands of an open recording that deserve a button."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from hrvstudio.gui.commands import Commands

_GROUPS = (("undo", "redo"), ("segment", "rhythm", "exclude"), ("zoom_whole", "find_af", "pin"))
_AT_THE_END = ("features", "report", "compose_report")


def make_toolbar(window_commands: Commands, commands: Commands) -> QToolBar:
    bar = QToolBar(movable=False, iconSize=QSize(18, 18))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.toggleViewAction().setVisible(False)
    bar.addActions([window_commands["open"], window_commands["study"]])
    for group in _GROUPS:
        bar.addSeparator()
        bar.addActions([commands[name] for name in group if name in commands])
    space = QWidget()
    space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(space)
    bar.addActions([commands[name] for name in _AT_THE_END])
    for button in bar.findChildren(QToolButton):
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return bar
