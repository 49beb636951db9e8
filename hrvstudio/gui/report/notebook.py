"""The reviewer's pins and words for one recording. Each change is saved at once."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from hrvstudio.errors import ReviewError
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import Pin
from hrvstudio.review.notes import read_notes, save_notes

# Two pins nearer than this would print the same strip.
_SAME_STRIP_S = 0.5


class Notebook(QObject):
    changed = Signal()
    failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._review = workspace.review
        self.notes = read_notes(self._review)

    def write(self, **fields: Any) -> None:
        """What could not be saved still goes into reports, and is saved with the next change."""
        self.notes = replace(self.notes, **fields)
        self.changed.emit()
        try:
            save_notes(self._review, self.notes)
        except ReviewError as error:
            self.failed.emit(str(error))

    def pin(self, time_s: float, caption: str = "") -> int:
        """The place, in order of time, of the new pin or of the one that is there already."""
        for place, pin in enumerate(self.notes.pins):
            if abs(pin.time_s - time_s) < _SAME_STRIP_S:
                return place
        new = Pin(time_s, caption)
        self.write(pins=tuple(sorted((*self.notes.pins, new), key=lambda pin: pin.time_s)))
        return self.notes.pins.index(new)

    def caption(self, place: int, caption: str) -> None:
        pins = list(self.notes.pins)
        pins[place] = replace(pins[place], caption=caption)
        self.write(pins=tuple(pins))

    def unpin(self, place: int) -> None:
        self.write(pins=self.notes.pins[:place] + self.notes.pins[place + 1 :])
