"""A user with a stopwatch: real events go to a real window, and a frame ends when it is painted."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QObject, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from hrvstudio.gui.application import prepare
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.window import MainWindow

PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


class Paints(QObject):
    """Counts how often a widget is painted."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__()
        self.count = 0
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


class User:
    def __init__(self) -> None:
        prepare(QApplication([]))
        self.window = MainWindow()
        self.window.resize(1600, 960)
        self.window.show()
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    @property
    def page(self) -> ReviewPage:
        assert self.window.page is not None, self.window.banner.message.text()
        return self.window.page

    def wait_until(self, condition: Callable[[], object]) -> float:
        """Run the event loop, and return the longest time in ms for which it could not answer."""
        loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        last_s, longest_s = time.perf_counter(), 0.0

        def tick() -> None:
            nonlocal last_s, longest_s
            longest_s = max(longest_s, time.perf_counter() - last_s)
            last_s = time.perf_counter()
            if condition():
                loop.quit()

        timer.timeout.connect(tick)
        timer.start()
        loop.exec()
        timer.stop()
        return longest_s * 1000

    def rest(self, seconds: float) -> float:
        end_s = time.perf_counter() + seconds
        return self.wait_until(lambda: time.perf_counter() > end_s)

    def open(self, path: Path | None) -> float:
        """Open a file or the demo, and return the seconds until its tachogram is painted."""
        began_s, before = time.perf_counter(), self.window.page
        self.window.banner.hide()
        if path is None:
            self.window.open_demo()
        else:
            self.window.open_path(path)
        self.wait_until(lambda: self.window.page not in (before, None) or self.window.banner.isVisible())
        paints = Paints(self.page.tachogram)
        self.page.tachogram.update()
        self.wait_until(lambda: paints.count)
        return time.perf_counter() - began_s

    def press(self, key: str) -> None:
        combination = QKeySequence(key)[0]  # type: ignore[index]
        QTest.keyClick(QApplication.focusWidget() or self.window, combination.key(), combination.keyboardModifiers())

    def click(self, widget: QWidget, at: QPoint | None = None) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, PLAIN, at or widget.rect().center())

    def wheel(self, widget: QWidget, notches: float, keys: Qt.KeyboardModifier = PLAIN, x: int | None = None) -> None:
        at, turn = QPointF(x or widget.width() / 2, widget.height() / 2), QPoint(0, round(120 * notches))
        button, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        QApplication.sendEvent(
            widget, QWheelEvent(at, widget.mapToGlobal(at), QPoint(), turn, button, keys, phase, False)
        )

    def frame_ms(self, widget: QWidget, step: Callable[[int], object], frames: int = 30, pause_s: float = 0.0) -> float:
        """The median time from an event until the window is painted. Each step must repaint the widget."""
        paints, costs_s = Paints(widget), []
        self.rest(0.05)
        for number in range(frames):
            self.rest(pause_s)
            painted, began_s = paints.count, time.perf_counter()
            step(number)
            QApplication.processEvents()
            costs_s.append(time.perf_counter() - began_s)
            assert paints.count > painted, "the step painted nothing"
        return statistics.median(costs_s) * 1000
