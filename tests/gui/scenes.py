"""The real application, from its command to its exit, with a scene played in it.

A scene is a generator. It yields a condition to wait for, while the application's own event loop runs.
"""

import os
import sys
import threading
import time
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from hrvstudio.cli.main import main
from hrvstudio.gui.window import MainWindow
from tests.gui.cohort import write_cohort
from tests.gui.user import User
from tests.safety.children import disk_with_room_for

SECRET = "Jane Roe"


def play():
    """The arguments are the scene's name, a folder for it, and those of `hrvstudio`."""
    name, folder, *words = sys.argv[1:]
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    show = MainWindow.show

    def show_and_begin(window):
        MainWindow.show = show
        show(window)
        QTimer.singleShot(0, lambda: _advance(_whole(globals()[name], window, Path(folder)), lambda: True))

    MainWindow.show = show_and_begin
    sys.exit(main(words))


def _whole(scene, window, folder):
    user = User(window)
    yield lambda: user.page
    user.activate()
    yield from scene(user, folder)
    window.close()


def _advance(steps, condition):
    try:
        if condition():
            condition = next(steps)
    except StopIteration:
        return
    except Exception:
        sys.__excepthook__(*sys.exc_info())
        os._exit(99)
    QTimer.singleShot(10, lambda: _advance(steps, condition))


def after(duration_s):
    end_s = time.monotonic() + duration_s
    return lambda: time.monotonic() > end_s


def dialogs():
    return [each for each in QApplication.topLevelWidgets() if isinstance(each, QMessageBox) and each.isVisible()]


def analysing(user, folder):
    user.tick(*user.workspace.catalog.plugins)
    user.click(user.page.analyses.run_button)
    yield after(0.3)
    assert user.page.results.busy


def stuck(user, folder):
    user.tick("stuck")
    user.click(user.page.analyses.run_button)
    yield after(0.3)
    assert user.page.results.busy


def detecting(user, folder):
    user.press("Ctrl+D")
    user.dialog().accept()
    yield after(0.1)
    assert user.page.work_bar.busy


def exporting(user, folder):
    user.press("Ctrl+E")
    user.answer(folder / "report.pdf")
    yield after(0.1)
    assert user.banner.startswith("Writing")


def studying(user, folder):
    table = write_cohort(folder / "cohort")
    page = user.set_up_study(table.parent, table)
    user.choose(page.setup.outcome.outcome, "stroke")
    user.click(page.run_button)
    yield after(0.3)
    assert page.work_bar.busy


def working(user, folder):
    user.press("Right", "V")
    user.run("hrv")
    user.export("Ctrl+E", folder / "window.pdf")
    user.export("Ctrl+Shift+E", folder / "window.csv")
    user.menu("Help", "About")
    user.leave_dialog("Esc")
    yield after(0)


def failing(user, folder):
    def fail(*_):
        raise KeyError(f"{SECRET} in {folder}")

    def one_dialog(kind="KeyError"):
        yield dialogs
        yield after(0.3)
        (dialog,) = dialogs()
        assert kind in dialog.text() and not dialog.isModal() and SECRET not in dialog.text() + dialog.detailedText()
        dialog.grab().save(str(folder / f"{kind}.png"))
        dialog.close()
        yield after(0.3)
        assert not dialogs()

    QTimer.singleShot(0, fail)
    yield from one_dialog()
    threading.Thread(target=lambda: fail()).start()
    yield from one_dialog()
    user.page.export(folder / "a.csv", fail)
    yield from one_dialog()

    tachogram = user.page.tachogram
    tachogram.paint_overlay = fail
    timer = QTimer(tachogram, interval=10)
    timer.timeout.connect(tachogram.update)
    timer.start()
    yield from one_dialog()
    timer.stop()
    del tachogram.paint_overlay

    user.activate()
    user.press("Right", "V")
    assert user.review.edit_count == 1
    with disk_with_room_for(0):
        user.menu("View", "Theme", "Dark")
        user.activate()
        user.press("S")
    assert "the disk is full" in user.banner and user.review.edit_count == 1
    yield from one_dialog("settings.ini")
