"""What is alive in the process, and a visit to a recording that should add nothing to it."""

import gc
import threading
from collections import Counter
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication

from tests.gui.walker import turn


def visit(user, path):
    """Open a recording, edit it, look at every tab, analyse it and close it."""
    user.window.open_path(path)
    user.wait_until(lambda: user.page)
    user.workspace.go_to_beat(user.review.beats.times_s[10 + user.review.edit_count])
    edit_count = user.review.edit_count
    user.press("Del")
    assert user.review.edit_count == edit_count + 1
    for tabs in (user.page.left_tabs, user.page.right_tabs):
        for tab in reversed(range(tabs.count())):
            tabs.setCurrentIndex(tab)
            turn()
    assert user.run("hrv")["hrv"].result.features
    user.wait_until(lambda: user.page.results_panel.view.figures.complete)
    user.press("Ctrl+W")
    user.wait_until(lambda: not user.busy)
    turn()


def census(window):
    """Counts by kind: objects of ours, of Qt and of pyqtgraph, threads and open files."""
    # Listing Qt's objects gives each a Python wrapper, so it comes before those are counted.
    window.findChildren(QObject)
    QApplication.allWidgets()
    for _ in range(2):
        gc.collect()
        turn()
    kinds = Counter(map(type, gc.get_objects()))
    counts = Counter()
    for kind, count in kinds.items():
        if str(kind.__module__).startswith(("hrvstudio", "pyqtgraph", "PySide6")):
            counts[kind.__qualname__] += count
    # pyqtgraph keeps these in a cache of fixed size.
    del counts["Point"]
    counts["widgets"] = len(QApplication.allWidgets())
    counts["children of the window"] = len(window.findChildren(QObject))
    counts["threads"] = threading.active_count()
    counts["open files"] = len(list(Path("/dev/fd").glob("*")))
    return counts
