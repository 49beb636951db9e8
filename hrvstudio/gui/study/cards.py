"""What the steps of setting up a study have in common."""

from __future__ import annotations

import re
from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QWidget

from hrvstudio.gui import widgets

TABLES = "Tables (*.csv *.tsv *.txt *.xlsx)"
_FIELDS = {
    "rate": "“Rate”",
    "unit": "“Unit”",
    "column": "“Column”",
    "annotator": "“Annotator”",
    "correct": "“Correct intervals automatically”",
    "window": "“In windows of”",
    "clinical": "“Choose the clinical table”",
    "from-names": "“From names”",
    "positive": "“Positive class”",
    "subject": "“Subject”",
    "features": "“Use features”",
}


def without_flags(message: str) -> str:
    """A message of the core, naming the form's fields in place of the command's flags."""
    return re.sub(r"(?<![\w-])--([a-z-]+)", lambda flag: _FIELDS.get(flag[1], flag[0]), message)


class Card(QFrame):
    def __init__(self, number: int, title: str, *items: widgets.Item) -> None:
        super().__init__()
        self.setProperty("role", "card")
        heading = widgets.row(widgets.label(str(number), "step"), widgets.label(title, "title"), None, spacing=8)
        self.setLayout(widgets.column(heading, *items, margin=14, spacing=8))


class Menu(QComboBox):
    """A choice among values by their titles. It never widens its card."""

    def __init__(self, titles: Mapping[str, str] | None = None, placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder, minimumContentsLength=8, maxVisibleItems=20)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.offer(titles or {})

    @property
    def value(self) -> str:
        return self.currentData() or ""

    def offer(self, titles: Mapping[str, str], preferred: str = "") -> None:
        """The choice stays if it is still on offer. Else it is `preferred`, the placeholder, or the first."""
        kept = next((value for value in (self.value, preferred) if value and value in titles), None)
        self.clear()
        for value, title in titles.items():
            self.addItem(title, value)
        self.setCurrentIndex(list(titles).index(kept) if kept else -1 if self.placeholderText() else 0)


def form(*rows: tuple[str, QWidget, str]) -> QFormLayout:
    """Each row is a title, a field and its help."""
    layout = QFormLayout()
    layout.setVerticalSpacing(6)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for title, field, help_text in rows:
        name = widgets.label(title)
        name.setMinimumWidth(100)
        field.setAccessibleName(title)
        for widget in (name, field):
            widget.setToolTip(widgets.tooltip(help_text))
        layout.addRow(name, field)
    return layout
