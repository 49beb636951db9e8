"""What the reviewer writes into a report, and chooses for it."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QGridLayout, QLineEdit, QPlainTextEdit

from hrvstudio.export.report.options import PAPERS, SECTIONS
from hrvstudio.gui import widgets
from hrvstudio.gui.report.choices import KINDS, Choices
from hrvstudio.gui.report.notebook import Notebook


class ReportForm(QFrame):
    chosen = Signal()

    def __init__(self, notebook: Notebook, choices: Choices) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        notes = notebook.notes
        self.patient = QLineEdit(notes.patient, placeholderText="Name, id, date of birth")
        self.reviewer = QLineEdit(notes.reviewer, placeholderText="Who signs the report")
        self.comments = QPlainTextEdit(notes.comments, placeholderText="Findings and conclusion", tabChangesFocus=True)
        self.comments.setAccessibleName("Comments")
        self.sections = {name: QCheckBox(widgets.literal(title)) for name, title in SECTIONS.items()}
        self.paper, self.kind = _box("Paper", PAPERS), _box("Kind of file", KINDS)
        self.anonymous = QCheckBox("Leave out names, ids and dates")
        self.anonymous.setToolTip("In the feature CSV and the tables too")
        self._caution = widgets.label("Check your comments and captions: they print as written.", "muted", True)
        self._lay_out()
        self.show_choices(choices)

        self.patient.textEdited.connect(lambda words: notebook.write(patient=words))
        self.reviewer.textEdited.connect(lambda words: notebook.write(reviewer=words))
        self.comments.textChanged.connect(lambda: notebook.write(comments=self.comments.toPlainText()))
        for check_box in (*self.sections.values(), self.anonymous):
            check_box.clicked.connect(self.chosen)
        for box in (self.paper, self.kind):
            box.activated.connect(self.chosen)

    @property
    def choices(self) -> Choices:
        left_out = tuple(name for name, box in self.sections.items() if not box.isChecked())
        return Choices(self.paper.currentText(), self.kind.currentText(), left_out, self.anonymous.isChecked())

    def show_choices(self, choices: Choices) -> None:
        for name, box in self.sections.items():
            box.setChecked(name not in choices.left_out)
            # A report needs a section, so the last one stays.
            box.setEnabled(name in choices.left_out or len(choices.options.sections) > 1)
        self.paper.setCurrentText(choices.paper)
        self.kind.setCurrentText(choices.kind)
        self.anonymous.setChecked(choices.anonymous)
        self._caution.setVisible(choices.anonymous)

    def _lay_out(self) -> None:
        names, sections = QFormLayout(), QGridLayout()
        names.addRow("Patient", self.patient)
        names.addRow("Reviewer", self.reviewer)
        for place, box in enumerate(self.sections.values()):
            sections.addWidget(box, *divmod(place, 2))
        file = widgets.row(widgets.label("Save as"), self.kind, widgets.label(" on paper"), self.paper, None)
        comments, ticks, saving = (widgets.label(words, "heading") for words in ("Comments", "Sections", "File"))
        for heading in (comments, ticks, saving):
            heading.setContentsMargins(0, 8, 0, 0)
        layout = widgets.column(
            names, comments, self.comments, ticks, sections, saving, file, self.anonymous, self._caution, margin=12
        )
        layout.setStretchFactor(self.comments, 1)
        self.setLayout(layout)


def _box(name: str, entries: Sequence[str]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    box.addItems(entries)
    return box
