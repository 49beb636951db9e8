"""One outcome: its features, its figures, and what must be known to read them."""

from __future__ import annotations

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTextBrowser, QTreeWidget, QTreeWidgetItem, QWidget

from hrvstudio import text
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.gui import theme, widgets
from hrvstudio.gui.results.figure_grid import FigureGrid


class OutcomeView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.features = QTreeWidget(columnCount=3)
        self.features.setHeaderHidden(True)
        self.features.setIndentation(0)
        self.features.setUniformRowHeights(True)
        self.features.itemClicked.connect(lambda item: item.setExpanded(not item.isExpanded()))
        self.features.setExpandsOnDoubleClick(False)
        self.features.header().setStretchLastSection(False)
        self.features.header().setMinimumSectionSize(4)
        self.features.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.features.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.figures = FigureGrid()
        self.notes = QTextBrowser(openLinks=False)
        self._right = QStackedWidget()
        self._right.addWidget(self.figures)
        self._right.addWidget(self.notes)
        self.remark = widgets.ElidedLabel()
        self.notes_button = widgets.button("", lambda: self._show_notes(not self.notes.isVisible()), "link")
        line = widgets.row(self.remark, self.notes_button)
        line.setStretch(0, 1)
        line.setContentsMargins(8, 0, 8, 0)
        self._remark_line = widgets.panel(line)
        body = widgets.splitter(Qt.Orientation.Horizontal, (self.features, 276, 0), (self._right, 630, 1))
        layout = widgets.column(body, self._remark_line, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_outcome(self, outcome: Outcome, start_of_day_s: float | None) -> None:
        self.outcome = outcome
        self.features.clear()
        self.features.addTopLevelItems([_row(feature) for feature in outcome.result.features if not feature.detail])
        if details := [_row(feature) for feature in outcome.result.features if feature.detail]:
            more = QTreeWidgetItem(self.features, [f"{len(details)} more values…"])
            more.setForeground(0, QColor(theme.current().accent))
            more.addChildren(details)
        self.figures.show_figures(outcome.result.figures, start_of_day_s)
        self.notes.setHtml(_notes(outcome))
        remarks = [*outcome.warnings, *outcome.exclusions]
        self.remark.setText("; ".join(remarks).replace(remarks[0], widgets.sentence(remarks[0]), 1) if remarks else "")
        widgets.set_role(self._remark_line, "error" if outcome.error else "notice" if outcome.warnings else "")
        self.notes_button.setVisible(bool(outcome.result.figures))
        self._show_notes(not outcome.result.figures)

    def _show_notes(self, shown: bool) -> None:
        self._right.setCurrentWidget(self.notes if shown else self.figures)
        self.notes_button.setText("Back to the figures" if shown else "Notes and method")


def _row(feature: Feature) -> QTreeWidgetItem:
    item = QTreeWidgetItem([" " + feature.title, text.number(feature.value), feature.unit])
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    item.setForeground(2, QColor(theme.current().muted))
    for column in range(3):
        item.setToolTip(column, widgets.tooltip(f"{feature.title}\n{feature.reason}".strip()))
    return item


def _notes(outcome: Outcome) -> str:
    plugin = outcome.plugin
    settings = [
        f"{parameter.title}: {parameter.format(outcome.parameters[parameter.name]) or 'automatic'} {parameter.unit}"
        for parameter in plugin.parameters
    ]
    sections = {
        "Could not run" if outcome.error else "Warnings": outcome.warnings,
        "Left out": outcome.exclusions,
        "What it measures": [plugin.summary],
        "The figures": [f"{figure.title}. {figure.caption}" for figure in outcome.result.figures if figure.caption],
        "Settings": ["; ".join(setting.strip() for setting in settings)],
        "Source": [plugin.citation],
    }
    return "".join(
        f"<p><b>{title}</b><br>" + "<br>".join(html.escape(widgets.sentence(line)) for line in lines) + "</p>"
        for title, lines in sections.items()
        if any(lines)
    )
