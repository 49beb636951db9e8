"""The status bar's readings: what is under the cursor, whether the edits are saved, and why work is slow."""

from __future__ import annotations

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel, QWidget

from hrvstudio import native, text
from hrvstudio.gui import widgets
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BEAT_NAMES


class CompilingNotice(QLabel):
    """Shown while work that the user asked for has to compile its kernels first."""

    def __init__(self) -> None:
        super().__init__("Compiling for this computer: the first run takes longer")
        self.setProperty("role", "badge")
        self.hide()
        self._was_compiling = False
        timer = QTimer(self, interval=250)
        timer.timeout.connect(self._look)
        timer.start()

    def _look(self) -> None:
        """It stays over the moment between two kernels."""
        is_compiling = native.is_compiling()
        self.setVisible(is_compiling or self._was_compiling)
        self._was_compiling = is_compiling


class Readings(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.position = widgets.label()
        self.position.setToolTip("The selected beat with its interval (ms) and rate (bpm), the range, or the cursor")
        self.saved = widgets.label(role="muted")
        self.saved.setToolTip(widgets.tooltip(str(workspace.review.path or "")))
        self.setLayout(widgets.row(self.position, self.saved, spacing=18))
        self.setContentsMargins(14, 0, 14, 0)
        for signal in (workspace.cursor_moved, workspace.selection_changed, workspace.clock_changed):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        review = self._workspace.review
        self.position.setText(self._describe())
        edits = text.count(review.edit_count, "edit")
        if review.path is None:
            self.saved.setText(f"{edits}, not kept for the demo" if review.history else "")
        else:
            self.saved.setText(f"{edits}, saved" if review.history else "No edits")

    def _describe(self) -> str:
        workspace, selection = self._workspace, self._workspace.selection
        if selection.beat_s is not None:
            beats = workspace.snapshot.beats
            position = beats.nearest(selection.beat_s)
            interval_ms = workspace.intervals.values_ms[position]
            parts = [workspace.time_text(selection.beat_s, 3), BEAT_NAMES[str(beats.labels[position])]]
            if math.isfinite(interval_ms):
                parts.append(f"{interval_ms:.0f} ms, {60_000 / interval_ms:.0f} bpm")
            return " · ".join(parts)
        if len(selection.beat_times_s):
            return f"{text.count(len(selection.beat_times_s), 'beat')} selected"
        if len(selection.ranges_s) == 1:
            start_s, end_s = selection.ranges_s[0]
            return f"{workspace.range_text(start_s, end_s)} · {text.duration(end_s - start_s)}"
        return workspace.time_text(workspace.cursor_s, 3)
