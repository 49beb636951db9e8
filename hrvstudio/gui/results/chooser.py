"""The list of analyses to tick, above the settings of the one that is highlighted."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from hrvstudio.analysis.contract import Plugin
from hrvstudio.gui import widgets
from hrvstudio.gui.results.form import ParameterForm
from hrvstudio.model import Channel

_MOST_ROWS = 9


class AnalysisChooser(QWidget):
    ticks_changed = Signal()

    def __init__(
        self, plugins: Mapping[str, Plugin], ticked: Collection[str], channels: Sequence[Channel] | None
    ) -> None:
        super().__init__()
        self._plugins, self._names, self._channels = plugins, list(plugins), channels
        self._forms: dict[str, ParameterForm] = {}
        self.list = QListWidget()
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for plugin in plugins.values():
            item = QListWidgetItem(plugin.title, self.list)
            item.setToolTip(widgets.tooltip(f"{plugin.summary}\n\n{plugin.citation}".strip()))
            item.setCheckState(Qt.CheckState.Checked if plugin.name in ticked else Qt.CheckState.Unchecked)
        self.list.setFixedHeight(self.list.sizeHintForRow(0) * min(len(plugins), _MOST_ROWS) + 4)
        self._form_title = widgets.ElidedLabel(role="heading")
        self._form_box = widgets.column()
        forms = widgets.scrolling(widgets.panel(widgets.column(self._form_title, self._form_box, None, margin=8)))
        self.setLayout(widgets.column(widgets.column(self.list, margin=4), forms, spacing=0))
        self.list.currentRowChanged.connect(self._show_form)
        self.list.itemChanged.connect(self.list.setCurrentItem)
        self.list.itemChanged.connect(self.ticks_changed)
        self.list.setCurrentRow(next((row for row, name in enumerate(plugins) if name in ticked), 0))

    @property
    def ticked(self) -> list[str]:
        rows = enumerate(self._names)
        return [name for row, name in rows if self.list.item(row).checkState() == Qt.CheckState.Checked]

    def form(self, name: str) -> ParameterForm:
        if name not in self._forms:
            self._forms[name] = ParameterForm(self._plugins[name], self._channels)
            self._form_box.addWidget(self._forms[name])
            self._forms[name].hide()
        return self._forms[name]

    def _show_form(self, row: int) -> None:
        if row >= 0:
            shown = self.form(self._names[row])
            self._form_title.setText("Settings" if shown.fields else "No settings")
            for form in self._forms.values():
                form.setVisible(form is shown)
