"""Going through the selected beats while they stay selected."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QToolButton, QWidget

from hrvstudio import text
from hrvstudio.gui import widgets
from hrvstudio.gui.commands import Commands
from hrvstudio.gui.workspace import Workspace


class Pager(QObject):
    """The current beat is the selected one under the cursor."""

    changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.offered_s = self._chosen_s = workspace.selection.beat_times_s
        """The beats as they were selected, with those that have been taken out since."""
        workspace.selection_changed.connect(self._follow_selection)
        workspace.cursor_moved.connect(self.changed)

    @property
    def position(self) -> int | None:
        times_s, cursor_s = self._chosen_s, self._workspace.cursor_s
        position = int(times_s.searchsorted(cursor_s))
        return position if position < len(times_s) and times_s[position] == cursor_s else None

    @property
    def summary(self) -> str:
        count, position = len(self._chosen_s), self.position
        if position is not None:
            return f"{position + 1:,} of {count:,}"
        return text.count(count, "beat") if count else "No beats"

    def step(self, direction: int) -> None:
        """Round and round, so that none is missed wherever one starts."""
        after = int(self._chosen_s.searchsorted(self._workspace.cursor_s, "right" if direction > 0 else "left"))
        self._workspace.move_cursor(float(self._chosen_s[(after - (direction < 0)) % len(self._chosen_s)]))
        self._workspace.said.emit(f"Selected beat {self.summary}")

    def take_out_current(self) -> None:
        self.toggle(self._workspace.cursor_s)
        if len(self._chosen_s):
            self.step(1)

    def toggle(self, time_s: float) -> None:
        self._chosen_s = np.setxor1d(self._chosen_s, [time_s], assume_unique=True)
        self._workspace.select_beats(self._chosen_s)

    def _follow_selection(self) -> None:
        chosen_s = self._workspace.selection.beat_times_s
        if not np.array_equal(chosen_s, self._chosen_s):
            self.offered_s = self._chosen_s = chosen_s
        elif len(self.offered_s) > len(chosen_s):
            self.offered_s = self.offered_s[np.isin(self.offered_s, self._workspace.snapshot.beats.times_s)]
        self.changed.emit()


class PagerBar(QWidget):
    """Where one is among the selected beats, with the commands for going through them."""

    def __init__(self, pager: Pager, commands: Commands) -> None:
        super().__init__()
        self._pager = pager
        self.position = widgets.ElidedLabel(pager.summary)
        self.buttons = {name: command_button(commands, name) for name in ("previous_chosen", "next_chosen", "sheet")}
        layout = widgets.row(self.position, *self.buttons.values(), margin=6, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        pager.changed.connect(self._show_position)

    def _show_position(self) -> None:
        self.position.setText(self._pager.summary)


def command_button(commands: Commands, name: str) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(commands[name])
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return button
