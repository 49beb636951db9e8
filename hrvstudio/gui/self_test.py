"""`hrvstudio --self-test`: whether this installation works, found by using it."""

from __future__ import annotations

import importlib
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from hrvstudio import api, folders, resources
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui.application import prepare
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.window import MainWindow
from hrvstudio.heartbeat import annotating

_PATIENCE_S = 900.0  # a first launch compiles every kernel
_ANALYSED_S, _DETECTED_S = 7200.0, 60.0
# Imported only when a file, a report or a study calls for them, so the demo alone would not show that one is missing.
_LATE_IMPORTS = {
    "Readers": "bioread.reader edfio fitdecode h5py python_calamine scipy.io soundfile wfdb",
    "Libraries for reports": "bidi pypdfium2 uharfbuzz",
    "Studies": "hrvstudio.study.run hrvstudio.study.classifiers.classifying hrvstudio.study.statistics.comparing",
    "Libraries for plugins": "numba numpy pywt scipy.integrate scipy.optimize scipy.signal scipy.stats",
}

Step = tuple[str, Callable[[], str]]
"""A name, and work that says what it found or raises."""


def run_self_test(tell: Callable[[str], object]) -> int:
    """Tell a line for each step. The status is 0 if all passed, and otherwise 1."""
    folder = Path(tempfile.mkdtemp(prefix="hrvstudio-self-test-"))
    # The user's plugins are tested, but their settings are neither read nor written.
    os.environ["HRVSTUDIO_PLUGINS"] = str(folders.plugin_folder())
    os.environ["HRVSTUDIO_DATA"] = str(folder / "settings")
    application = QApplication(sys.argv[:1])
    prepare(application)
    uncaught: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: uncaught.append(error)
    trial = _Trial(folder)
    failures = sum(not _passes(step, uncaught, tell) for step in trial.steps())
    trial.close()
    tell(f"The self-test failed in {failures} of its steps." if failures else "The self-test passed.")
    return int(failures > 0)


def _passes(step: Step, uncaught: list[BaseException], tell: Callable[[str], object]) -> bool:
    name, work = step
    try:
        found = work()
        if uncaught:  # raised inside Qt's event loop, as in painting
            raise uncaught[0]
    except Exception as error:
        uncaught.clear()
        kind = "" if isinstance(error, HrvStudioError) else f"{type(error).__name__}: "
        tell(f"FAILED  {name}: {kind}{error}")
        return False
    tell(f"ok      {name}: {found}")
    return True


class _Trial:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._window: MainWindow | None = None

    def steps(self) -> Iterator[Step]:
        """Those that need the window or the demo are left out if it did not open."""
        yield "Window", self._open_window
        if window := self._window:
            yield "Plugins", partial(_find_plugins, window)
            yield "Demo", partial(_open_demo, window)
            if page := window.page:
                yield "Beat detection", partial(_detect, page)
                for name in window.catalog.plugins:
                    yield f"Analysis {name}", partial(_analyse, page, name)
                yield "Report", partial(_write_report, page, self._folder / "report.pdf")
            yield "Study view", partial(_open_study, window)
        for name, modules in _LATE_IMPORTS.items():
            yield name, partial(_import, modules.split())
        yield "Manual", _find_manual

    def close(self) -> None:
        if self._window:
            self._window.close()

    def _open_window(self) -> str:
        self._window = window = MainWindow()
        window.show()
        _wait_until(window.windowHandle().isExposed)
        return f"{window.width()} x {window.height()} on {QApplication.platformName()}"


def _find_plugins(window: MainWindow) -> str:
    if window.catalog.problems or not window.catalog.plugins:
        raise HrvStudioError("; ".join(window.catalog.problems) or "there are none")
    return f"{len(window.catalog.plugins)}, with yours from {folders.plugin_folder()}"


def _open_demo(window: MainWindow) -> str:
    window.open_demo()
    _wait_until(lambda: window.page is not None or window.banner.isVisible())
    if window.page is None:
        raise HrvStudioError(window.banner.message.text())
    window.repaint()
    return f"{len(window.page.workspace.snapshot.beats):,} beats"


def _detect(page: ReviewPage) -> str:
    snapshot, channels = page.workspace.snapshot, page.workspace.recording.channels
    found = len(annotating.find_beats(snapshot, channels, 0.0, _DETECTED_S, lambda fraction: None).beats)
    simulated = int((snapshot.beats.times_s < _DETECTED_S).sum())
    counts = f"{found} beats in the first minute, where {simulated} were simulated"
    if abs(found - simulated) > 2:
        raise HrvStudioError(counts)
    return counts


def _analyse(page: ReviewPage, name: str) -> str:
    page.analyses.start([page.analyses.form(name)], [page.workspace.review.segment(0.0, _ANALYSED_S)])
    _wait_until(lambda: not page.results.busy)
    page.repaint()
    (outcome,) = (outcome for outcome in page.results.outcomes if outcome.plugin.name == name)
    if outcome.error:
        raise HrvStudioError(outcome.error)
    count = sum(feature.value is not None for feature in outcome.result.features)
    if not count:
        raise HrvStudioError("it gave no value")
    return f"{count} values"


def _write_report(page: ReviewPage, path: Path) -> str:
    api.write_report(page.workspace.review, page.results.outcomes, path)
    return str(path)


def _open_study(window: MainWindow) -> str:
    window.show_study()
    window.repaint()
    return "opens"


def _import(modules: list[str]) -> str:
    for module in modules:
        importlib.import_module(module)
    return "all there"


def _find_manual() -> str:
    pages = list(resources.manual_folder().rglob("*.md"))
    if not pages:
        raise HrvStudioError(f"{resources.manual_folder()} has no pages")
    return f"{len(pages)} pages"


def _wait_until(is_done: Callable[[], bool]) -> None:
    """Let the window run for a moment, and on until it is done."""
    deadline_s, loop = time.monotonic() + _PATIENCE_S, QEventLoop()
    while time.monotonic() < deadline_s:
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        if is_done():
            return
    raise HrvStudioError(f"it did not finish in {_PATIENCE_S:.0f} s")
