"""A message across the top of the window, in place of a dialog that would block."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFrame

from hrvstudio.gui import widgets

Offer = tuple[str, Callable[[], object]]
"""A button's text, and what it does."""


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.message = widgets.label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer_button = widgets.button("", self._accept_offer)
        self._offer: Offer | None = None
        close = widgets.icon_button("close", "Dismiss", self.hide)
        layout = widgets.row(self.message, self.offer_button, close)
        layout.setContentsMargins(12, 3, 6, 3)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def tell(self, message: str, role: str = "notice", offer: Offer | None = None) -> None:
        """`role` is `notice`, `success` or `error`."""
        widgets.set_role(self, role)
        self.message.setText(widgets.sentence(message))
        self._offer = offer
        self.offer_button.setVisible(offer is not None)
        self.offer_button.setText(offer[0] if offer else "")
        self.show()

    def tell_written(self, path: Path) -> None:
        self.tell(f"Wrote {path}", "success", ("Open", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(path))))

    def fail(self, message: str) -> None:
        self.tell(message, "error")

    def _accept_offer(self) -> None:
        self.hide()
        if self._offer:
            self._offer[1]()
