"""Work that must not hold up the window."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, QTimer

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.errors import HrvStudioError

_Value = TypeVar("_Value")


class Background(QObject, Generic[_Value]):
    """Runs `work(progress)` on a thread, then calls `on_done` or `on_error` on the window's thread.

    The thread touches no Qt object. Neither is called after `cancel`, or once the parent is gone.
    """

    def __init__(
        self,
        parent: QObject,
        work: Callable[[Progress], _Value],
        on_done: Callable[[_Value], object],
        on_error: Callable[[HrvStudioError], object],
        on_progress: Callable[[float], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self._on_done, self._on_error, self._on_progress = on_done, on_error, on_progress
        self._state: _State[_Value] = _State()
        self._thread = threading.Thread(target=self._state.run, args=(work,), name="background", daemon=True)
        self._thread.start()
        self._timer = QTimer(self, interval=15)
        self._timer.timeout.connect(self._poll)
        self._timer.start()

    def cancel(self) -> None:
        self._state.cancelled = True

    def wait(self, timeout_s: float) -> None:
        self._thread.join(timeout_s)

    def _poll(self) -> None:
        state = self._state
        if self._thread.is_alive():
            if self._on_progress and not state.cancelled:
                self._on_progress(state.fraction)
            return
        self._timer.stop()
        self.deleteLater()
        if state.cancelled:
            return
        if isinstance(state.error, HrvStudioError):
            self._on_error(state.error)
        elif state.error is not None:
            # The caller still has to clear its progress; the hook for unexpected errors tells the rest.
            self._on_error(HrvStudioError(f"that failed unexpectedly ({type(state.error).__name__})"))
            raise state.error
        else:
            self._on_done(state.values[0])


class _State(Generic[_Value]):
    def __init__(self) -> None:
        self.cancelled = False
        self.fraction = 0.0
        self.values: list[_Value] = []
        self.error: Exception | None = None

    def run(self, work: Callable[[Progress], _Value]) -> None:
        try:
            self.values.append(work(self._report))
        except Cancelled:
            pass
        except Exception as error:
            self.error = error

    def _report(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction


class Latest:
    """Short reads that follow a form: only the one that was started last is heard."""

    def __init__(self, parent: QObject) -> None:
        self._parent = parent
        self._work: Background[Any] | None = None

    @property
    def busy(self) -> bool:
        return self._work is not None

    def start(
        self,
        read: Callable[[], _Value],
        on_done: Callable[[_Value], object],
        on_error: Callable[[HrvStudioError], object],
    ) -> None:
        if self._work is not None:
            self._work.cancel()
        self._work = Background(
            self._parent, lambda _: read(), partial(self._end, on_done), partial(self._end, on_error)
        )

    def _end(self, then: Callable[[Any], object], value: object) -> None:
        self._work = None
        then(value)


def stop_all(parent: QObject, timeout_s: float = 2.0) -> None:
    """Cancel all background work under an object, and give it a moment to end."""
    running = parent.findChildren(Background)
    for work in running:
        work.cancel()
    deadline_s = time.monotonic() + timeout_s
    for work in running:
        work.wait(max(deadline_s - time.monotonic(), 0.0))
