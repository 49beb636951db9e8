"""Someone at the window: every step is a real mouse or key event."""

import time

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QStyle, QStyleOptionViewItem

from hrvstudio.gui.background import Background
from hrvstudio.gui.report.dialog import ReportDialog
from hrvstudio.gui.work_bar import WorkBar

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
NONE, CTRL, SHIFT = (getattr(Qt.KeyboardModifier, name + "Modifier") for name in ("No", "Control", "Shift"))


class User:
    def __init__(self, window):
        self.window = window
        window.resize(1366, 740)
        window.show()
        QTest.qWaitForWindowExposed(window)
        self.activate()

    @property
    def page(self):
        return self.window.page

    @property
    def workspace(self):
        return self.page.workspace

    @property
    def review(self):
        return self.workspace.review

    @property
    def banner(self):
        """What the banner says, if it shows."""
        return self.window.banner.message.text() if self.window.banner.isVisible() else ""

    @property
    def busy(self):
        return bool(self.window.findChildren(Background) or (self.page and self.page.results.busy))

    def stop_work(self):
        """Cancel what can be cancelled, and wait for the rest."""
        for bar in self.window.findChildren(WorkBar):
            bar.cancel()
        if self.page:
            self.page.results.cancel()
        self.wait_until(lambda: not self.busy)

    def wait_until(self, condition, timeout_s=240):
        """Sleeps between turns of the event loop, because Qt's own wait would starve the worker threads."""
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, f"gave up waiting; the banner says {self.banner!r}"
            QTest.qWait(1)
            time.sleep(0.005)
        QTest.qWait(1)

    def activate(self, widget=None):
        widget = widget or self.window
        widget.activateWindow()
        self.wait_until(widget.isActiveWindow, 10)

    # Keys

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(
                QApplication.focusWidget() or self.window, combination.key(), combination.keyboardModifiers()
            )
            QTest.qWait(1)

    def dialog(self):
        self.wait_until(QApplication.activeModalWidget, 10)
        dialog = QApplication.activeModalWidget()
        self.activate(dialog)
        return dialog

    def leave_dialog(self, key="Return"):
        self.press(key)
        self.wait_until(lambda: QApplication.activeModalWidget() is None, 10)
        self.activate()

    def answer(self, text):
        """Type into the dialog that is up, and press Return."""
        self.fill(self.dialog().focusWidget(), text)
        while popup := QApplication.activePopupWidget():
            popup.close()
        self.leave_dialog()

    def fill(self, field, text):
        field.setFocus()
        QTest.keyClick(field, Qt.Key.Key_A, CTRL)
        QTest.keyClick(field, Qt.Key.Key_Delete)
        QTest.keyClicks(field, str(text))

    # Mouse

    def click(self, widget, at=None, button=LEFT, modifiers=NONE):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, button, modifiers, widget.rect().center() if at is None else _point(at))
        QTest.qWait(1)

    def right_click(self, widget):
        """With the request for a menu that the system adds to such a click."""
        at = widget.rect().center()
        self.click(widget, at, RIGHT)
        if not QApplication.activePopupWidget():
            QApplication.sendEvent(
                widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at))
            )
        self.wait_until(QApplication.activePopupWidget, 10)

    def double_click(self, widget, at):
        QTest.mouseClick(widget, LEFT, NONE, _point(at))
        QTest.mouseDClick(widget, LEFT, NONE, _point(at))
        QTest.qWait(1)

    def drag(self, widget, *points, button=LEFT, modifiers=NONE):
        first, *rest = map(_point, points)
        QTest.mousePress(widget, button, modifiers, first)
        for point in [(first + rest[0]) / 2, *rest]:
            QTest.mouseMove(widget, point)
        QTest.mouseRelease(widget, button, modifiers, rest[-1])
        QTest.qWait(1)

    def wheel(self, widget, at, notches, modifiers=NONE):
        at, phase = QPointF(_point(at)), Qt.ScrollPhase.NoScrollPhase
        turn = QPoint(0, 120 * notches)
        event = QWheelEvent(
            at, widget.mapToGlobal(at), QPoint(), turn, Qt.MouseButton.NoButton, modifiers, phase, False
        )
        QApplication.sendEvent(widget, event)

    def click_row(self, view, row, modifiers=NONE):
        index = view.model().index(row, 0)
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifiers=modifiers)

    def tick_row(self, view, row):
        index, option = view.model().index(row, 0), QStyleOptionViewItem()
        view.scrollTo(index)
        option.rect, option.features = view.visualRect(index), QStyleOptionViewItem.ViewItemFeature.HasCheckIndicator
        box = view.style().subElementRect(QStyle.SubElement.SE_ItemViewItemCheckIndicator, option, view)
        self.click(view.viewport(), box.center())

    def click_tab(self, bar, text):
        tab = next(tab for tab in range(bar.count()) if bar.tabText(tab).startswith(text))
        self.click(bar, bar.tabRect(tab).center())

    def menu(self, *texts):
        """Click through the menu bar, or through a menu that is up, by the beginnings of the entries' texts."""
        menu = QApplication.activePopupWidget() or self.window.menuBar()
        for text in texts:
            action = next(action for action in menu.actions() if action.text().replace("&", "").startswith(text))
            assert action.isEnabled(), f"{text} is disabled"
            submenu = action.menu()
            self.click(menu, menu.actionGeometry(action).center())
            if isinstance(menu := submenu, QMenu):
                self.wait_until(menu.isVisible, 10)

    # Whole steps

    def at(self, lane, time_s, y=None):
        return QPointF(lane.x_of(time_s), lane.area.center().y() if y is None else y)

    def open(self, path):
        """Returns whether it opened."""
        before = self.page
        self.window.banner.hide()
        self.press("Ctrl+O")
        self.answer(path)
        return self.wait_for_page(before)

    def open_demo(self):
        before = self.page
        self.menu("File", "Open the demo")
        self.wait_for_page(before)

    def wait_for_page(self, before):
        self.wait_until(lambda: self.page not in (before, None) or self.banner)
        self.activate()
        return self.page is not before

    def select(self, start_s, end_s):
        tachogram = self.page.tachogram
        self.drag(tachogram, self.at(tachogram, start_s), self.at(tachogram, end_s))

    def tick(self, *names):
        """Leave just these analyses ticked."""
        panel = self.page.analyses
        for row, name in enumerate(self.workspace.catalog.plugins):
            if (name in names) != (name in panel.ticked):
                self.tick_row(panel.list, row)
        assert sorted(panel.ticked) == sorted(names)

    def run(self, *names):
        if names:
            self.tick(*names)
        self.click(self.page.analyses.run_button)
        self.wait_until(lambda: not self.page.results.busy)
        return {outcome.plugin.name: outcome for outcome in self.page.results.outcomes}

    def choose(self, box, text):
        """Open a combo box, and choose the entry that starts with the text."""
        self.click(box)
        self.wait_until(box.view().isVisible, 10)
        row = next(row for row in range(box.count()) if box.itemText(row).startswith(text))
        while box.view().currentIndex().row() != row:
            QTest.keyClick(box.view(), Qt.Key.Key_Down if box.view().currentIndex().row() < row else Qt.Key.Key_Up)
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.wait_until(lambda: not box.view().isVisible(), 10)

    def set_up_study(self, source, table=None):
        self.press("Ctrl+2")
        study = self.window.study
        recordings, outcome = study.setup.recordings, study.setup.outcome
        self.click(recordings.folder_button if source.is_dir() else recordings.features_button)
        self.answer(source)
        if table:
            self.click(outcome.table_button)
            self.answer(table)
        self.wait_until(lambda: not recordings.listing.busy and not outcome.busy)
        return study

    def run_study(self):
        study = self.window.study
        self.click(study.run_button)
        self.wait_until(lambda: not study.work_bar.busy)
        return study.study

    def read_section(self, title):
        contents = self.window.study.contents
        self.click_row(contents.list, 1 + [each.title.startswith(title) for each in contents.sections].index(True))
        self.wait_until(lambda: contents.view.figures.complete)
        return contents.view

    def export(self, key, path):
        self.window.banner.hide()
        self.press(key)
        self.answer(path)
        self._wait_until_written()

    def compose_report(self):
        self.press("Ctrl+P")
        dialog = self.page.findChild(ReportDialog)
        self.activate(dialog)
        self.wait_for_preview(dialog)
        return dialog

    def wait_for_preview(self, dialog):
        self.wait_until(lambda: dialog.preview.is_current or dialog.banner.property("role") == "error")
        assert dialog.preview.is_current, dialog.banner.message.text()

    def save_report(self, dialog, path):
        self.window.banner.hide()
        self.click(dialog.save_button)
        self.answer(path)
        self._wait_until_written()

    def _wait_until_written(self):
        self.wait_until(lambda: self.banner.startswith("Wrote") or self.window.banner.property("role") == "error")
        assert self.banner.startswith("Wrote"), self.banner


def ink(image):
    """The share of a picture's pixels that are not nearly white."""
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    return (np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)[:, : grey.width()] < 200).mean()


def _point(at):
    return at.toPoint() if isinstance(at, QPointF) else at
