"""Starting the application."""

from __future__ import annotations

import gc
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from hrvstudio.analysis import warming
from hrvstudio.formats import ReadOptions
from hrvstudio.gui import settings, theme, unexpected
from hrvstudio.gui.window import MainWindow
from hrvstudio.version import NAME, __version__

_FIRST_PAINT_MS = 300
_SWITCH_INTERVAL_S = 0.0002


def run_window(path: Path | None, options: ReadOptions, demo: bool) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    unexpected.install(application)
    window = MainWindow()
    window.show()
    if demo:
        window.open_demo()
    elif path is not None:
        window.open_path(path, options)
    QTimer.singleShot(_FIRST_PAINT_MS, warming.start)
    return application.exec()


def prepare(application: QApplication) -> None:
    application.setApplicationName(NAME)
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("hrvstudio")
    application.setStyle("Fusion")
    application.setWindowIcon(theme.icon("application"))
    theme.apply(settings.get("theme", "system"))
    # Drawing lets go of the interpreter lock hundreds of times a frame, and each time waits this long for a worker.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    # Python collects garbage on whichever thread happens to allocate, and a widget must die on its own.
    gc.disable()
    timer = QTimer(application, interval=500)
    timer.timeout.connect(_collect_garbage)
    timer.start()


def _collect_garbage() -> None:
    due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
    if due[0]:
        gc.collect(2 if all(due) else int(due[1]))
