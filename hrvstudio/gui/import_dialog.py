"""Answering what a file does not say itself, with a preview of what the answers make of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QPlainTextEdit, QWidget

from hrvstudio import text
from hrvstudio.analysis.figures import Axis, Figure, Line
from hrvstudio.errors import AmbiguousInput, HrvStudioError
from hrvstudio.formats import ReadOptions, first_lines, read_recording
from hrvstudio.gui import widgets
from hrvstudio.gui.background import Background
from hrvstudio.gui.results.figure_view import FigureView
from hrvstudio.heartbeat.annotating import ecg_leads
from hrvstudio.model import Recording, Snapshot

_FIELDS = {"column": "Column or variable", "unit": "Unit", "rate_hz": "Sampling rate (Hz)", "annotator": "Annotator"}
_SUGGESTIONS = {"unit": ("ms", "s", "mV", "uV"), "rate_hz": ("125", "128", "130", "200", "250", "360", "500", "1000")}
_PREVIEW_S, _PREVIEW_INTERVALS = 8.0, 300


class ImportDialog(QDialog):
    """Open can be pressed only for answers that have been tried, and shown."""

    answered = Signal(object)

    def __init__(self, parent: QWidget, path: Path, options: ReadOptions) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._path, self._given = path, options
        self._reading: Background[tuple[Recording, Figure | None]] | None = None
        self._timer = QTimer(self, interval=250, singleShot=True)
        self._timer.timeout.connect(self._read)
        self.fields: dict[str, QComboBox] = {}
        self._form = QFormLayout()
        for name, title in _FIELDS.items():
            field = self.fields[name] = QComboBox(editable=True, minimumContentsLength=16)
            field.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            field.setCompleter(None)  # type: ignore[arg-type]
            field.addItems(["", *_SUGGESTIONS.get(name, ())])
            value = getattr(options, name)
            field.setEditText("" if value is None else f"{value:g}" if isinstance(value, float) else value)
            if line := field.lineEdit():
                line.setPlaceholderText("automatic")
            field.editTextChanged.connect(self._answers_changed)
            self._form.addRow(title, field)
        self._form.setRowVisible(self.fields["annotator"], options.annotator is not None)
        lines = QPlainTextEdit(first_lines(path), readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        lines.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        lines.setFixedHeight(130)
        lines.setHidden(not lines.toPlainText())
        self.message = widgets.label(wrap=True)
        self.preview: FigureView | None = None
        self._preview_box = widgets.column()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        self.open_button = buttons.button(QDialogButtonBox.StandardButton.Open)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: self.answered.emit(self._options()))
        top = widgets.row(self._form, lines, spacing=16)
        top.setStretch(1, 1)
        note = widgets.label("The answers are remembered with the recording's review.", "muted")
        layout = widgets.column(
            top, self.message, widgets.panel(self._preview_box), widgets.row(note, buttons), margin=14, spacing=10
        )
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.resize(760, 520)
        self._read()

    @property
    def busy(self) -> bool:
        return self._reading is not None or self._timer.isActive()

    def _options(self) -> ReadOptions:
        texts = {name: field.currentText() for name, field in self.fields.items()}
        return typed_options(texts, self._given.channel)

    def _answers_changed(self) -> None:
        self._stop()
        self._timer.start()

    def _stop(self) -> None:
        self.open_button.setEnabled(False)
        if self._reading is not None:
            self._reading.cancel()
            self._reading = None

    def _read(self) -> None:
        self._stop()
        try:
            work = partial(_read_with_preview, self._path, self._options())
        except AmbiguousInput as error:
            self._show_problem(error)
        else:
            self._reading = Background(self, lambda progress: work(), self._show_reading, self._show_problem)

    def _show_reading(self, reading: tuple[Recording, Figure | None]) -> None:
        recording, figure = reading
        parts = [recording.format, text.duration(recording.duration_s)]
        parts += [
            text.count(len(each), noun)
            for each, noun in ((recording.beats, "beat"), (recording.channels, "channel"))
            if len(each)
        ]
        self._show([" · ".join(parts), *(*recording.warnings, *recording.notes)[:5]], "", figure)
        if len(recording.annotators) > 1:
            self._offer("annotator", recording.annotators)
        self.open_button.setEnabled(True)

    def _show_problem(self, error: HrvStudioError) -> None:
        self._show([error.question if isinstance(error, AmbiguousInput) else str(error)], "title", None)
        if isinstance(error, AmbiguousInput) and error.option in self.fields:
            self._offer(error.option, error.choices)
            if not any(field.hasFocus() and field.currentText() for field in self.fields.values()):
                self.fields[error.option].setFocus()

    def _show(self, lines: list[str], role: str, figure: Figure | None) -> None:
        self._reading = None
        self.message.setText("\n".join(map(widgets.sentence, lines)))
        widgets.set_role(self.message, role)
        widgets.clear(self._preview_box)
        self.preview = FigureView(figure, None) if figure else None
        self._preview_box.addWidget(
            self.preview or widgets.label("  The preview shows here once the file can be read.", "muted")
        )

    def _offer(self, name: str, choices: tuple[str, ...]) -> None:
        field = self.fields[name]
        self._form.setRowVisible(field, True)
        if choices and [field.itemText(row) for row in range(1, field.count())] != list(choices):
            typed = field.currentText()
            field.blockSignals(True)
            field.clear()
            field.addItems(["", *choices])
            field.setEditText(typed)
            field.blockSignals(False)


def typed_options(texts: Mapping[str, str], channel: tuple[str, ...] | None = None) -> ReadOptions:
    """From the texts of a form's fields, by the names of the options."""
    given = {name: typed.strip() or None for name, typed in texts.items()}
    rate_hz = None
    if given["rate_hz"]:
        try:
            rate_hz = float(given["rate_hz"].replace(",", "."))
        except ValueError:
            rate_hz = math.nan
        if not 0 < rate_hz < math.inf:
            raise AmbiguousInput("the sampling rate must be a number of hertz above 0", "rate_hz")
    return ReadOptions(channel, given["annotator"], rate_hz, given["unit"], given["column"])


def _read_with_preview(path: Path, options: ReadOptions) -> tuple[Recording, Figure | None]:
    recording, time = read_recording(path, options), Axis("Time", "s")
    if recording.channels:
        channel = (ecg_leads(recording) or recording.channels)[0]
        times_s, values = channel.read(0.0, _PREVIEW_S)
        axis = Axis(channel.name, channel.unit)
        return recording, Figure("The start of the signal", time, axis, [Line(times_s, values)])
    intervals = Snapshot.from_recording(recording).whole().intervals(normal_only=False)
    if not len(intervals):
        return recording, None
    line = Line(intervals.times_s[:_PREVIEW_INTERVALS], 1000 * intervals.values_s[:_PREVIEW_INTERVALS])
    median_s = np.median(intervals.values_s)
    caption = f"The median is {1000 * median_s:.0f} ms, or {60 / median_s:.0f} beats a minute."
    return recording, Figure("The first intervals", time, Axis("Interval", "ms"), [line], caption=caption)
