"""An outcome, or a comparison of several: features, figures, and what must be known to read them."""

from __future__ import annotations

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QTextBrowser, QWidget

from hrvstudio import text
from hrvstudio.analysis.comparing import Comparison
from hrvstudio.analysis.figures import Figure
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.windows import counted, left_over
from hrvstudio.gui import widgets
from hrvstudio.gui.results.feature_table import FeatureTable
from hrvstudio.gui.results.figure_grid import FigureGrid

_MOST_KINDS = 20


class OutcomeView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.outcome: Outcome | None = None
        self.comparison: Comparison | None = None
        self.features, self.figures, self.notes = FeatureTable(), FigureGrid(), QTextBrowser(openLinks=False)
        self._right = QStackedWidget()
        self._right.addWidget(self.figures)
        self._right.addWidget(self.notes)
        self.remark = widgets.ElidedLabel()
        self.notes_button = widgets.button("", lambda: self._show_notes(not self.notes.isVisible()), "link")
        line = widgets.row(self.remark, self.notes_button)
        line.setStretch(0, 1)
        line.setContentsMargins(8, 0, 8, 0)
        self._remark_line = widgets.panel(line)
        self._body = widgets.splitter(Qt.Orientation.Horizontal, (self.features, 284, 0), (self._right, 620, 1))
        self._table_width = 284
        layout = widgets.column(self._body, self._remark_line, spacing=0)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_waiting(self) -> None:
        self.outcome = self.comparison = None
        self.features.fill((), ())
        self._show((), None, "<p>Analysing…</p>", (), "")

    def show_outcome(self, outcome: Outcome, start_of_day_s: float | None) -> None:
        self.outcome, self.comparison = outcome, None
        features = outcome.result.features
        self.features.fill(features, [[feature.value] for feature in features])
        role = "error" if outcome.error else "notice" if outcome.warnings else ""
        notes = _notes([outcome], outcome.result.figures, outcome.warnings, outcome.exclusions)
        self._show(outcome.result.figures, start_of_day_s, notes, [*outcome.warnings, *outcome.exclusions], role)

    def show_comparison(self, comparison: Comparison, noun: str) -> None:
        """`noun` says what each outcome is of: a segment or a window."""
        self.outcome, self.comparison = None, comparison
        groups = comparison.groups
        outcomes = [outcome for group in groups.values() for outcome in group]
        pooled = len(outcomes) > len(groups)
        headings = [
            f"{_two_lines(name)}\n{text.count(len(group), noun)}" if pooled else name for name, group in groups.items()
        ]
        self.features.fill(comparison.features, comparison.values, headings)
        warnings = _said(outcomes, [outcome.warnings for outcome in outcomes])
        exclusions = _said(outcomes, [outcome.exclusions for outcome in outcomes])
        if rest := left_over(max((outcome.segment for outcome in outcomes), key=lambda segment: segment.end_s)):
            exclusions.append(rest)
        remarks = [f"values are medians over the {noun}s"] if pooled else []
        if len({tuple(outcome.parameters.items()) for outcome in outcomes}) > 1:
            warnings.insert(0, f"these {noun}s were analysed with different settings")
        notes = _notes(outcomes, comparison.figures, warnings, exclusions)
        self._show(comparison.figures, None, notes, [*remarks, *warnings, *exclusions], "notice" if warnings else "")

    def _show(
        self, figures: Sequence[Figure], start_of_day_s: float | None, notes: str, remarks: Sequence[str], role: str
    ) -> None:
        self.figures.show_figures(figures, start_of_day_s)
        self.notes.setHtml(notes)
        self.remark.setText(widgets.sentence("; ".join(remarks)))
        widgets.set_role(self._remark_line, role)
        self.notes_button.setVisible(bool(figures))
        self._show_notes(not figures)
        if self.features.wanted_width != self._table_width:
            self._table_width = self.features.wanted_width
            width = min(self._table_width, max(self.width() - 320, 284))
            self._body.setSizes([width, max(self.width() - width, 320)])

    def _show_notes(self, shown: bool) -> None:
        self._right.setCurrentWidget(self.notes if shown else self.figures)
        self.notes_button.setText("Back to the figures" if shown else "Notes and method")


def _said(outcomes: Sequence[Outcome], sentences: Sequence[Sequence[str]]) -> list[str]:
    """Counted over windows; else each after the name of its segment."""
    if outcomes[0].segment.window_of:
        return counted(sentences, _MOST_KINDS)
    return list(
        dict.fromkeys(
            f"{each.segment.name}: {line}" for each, lines in zip(outcomes, sentences, strict=True) for line in lines
        )
    )


def _two_lines(name: str) -> str:
    return "\n".join(name.rsplit(" ", 1)) if len(name) > 12 else name


def _notes(
    outcomes: Sequence[Outcome], figures: Sequence[Figure], warnings: Sequence[str], exclusions: Sequence[str]
) -> str:
    plugin = outcomes[0].plugin
    settings = dict.fromkeys(
        "; ".join(
            f"{parameter.title}: {parameter.format(values[parameter.name]) or 'automatic'} {parameter.unit}".strip()
            for parameter in plugin.parameters
        )
        for values in {id(outcome.parameters): outcome.parameters for outcome in outcomes}.values()
    )
    sections = {
        "Could not run" if all(outcome.error for outcome in outcomes) else "Warnings": warnings,
        "Left out": exclusions,
        "What it measures": [plugin.summary],
        "The figures": [f"{figure.title}. {figure.caption}" for figure in figures if figure.caption],
        "Settings": list(settings),
        "Source": [plugin.citation],
    }
    return "".join(
        f"<p><b>{title}</b><br>" + "<br>".join(html.escape(widgets.sentence(line)) for line in lines) + "</p>"
        for title, lines in sections.items()
        if any(lines)
    )
