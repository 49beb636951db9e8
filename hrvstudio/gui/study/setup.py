"""The four steps of setting up a study, side by side."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from hrvstudio.analysis.discovery import Catalog
from hrvstudio.errors import UsageError
from hrvstudio.gui import settings, widgets
from hrvstudio.gui.results.chooser import AnalysisChooser
from hrvstudio.gui.study.cards import Card
from hrvstudio.gui.study.classifier_card import ClassifierCard
from hrvstudio.gui.study.measuring import features_path
from hrvstudio.gui.study.order import Order
from hrvstudio.gui.study.outcome_card import OutcomeCard
from hrvstudio.gui.study.recordings_card import RecordingsCard


class Setup(QWidget):
    def __init__(self, catalog: Catalog) -> None:
        super().__init__()
        self._catalog = catalog
        self.recordings = RecordingsCard()
        self.analyses = AnalysisChooser(catalog.plugins, settings.get("study_analyses", ["hrv"]), None)
        self.outcome, self.classifier = OutcomeCard(self.recordings), ClassifierCard()
        last = widgets.column(self.outcome, self.classifier, spacing=12)
        last.setStretch(1, 1)
        layout = widgets.row(self.recordings, Card(2, "Analyses", self.analyses), last, margin=12, spacing=12)
        for place in range(layout.count()):
            layout.setStretch(place, 1)
        self.setLayout(layout)
        self.recordings.changed.connect(self._follow_source)

    def order(self) -> Order:
        """Raises HrvStudioError, naming the first step that is not complete."""
        folder, features = self.recordings.folder, self.recordings.features
        if features is not None:
            return Order(self.outcome.design(features), self.classifier.settings())
        if folder is None:
            raise UsageError("choose a folder of recordings, or a table of features, in step 1")
        request, names = self.recordings.request(), self.analyses.ticked
        if not names:
            raise UsageError("tick at least one analysis, in step 2")
        values = {name: self.analyses.form(name).values() for name in names}
        request = replace(request, analyses=tuple(names), settings=values)
        request.plan(self._catalog)
        settings.put("study_analyses", names)
        return Order(self.outcome.design(features_path(folder)), self.classifier.settings(), (folder, request))

    def _follow_source(self) -> None:
        self.analyses.setEnabled(self.recordings.features is None)
