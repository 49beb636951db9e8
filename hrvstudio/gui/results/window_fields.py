"""The choice between analysing a segment in one piece and in windows along time."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from hrvstudio import api
from hrvstudio.errors import UsageError
from hrvstudio.gui import widgets
from hrvstudio.model import Segment

# Each window keeps its figures and tables in memory here; the command line takes many more.
_MOST_WINDOWS = 5000


class WindowFields(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.check_box = QCheckBox("In windows of (s)")
        self.check_box.setToolTip("Analyse window by window, and draw any feature as a trend")
        self.length, self.step = QLineEdit("300"), QLineEdit(placeholderText="end to end")
        self.length.setAccessibleName("Window length in seconds")
        self.step.setAccessibleName("Seconds from one window's start to the next")
        self._step_title = widgets.label("One every (s)")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        for line, (title, field) in enumerate(((self.check_box, self.length), (self._step_title, self.step))):
            field.setFixedWidth(96)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            grid.addWidget(title, line, 0)
            grid.addWidget(field, line, 1)
        self.check_box.toggled.connect(self._enable)
        self._enable(False)

    def length_and_step_s(self) -> tuple[float | None, float | None]:
        if not self.check_box.isChecked():
            return None, None
        try:
            return float(self.length.text()), float(self.step.text()) if self.step.text().strip() else None
        except ValueError:
            raise UsageError("the length and step of the windows must be numbers of seconds") from None

    def cut(self, segments: Sequence[Segment]) -> Sequence[Segment]:
        """The windows asked for, or the segments as they are. Raises HrvStudioError if none can be made."""
        if not self.check_box.isChecked():
            return segments
        windows = api.cut_windows(segments, *self.length_and_step_s())
        if len(windows) > _MOST_WINDOWS:
            raise UsageError(
                f"that makes {len(windows):,} windows, and {_MOST_WINDOWS:,} is the most here; "
                "choose a longer step, or use `hrvstudio analyze --window`"
            )
        return windows

    def _enable(self, on: bool) -> None:
        self.length.setEnabled(on)
        self.step.setVisible(on)
        self._step_title.setVisible(on)
