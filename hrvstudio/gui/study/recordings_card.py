"""Choosing what a study is of: a folder of recordings, or features that were measured before."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLineEdit

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.background import Latest
from hrvstudio.gui.import_dialog import typed_options
from hrvstudio.gui.results.window_fields import WindowFields
from hrvstudio.gui.study.cards import TABLES, Card, Menu, form
from hrvstudio.study.batch import Request, collect
from hrvstudio.study.tables import read_recordings_table

_READING = {
    "rate_hz": ("Rate (Hz)", "The sampling rate of a bare signal, or of beats given as sample numbers."),
    "unit": ("Unit", "Of intervals (ms, s) or of a signal (mV, uV)."),
    "column": ("Column", "The column or variable to read, by name or by number from 1."),
    "annotator": ("Annotator", "The extension of the WFDB annotation files, such as atr."),
}


class RecordingsCard(Card):
    changed = Signal()

    def __init__(self) -> None:
        self.folder_button = widgets.button("Choose a folder…", self.ask_folder)
        self.features_button = widgets.button("or a table of features…", self.ask_features, "link")
        self._name, self.found = widgets.ElidedLabel(role="title"), widgets.label(wrap=True)
        self.found.setMinimumWidth(1)
        self.parts = Menu({"whole": "Whole recordings", "segments": "Their saved segments"})
        self.windows = WindowFields()
        self.correct = QCheckBox("Correct intervals automatically")
        self.correct.setToolTip("Accept every proposed correction, for this study only. Saved edits always apply.")
        self.reading = {name: QLineEdit(placeholderText="automatic") for name in _READING}
        self._options = widgets.panel(
            widgets.column(
                form(("Analyse", self.parts, "Segments are those named in each recording's review.")),
                self.windows,
                self.correct,
                widgets.label("\nFor files that do not say", "heading"),
                form(*((title, self.reading[name], help_text) for name, (title, help_text) in _READING.items())),
                spacing=8,
            )
        )
        buttons = widgets.row(self.folder_button, self.features_button, None, spacing=10)
        chosen = widgets.column(self._name, self.found, spacing=2)
        super().__init__(1, "Recordings", buttons, chosen, self._options, None)
        self.folder: Path | None = None
        self.features: Path | None = None
        self.names: list[str] = []
        self.listing = Latest(self)
        self._name.hide()
        self._say("A folder with a file or record for each recording.")
        self.parts.activated.connect(self.changed)
        self.windows.check_box.toggled.connect(self.changed)

    def ask_folder(self) -> None:
        dialogs.ask_folder(self, "Folder of recordings", self.use)

    def ask_features(self) -> None:
        dialogs.ask_file_to_open(self, "Table of features", self.use, TABLES)

    def use(self, path: Path) -> None:
        self.folder, self.features = (path, None) if path.is_dir() else (None, path)
        self.names = []
        self._name.setText(path.name)
        self._name.setToolTip(widgets.tooltip(str(path)))
        self._name.show()
        self._options.setEnabled(self.folder is not None)
        self._say("Reading…")
        self.listing.start(lambda: _recordings_in(path), self._listed, lambda error: self._say(str(error), "error"))
        self.changed.emit()

    def request(self) -> Request:
        """All but the analyses. Raises HrvStudioError if a field holds something that is not allowed."""
        window_s, step_s = self.windows.length_and_step_s()
        return Request(
            options=typed_options({name: field.text() for name, field in self.reading.items()}),
            correct=self.correct.isChecked(),
            all_segments=self.parts.value == "segments",
            window_s=window_s,
            step_s=step_s,
        )

    def _listed(self, names: list[str]) -> None:
        self.names = names
        self._say(f"{text.count(len(names), 'recording')}: {text.some(names)}")
        self.changed.emit()

    def _say(self, words: str, role: str = "muted") -> None:
        self.found.setText(widgets.sentence(words))
        widgets.set_role(self.found, role)


def _recordings_in(path: Path) -> list[str]:
    if not path.is_dir():
        return list(dict.fromkeys(read_recordings_table(path).cells("recording")))
    inputs = collect([path])
    if inputs[0].problem:
        raise InputError(inputs[0].problem)
    return [item.name for item in inputs]
