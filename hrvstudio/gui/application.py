"""Starting the application."""

from __future__ import annotations

import gc
import os
import sys
import threading
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from hrvstudio.analysis import warming
from hrvstudio.formats import ReadOptions
from hrvstudio.gui import settings, theme, unexpected
from hrvstudio.gui.window import MainWindow
from hrvstudio.version import NAME, __version__

_FIRST_PAINT_MS = 300
_COLLECTING_MS = 40
_BETWEEN_FULL_COLLECTIONS_S = 30.0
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
    # Analyses have a thread a core already, and the idle threads of a BLAS library spin. SciPy loads its own later.
    threadpool_limits(1, "blas")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    _Collector(application)


class _Collector(QTimer):
    """Python collects garbage on whichever thread happens to allocate, but a widget must die on its own."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application, interval=_COLLECTING_MS)
        gc.disable()
        gc.freeze()  # what is imported stays, and need not be looked through
        self._full_due_s = time.monotonic() + _BETWEEN_FULL_COLLECTIONS_S
        self.timeout.connect(self._collect)
        self.start()

    def _collect(self) -> None:
        """Often, so that each takes little time. A full collection waits until no work is running."""
        due = [count > threshold for count, threshold in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[2] and time.monotonic() > self._full_due_s and not _is_working():
            gc.collect()
            self._full_due_s = time.monotonic() + _BETWEEN_FULL_COLLECTIONS_S
        elif due[0]:
            gc.collect(int(gc.get_count()[1] >= 2))


def _is_working() -> bool:
    return any(thread.name in ("analysis", "background") for thread in threading.enumerate())
