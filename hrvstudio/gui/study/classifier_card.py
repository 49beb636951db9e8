"""Choosing a study's classifier and how it is validated."""

from __future__ import annotations

from PySide6.QtWidgets import QSpinBox

from hrvstudio.gui import widgets
from hrvstudio.gui.study.cards import Card, Menu, form
from hrvstudio.study.settings import CLASSIFIERS, VALIDATIONS, StudySettings

_CLASSIFIERS = {
    "svm": "Support vector machine",
    "bagged-trees": "Bagged trees",
    "tree": "Decision tree",
    "nearest-neighbours": "Nearest neighbours",
    "discriminant": "Discriminant analysis",
    "best": "The best of these",
    "none": "None: statistics only",
}
_VALIDATIONS = {
    "subject": ("By subject", "Each subject is scored by a model that saw none of that subject's rows."),
    "rows": ("By row (optimistic)", "A subject's rows fall on both sides of a split, which flatters the scores."),
    "paper": (
        "As in the papers (optimistic)",
        "Splits by row, and groups and selects features on all the data first. The scores are flattered.",
    ),
}


class ClassifierCard(Card):
    def __init__(self) -> None:
        self.classifier = Menu({name: _CLASSIFIERS[name] for name in CLASSIFIERS})
        self.validation = Menu({name: _VALIDATIONS[name][0] for name in VALIDATIONS})
        self.select, self.folds = QSpinBox(), QSpinBox()
        self.select.setSpecialValueText("All")
        self.select.setPrefix("At most ")
        self.folds.setRange(2, 50)
        self.folds.setValue(StudySettings().folds)
        self.note = widgets.label(wrap=True)
        fields = form(
            ("Model", self.classifier, "“The best of these” is chosen by cross-validation, inside each fold."),
            ("Features", self.select, "Give a number to select features by mRMR and forward search."),
            ("Validation", self.validation, "How rows are split into training and test sets."),
            ("Folds", self.folds, "The number of parts in cross-validation."),
        )
        super().__init__(4, "Classifier", fields, self.note, None)
        self.classifier.activated.connect(self._follow)
        self.validation.activated.connect(self._follow)
        self._follow()

    def settings(self) -> StudySettings:
        return StudySettings(
            classifier=self.classifier.value,
            select=self.select.value() if self.select.value() and self.select.isEnabled() else None,
            validation=self.validation.value,
            folds=self.folds.value(),
        )

    def _follow(self) -> None:
        self.select.setEnabled(self.classifier.value != "none")
        self.note.setText(_VALIDATIONS[self.validation.value][1])
        widgets.set_role(self.note, "muted" if self.validation.value == "subject" else "badge")
