"""Choosing what a study compares: the clinical table, and its columns' roles."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit

from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.export.features import write_rows
from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.background import Latest
from hrvstudio.gui.study.cards import TABLES, Card, Menu, form, without_flags
from hrvstudio.gui.study.recordings_card import RecordingsCard
from hrvstudio.study.joining import Choices, Design, choices

_NO_CHOICES = Choices({}, (), (), "")
_HINT = "CSV or xlsx, with a column headed “recording”."
_TITLES = {"segment": "The segment's name", "rhythm": "The window's rhythm"}


class OutcomeCard(Card):
    def __init__(self, recordings: RecordingsCard) -> None:
        self.table_button = widgets.button("Choose the clinical table…", self.ask_table)
        self.remove_button = widgets.button("Remove", lambda: self.use(None), "link")
        self.note = widgets.label(wrap=True)
        self.note.setMinimumWidth(1)
        self.from_names = QLineEdit(placeholderText="optional: {subject}_{task}")
        self.outcome = Menu(placeholder="Choose a column")
        self.positive, self.subject, self.subgroup = Menu(), Menu(), Menu()
        self.patterns = QLineEdit(placeholderText="all, or such as hrv_*")
        fields = form(
            ("From names", self.from_names, "Read columns from the recordings' names: put each in braces."),
            ("Outcome", self.outcome, "The column whose classes are compared."),
            ("Positive class", self.positive, "Of more than two classes, it is set against all the others."),
            ("Subject", self.subject, "The column that tells which recordings are of one person."),
            ("Subgroup", self.subgroup, "Results are also given within each of its classes, such as treated or not."),
            ("Use features", self.patterns, "Names or patterns, separated by commas; * stands for any text."),
        )
        super().__init__(3, "Outcome", widgets.row(self.table_button, None, self.remove_button), self.note, fields)
        self._recordings = recordings
        self.clinical: Path | None = None
        self._choices = _NO_CHOICES
        self._reading = Latest(self)
        self._typing = QTimer(self, interval=400, singleShot=True)
        self._typing.timeout.connect(self._read)
        self.from_names.textEdited.connect(lambda: self._typing.start())
        self.outcome.activated.connect(self._offer_classes)
        recordings.changed.connect(self._read)
        self.remove_button.hide()
        self._offer(_NO_CHOICES)

    @property
    def busy(self) -> bool:
        return self._reading.busy or self._typing.isActive()

    def ask_table(self) -> None:
        features = self._recordings.features
        dialogs.ask_file_to_open(
            self, "Clinical table", self.use, TABLES, features.parent if features else self._recordings.folder
        )

    def use(self, path: Path | None) -> None:
        self.clinical = path
        self.remove_button.setVisible(path is not None)
        self._read()

    def design(self, features: Path) -> Design:
        """A subject left at its default is not passed on, so that the study still voices its doubts about it."""
        if not self.outcome.value:
            first = "" if self.outcome.count() else "the clinical table, and then "
            raise UsageError(f"choose {first}the outcome to compare, in step 3")
        return Design(
            features,
            self.clinical,
            self.outcome.value,
            subject=None if self.subject.value == (self._choices.subject or "recording") else self.subject.value,
            subgroup=self.subgroup.value,
            positive=self.positive.currentText().strip() if self.positive.isEditable() else self.positive.value,
            patterns=self.patterns.text().replace(",", " ").split(),
            from_names=self.from_names.text().strip(),
        )

    def _read(self) -> None:
        source, pattern = self._recordings, self.from_names.text().strip()
        if source.features:
            work = partial(choices, source.features, self.clinical, pattern)
        else:
            work = partial(_choices_ahead, source.names, self.clinical, pattern)
        self._reading.start(work, self._offer, self._refuse)

    def _refuse(self, error: HrvStudioError) -> None:
        """The choices stay, so that a slip in typing loses none."""
        self.note.setText(widgets.sentence(without_flags(str(error))))
        widgets.set_role(self.note, "error")

    def _offer(self, offered: Choices) -> None:
        self._choices, source = offered, self._recordings
        self.note.setText(self.clinical.name if self.clinical else _HINT)
        widgets.set_role(self.note, "title" if self.clinical else "muted")
        coming = {"segment": source.parts.value == "segments", "rhythm": source.windows.check_box.isChecked()}
        own = [name for name, comes in coming.items() if comes and source.folder]
        outcomes = {name: _TITLES.get(name, name) for name in (*offered.outcomes, *own)}
        self.outcome.offer(outcomes, next(iter(offered.outcomes)) if len(offered.outcomes) == 1 else "")
        subjects = {"recording": "Each recording is one", **{name: name for name in offered.subjects}}
        if self.subject.value == "recording":
            self.subject.clear()
        self.subject.offer(subjects, offered.subject)
        self.subgroup.offer({"": "None", **{name: name for name in offered.subgroups}})
        self._offer_classes()

    def _offer_classes(self) -> None:
        """Those of segments and rhythms are not known before the run, so one can be typed."""
        classes = self._choices.outcomes.get(self.outcome.value, ())
        titles = {name: name for name in classes}
        self.positive.setEditable(bool(self.outcome.value) and not classes)
        if len(classes) == 2:
            self.positive.offer(titles, classes[1])
        else:
            self.positive.offer({"": "None: compare all classes", **titles} if classes else {})
        if line := self.positive.lineEdit():
            line.setPlaceholderText("automatic")
        for menu in (self.outcome, self.positive, self.subject, self.subgroup):
            menu.setEnabled(self.outcome.count() > 0)


def _choices_ahead(names: Sequence[str], clinical: Path | None, pattern: str) -> Choices:
    """What can be offered before any feature is measured."""
    listed = choices(None, clinical)
    if not (pattern and names):
        return listed
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "recordings.csv")
        write_rows(({"recording": name} for name in names), table)
        named = choices(table, None, pattern)
    return Choices(
        {**listed.outcomes, **named.outcomes},
        [*listed.subjects, *named.subjects],
        [*listed.subgroups, *named.subgroups],
        named.subject or listed.subject,
    )
