"""A small button that states a scale and opens the menu that changes it."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from hrvstudio.gui import theme, widgets


class CornerButton(QToolButton):
    def __init__(self, parent: QWidget, text: str, tip: str) -> None:
        super().__init__(parent)
        self.choices = QMenu(self)
        self.setStyleSheet("QToolButton { padding: 0; }")
        self.setFont(theme.small_font())
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(tip)
        self.setAccessibleName(tip)
        self.show_text(text)
        # A button's own menu would run in a nested event loop.
        self.clicked.connect(self._open)

    def show_text(self, text: str) -> None:
        self.setText(f"{widgets.literal(text)} ▾")

    def _open(self) -> None:
        self.choices.popup(self.mapToGlobal(self.rect().bottomLeft()))
