"""Someone who does anything at all at the window. What can be done is found from the window itself."""

import sys
import threading
import time
import traceback
from collections import Counter, deque
from contextlib import contextmanager
from random import Random

from PySide6 import QtWidgets as widgets
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer, QUrl, Slot, qInstallMessageHandler
from PySide6.QtGui import QDesktopServices, QHelpEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from hrvstudio.gui.report.dialog import ReportDialog
from tests.gui.user import CTRL, LEFT, NONE, RIGHT, SHIFT
from tests.safety.children import OFFSCREEN_REMARKS

ALT, MIDDLE = Qt.KeyboardModifier.AltModifier, Qt.MouseButton.MiddleButton
KEYS = ("Left", "Right", "Up", "Down", "PgUp", "PgDown", "Home", "End", "Tab", "Space", "Return", "Esc", "Del")
TEXTS = ("", " ", "0", "-1", "1", "2", "5", "30", "60", "250", "0.5", "1,5", "1e-9", "1e308", "nan", "inf", "9" * 30)
TEXTS += ("ms", "rr", "atr", "<b>x</b>", "=1+1", "a&b", "'\"", "%s {0}", "a long name " * 30)
# Each of these ends what is going on, so they are seldom chosen.
RARE = ("Close", "Open…", "Open with", "Open recent", "Open the demo", "Go to the study", "Theme", "Export report")


class Desktop(QObject):
    """Stands in for the programs that would open a file or a link."""

    @Slot(QUrl)
    def show(self, url):
        pass


@contextmanager
def faults_caught():
    """Gives a list that fills with what is raised in slots and threads, and with what Qt prints."""
    faults, desktop, schemes = [], Desktop(), ("file", "http", "https", "mailto")
    hooks = sys.excepthook, threading.excepthook
    sys.excepthook = lambda kind, error, trace: faults.append("".join(traceback.format_exception(error)))
    threading.excepthook = lambda raised: sys.excepthook(None, raised.exc_value, None)

    def hear(kind, context, message):
        if not OFFSCREEN_REMARKS.match(message):
            faults.append(f"Qt: {message}")

    handler = qInstallMessageHandler(hear)
    for scheme in schemes:
        QDesktopServices.setUrlHandler(scheme, desktop, "show")
    try:
        yield faults
    finally:
        for scheme in schemes:
            QDesktopServices.unsetUrlHandler(scheme)
        qInstallMessageHandler(handler)
        sys.excepthook, threading.excepthook = hooks


def commands_of(menu, path=""):
    """Every entry that can be chosen now, by its path through the menus."""
    found = {}
    for action in menu.actions():
        if action.isVisible() and action.isEnabled() and not action.isSeparator():
            name = path + action.text().replace("&", "")
            if submenu := action.menu():
                submenu.aboutToShow.emit()
                found |= commands_of(submenu, name + " > ")
            else:
                found[name] = action
    return found


def turn():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Walker:
    """`folder` holds the recordings, and is the only place that a file dialog is ever answered with."""

    def __init__(self, user, folder, recordings, seed):
        self.user, self.window, self.folder, self.recordings, self.seed = user, user.window, folder, recordings, seed
        self.log, self.used, self.offered, self.count = deque(maxlen=25), Counter(), set(), 0
        self.random, self._beside = Random(seed), None

    def walk(self, actions, faults):
        for _ in range(actions):
            self.step()
            assert not faults, self.story(faults[0])

    def story(self, fault):
        return "\n".join([f"Seed {self.seed}, after", *self.log, fault])

    def step(self):
        # Background work ends when it will, so each step has its own draws and one difference does not spread.
        self.count += 1
        self.random = Random(f"{self.seed}/{self.count}")
        # Qt's own menus, as on a spin box, do not return until they are closed.
        escape = QTimer(interval=1000, timeout=lambda: (popup := QApplication.activePopupWidget()) and popup.close())
        escape.start()
        try:
            self._choose()()
            turn()
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
        escape.stop()

    def settle(self):
        """Leave every menu and dialog, and stop all work."""
        while top := QApplication.activePopupWidget() or QApplication.activeModalWidget() or self._report():
            top.close()
            turn()
        self.user.stop_work()
        self.user.activate()

    def _choose(self):
        if QApplication.activePopupWidget():
            return self._use_popup
        # The report's dialog leaves the window usable, so the walk goes to and fro.
        self._beside = self._report() if self.random.random() < 0.6 else None
        if dialog := QApplication.activeModalWidget() or self._beside:
            if isinstance(dialog, QFileDialog):
                return self._answer_with_file
            choices = {self._leave_dialog: 4, self._click: 3, self._type: 4, self._press: 1, self._wheel: 1}
        elif self.window.study and self.window.study.isVisible():
            choices = {self._command: 8, self._click: 12, self._type: 2, self._press: 2, self._wheel: 1, self._wait: 3}
            choices |= {self._hover: 2, self._drag: 1, self._resize: 0.3}
        elif self.window.page is None:
            choices = {self._command: 1, self._click: 1, self._open: 3}
        else:
            choices = {self._command: 36, self._click: 20, self._drag: 12, self._double_click: 4, self._wheel: 5}
            choices |= {self._press: 6, self._type: 3, self._hover: 4, self._select: 4, self._wait: 2, self._run: 1.5}
            choices |= {self._resize: 0.5, self._open: 0.3}
        return self.random.choices(list(choices), list(choices.values()))[0]

    def _note(self, *words):
        names = (type(word).__name__ if isinstance(word, QObject) else str(word)[:70] for word in words)
        self.log.append(f"  {self.count}: {' '.join(names)}")

    # What can be pointed at

    def _top(self):
        return QApplication.activePopupWidget() or QApplication.activeModalWidget() or self._beside or self.window

    def _report(self):
        return next((each for each in self.window.findChildren(ReportDialog) if each.isVisible()), None)

    def _visible(self, kind=widgets.QWidget):
        return [each for each in self._top().findChildren(kind) if each.isVisible() and each.isEnabled()]

    def _target(self):
        """Half the time by area, which favours the plots; otherwise any control, however small."""
        top = self._top()
        if self.random.random() < 0.5:
            widget = top.childAt(self._within(top, edges=0)) or top
        else:
            kinds = widgets.QAbstractButton, widgets.QTabBar, widgets.QComboBox, widgets.QAbstractItemView
            widget = self.random.choice(self._visible(self.random.choice([*kinds, widgets.QWidget])) or [top])
        # The menu bar is walked by `_command`, which keeps away from Quit.
        return self.window.statusBar() if isinstance(widget, widgets.QMenuBar) else widget

    def _within(self, widget, edges=0.15):
        def along(size):
            at_edge = self.random.random() < edges
            return self.random.choice([0, size - 1]) if at_edge else self.random.randrange(max(size, 1))

        return QPoint(along(widget.width()), along(widget.height()))

    def _aim(self, what):
        """Mouse events go to the window, so that Qt routes them as it does real ones."""
        widget = self._target()
        at, modifiers = self._within(widget), self.random.choice([NONE] * 6 + [CTRL, SHIFT, ALT])
        if widget.visibleRegion().isEmpty() or not widget.visibleRegion().contains(at):
            widget, at = self._top(), self._top().rect().center()
        self._note(what, widget.parent(), widget, at.toTuple(), widget.size().toTuple(), modifiers.name)
        return widget, at, modifiers

    def _mouse(self, send, widget, at, button, modifiers):
        send(widget.window().windowHandle(), button, modifiers, widget.mapTo(widget.window(), at))

    # Actions

    def _command(self):
        commands = commands_of(self.window.menuBar())
        del commands["File > Quit"]
        self.offered |= set(commands)
        weights = [(0.05 if any(rare in name for rare in RARE) else 1) / (1 + self.used[name]) for name in commands]
        (name,) = self.random.choices(list(commands), weights)
        self.used[name] += 1
        self._note(name)
        commands[name].trigger()

    def _click(self):
        button = self.random.choice([LEFT] * 10 + [RIGHT, MIDDLE])
        widget, at, modifiers = self._aim(f"click {button.name}")
        self._mouse(QTest.mouseClick, widget, at, button, modifiers)

    def _double_click(self):
        widget, at, modifiers = self._aim("double-click")
        if not isinstance(widget, widgets.QAbstractButton):
            self._mouse(QTest.mouseDClick, widget, at, LEFT, modifiers)

    def _drag(self):
        """It may leave the widget, and a command may come in the middle of it."""
        button = self.random.choice([LEFT] * 8 + [RIGHT, MIDDLE])
        widget, at, modifiers = self._aim(f"drag {button.name}")
        handle, origin = widget.window().windowHandle(), widget.mapTo(widget.window(), QPoint())
        points = [origin + self._within(widget) * self.random.choice([1, 1, 1, 1, 2, -1]) for _ in range(2)]
        points = [self._inside(handle, point) for point in points]
        QTest.mousePress(handle, button, modifiers, origin + at)
        for point in points:
            QTest.mouseMove(handle, point)
            if self.random.random() < 0.1 and self._top() is self.window:
                self._command()
        QTest.mouseRelease(handle, button, modifiers, points[-1])

    @staticmethod
    def _inside(handle, point):
        """QTest warns of a point outside the window."""
        return QPoint(min(max(point.x(), 1), handle.width() - 1), min(max(point.y(), 1), handle.height() - 1))

    def _wheel(self):
        widget, at, modifiers = self._aim("wheel")
        self.user.wheel(widget, at, self.random.choice([-40, -3, -1, 1, 3, 40]), modifiers)

    def _hover(self):
        widget, at, _ = self._aim("hover")
        QTest.mouseMove(widget.window().windowHandle(), widget.mapTo(widget.window(), at))
        QApplication.sendEvent(widget, QHelpEvent(QEvent.Type.ToolTip, at, widget.mapToGlobal(at)))

    def _press(self, key=None):
        if key is None:
            keys = [
                each.toString() for action in commands_of(self.window.menuBar()).values() for each in action.shortcuts()
            ]
            key = self.random.choice(self.random.choice([KEYS, sorted(set(keys) - {"Ctrl+Q", "Ctrl+W", "Ctrl+2"})]))
        top, combination = self._top(), QKeySequence(key)[0]
        self._note("press", key, "in", top.focusWidget())
        QTest.keyClick(top.focusWidget() or top, combination.key(), combination.keyboardModifiers())

    def _type(self):
        if fields := self._visible(widgets.QLineEdit):
            field, text = self.random.choice(fields), self.random.choice(TEXTS)
            self._note("type", repr(text), "in", field.parent(), field.toolTip())
            field.setFocus()
            field.selectAll()
            field.insert(text)

    def _select(self):
        """Most commands need a range or a beat, which blind clicks give too seldom."""
        lane = self.user.page.tachogram
        if lane.isVisible():
            start_s, end_s = (self.random.uniform(*self.user.workspace.view_s) for _ in range(2))
            self._note("select", start_s, end_s)
            self.user.select(start_s, end_s)

    def _run(self):
        panel = self.user.page.analyses
        if panel.list.isVisible():
            self.user.tick(self.random.choice(list(self.user.workspace.catalog.plugins)))
        self._note("run", panel.ticked)
        self.user.page.commands["run"].trigger()
        self._wait()

    def _wait(self):
        self._note("wait")
        deadline = time.monotonic() + self.random.choice([0.02, 0.3])
        self.user.wait_until(lambda: not self.user.busy or time.monotonic() > deadline)

    def _resize(self):
        size = self.random.choice([(1, 1), (900, 500), (1366, 740), (1366, 740), (1900, 1000)])
        self._note("resize", size)
        self.window.resize(*size)
        QTest.qWait(5)

    def _open(self):
        path = self.random.choice(self.recordings)
        self._note("open", path.name)
        self.window.open_path(path)
        self._wait()

    def _use_popup(self):
        popup = QApplication.activePopupWidget()
        if self.random.random() < 0.15 or "Quit" in {each.iconText() for each in popup.actions()}:
            self._note("leave", popup)
            popup.close()
            return
        for _ in range(self.random.randrange(1, 6)):
            QTest.keyClick(popup.focusWidget() or popup, self.random.choice([Qt.Key.Key_Down] * 3 + [Qt.Key.Key_Up]))
        self._press("Return")

    def _leave_dialog(self):
        self._press(self.random.choice(["Return", "Return", "Esc"]))
        self.window.activateWindow()

    def _answer_with_file(self):
        dialog, cohort = QApplication.activeModalWidget(), self.folder / "cohort"
        written = self.folder / "written"
        written.mkdir(exist_ok=True)
        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            paths = [written / f"{self.seed}-{self.count}.{dialog.defaultSuffix()}"]
        elif dialog.fileMode() == QFileDialog.FileMode.Directory:
            paths = [cohort] * 5 + [written] if "recordings" in dialog.windowTitle() else [written]
        else:
            fitting = [cohort / "clinical.csv"] if "clinical" in dialog.windowTitle().lower() else self.recordings
            paths = self.random.choice(
                [fitting] * 3 + [sorted(filter(type(cohort).is_file, written.iterdir())) or fitting]
            )
        path = self.random.choice([*paths * 6, None])
        self._note("answer", dialog.windowTitle(), "with", path and path.name)
        if path is not None:
            dialog.findChild(widgets.QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()
        if dialog.isVisible():
            dialog.reject()
        self.window.activateWindow()
