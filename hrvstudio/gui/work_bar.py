"""Progress and Cancel for one long piece of work at a time."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QProgressBar

from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import HrvStudioError
from hrvstudio.gui import widgets
from hrvstudio.gui.background import Background

_Value = TypeVar("_Value")


class WorkBar(QFrame):
    """Hidden while nothing runs."""

    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "success")
        self._work: Background[Any] | None = None
        self._title, self._bar = widgets.label(), QProgressBar(maximum=1000, textVisible=False)
        self.cancel_button = widgets.button("Cancel", self.cancel, "link")
        layout = widgets.row(self._title, self._bar, self.cancel_button, spacing=12)
        layout.setContentsMargins(12, 2, 12, 2)
        self.setLayout(layout)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._work is not None

    def start(self, title: str, work: Callable[[Progress], _Value], on_done: Callable[[_Value], object]) -> None:
        self.start_telling(title, lambda progress, say: work(progress), on_done)

    def start_telling(
        self,
        title: str,
        work: Callable[[Progress, Callable[[str], None]], _Value],
        on_done: Callable[[_Value], object],
    ) -> None:
        """The work is also given a function that replaces the title."""
        titles = deque([title], maxlen=1)

        def show(fraction: float) -> None:
            self._title.setText(f"{titles[0]}…")
            self._bar.setValue(round(1000 * fraction))

        def done(value: _Value) -> None:
            self._end()
            on_done(value)

        def failed(error: HrvStudioError) -> None:
            self._end()
            self.failed.emit(str(error))

        self.cancel()
        show(0.0)
        self._work = Background(self, lambda progress: work(progress, titles.append), done, failed, show)
        self.show()
        self.changed.emit()

    def cancel(self) -> None:
        if self._work is not None:
            self._work.cancel()
            self._end()

    def _end(self) -> None:
        self._work = None
        self.hide()
        self.changed.emit()
