"""What happens to an error that nothing caught: one dialog that does not block, and an entry in the log."""

from __future__ import annotations

import math
import sys
import threading
import time
from contextlib import suppress

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from hrvstudio import faults
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import settings, widgets
from hrvstudio.version import NAME

# An error that comes again sooner than this comes from a timer or a drag, and not from a second attempt.
_QUIET_S = 2.0


def install(application: QApplication) -> None:
    """Call once in `run_window`, after `prepare` and before the window is made.

    It replaces the process's exception hooks, so it does not belong in `prepare`, which tests share.
    """
    reporter = _Reporter(application)
    sys.excepthook = lambda kind, error, trace: reporter.hear(error)
    threading.excepthook = lambda raised: reporter.hear(raised.exc_value)
    settings.on_first_failure(lambda message: reporter.heard.emit(message, ""))


class _Reporter(QObject):
    heard = Signal(str, str)
    """A message, and the details behind it."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._last_heard_s: dict[str, float] = {}
        self._dialog: QMessageBox | None = None
        # Queued, since a widget can be made neither on another thread nor while one is being painted.
        self.heard.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def hear(self, error: BaseException | None) -> None:
        """Any thread may call it."""
        # Python keeps the last error's frames, and with them a painter that Qt needs to be gone.
        for name in ("last_exc", "last_value", "last_traceback"):
            vars(sys).pop(name, None)
        if error is None or isinstance(error, SystemExit):
            return
        if isinstance(error, KeyboardInterrupt):
            QApplication.quit()
            return
        description, now_s = faults.describe(error), time.monotonic()
        before_s = self._last_heard_s.get(description, -math.inf)
        self._last_heard_s[description] = now_s
        # Closing the dialog paints the window again, so an error in painting is told only once.
        if now_s - before_s < (math.inf if " in paint" in description else _QUIET_S):
            return
        told = faults.sentence(type(error).__name__, faults.log(description))
        if sys.stderr is not None:
            with suppress(OSError):
                sys.stderr.write(f"hrvstudio: unexpected {description}\n")
        self.heard.emit(str(error) if isinstance(error, HrvStudioError) else told, description)

    def _show(self, message: str, description: str) -> None:
        if self._dialog is not None:
            return
        self._dialog = dialog = QMessageBox(QApplication.activeWindow())
        dialog.setWindowTitle(NAME)
        dialog.setIcon(QMessageBox.Icon.Warning)
        dialog.setTextFormat(Qt.TextFormat.PlainText)
        dialog.setText(f"{widgets.sentence(message)}.\n\nEvery edit that was shown as done is saved.")
        dialog.setDetailedText(description)
        dialog.setEscapeButton(dialog.addButton(QMessageBox.StandardButton.Close))
        dialog.setWindowModality(Qt.WindowModality.NonModal)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        dialog.destroyed.connect(self._forget)
        dialog.show()

    def _forget(self) -> None:
        self._dialog = None
