"""The recording at a glance. Its beat counts are also the key to the tachogram's markers."""

from __future__ import annotations

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from hrvstudio import text
from hrvstudio.gui import dialogs, marks, widgets
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import BeatClass


class Summary(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._workspace = workspace
        recording = workspace.recording
        grid = QGridLayout()
        grid.setSpacing(2)
        grid.setColumnStretch(1, 1)
        self._rows = {}
        for beat_class in BeatClass:
            count = widgets.label()
            count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self._rows[beat_class] = (_Marker(beat_class), widgets.ElidedLabel(beat_class.name.capitalize()), count)
            for place, widget in enumerate(self._rows[beat_class]):
                widget.setToolTip(f"{beat_class.name.capitalize()} beats in the whole recording")
                grid.addWidget(widget, beat_class, place)
        layout = widgets.column(widgets.ElidedLabel(recording.name, "title"), margin=8, spacing=3)
        if recording.simulated:
            layout.addWidget(widgets.label("Simulated: not a patient", "badge"))
        channels = f" · {text.count(len(recording.channels), 'channel')}" if recording.channels else ""
        layout.addWidget(widgets.ElidedLabel(text.duration(recording.duration_s) + channels, "muted"))
        layout.addLayout(grid)
        self.setLayout(layout)
        workspace.edited.connect(self._count)
        self._count()

    def _count(self) -> None:
        for beat_class, number in self._workspace.snapshot.beats.class_counts.items():
            self._rows[beat_class][2].setText(f"{number:,}")
            for widget in self._rows[beat_class]:
                widget.setVisible(number > 0)


class _Marker(QWidget):
    def __init__(self, beat_class: BeatClass) -> None:
        super().__init__()
        self._beat_class = beat_class
        self.setFixedSize(14, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            marks.draw_marker(painter, self._beat_class, 6, 7)


def show_details(parent: QWidget, workspace: Workspace) -> None:
    """All that is known of the recording, with what was inferred or repaired in reading it."""
    recording, review = workspace.recording, workspace.review
    start = " ".join(str(part) for part in (recording.start_date, recording.start_time) if part is not None)
    sections = {
        "Format": [recording.format],
        "Files": [str(path) for path in recording.files],
        "Start": [start or "not in the file"],
        "Length": [text.duration(recording.duration_s)],
        "Warnings": recording.warnings,
        "How it was read": recording.notes,
        "Review": [str(review.path or "kept in memory only"), text.count(review.edit_count, "edit"), *review.notices],
        "Header": recording.comments,
        "Channels": [f"{each.name}: {each.rate_hz:g} Hz, {each.unit}, {each.kind}" for each in recording.channels],
    }
    rows = (
        f"<tr><td><b>{title}</b></td><td>{'<br>'.join(map(html.escape, lines))}</td></tr>"
        for title, lines in sections.items()
        if lines
    )
    dialogs.show_page(parent, "Recording details", f'<table cellpadding="5">{"".join(rows)}</table>', (640, 440))
