"""A form for a plugin's parameters, made from their description."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.parameters import Channels, Choice, Flag, Parameter
from hrvstudio.gui import widgets
from hrvstudio.gui.channel_picker import ChannelButton
from hrvstudio.gui.results.presets import PresetChooser
from hrvstudio.model import Channel

_FIELD_WIDTH = 96


@dataclass(frozen=True)
class Field:
    widget: QWidget
    get: Callable[[], object]
    put: Callable[[Any], object]


class ParameterForm(QWidget):
    changed = Signal()

    def __init__(self, plugin: Plugin, channels: Sequence[Channel] | None) -> None:
        """Where there is no one recording to list `channels`, their names are typed."""
        super().__init__()
        self.plugin = plugin
        self.fields: dict[str, Field] = {}
        self._advanced: list[QWidget] = []
        self._problem = widgets.label(role="error", wrap=True)
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        for line, parameter in enumerate(sorted(plugin.parameters, key=lambda parameter: parameter.advanced)):
            field = self.fields[parameter.name] = self._field(parameter, channels)
            unit = f" ({parameter.unit})" if parameter.unit else ""
            title = widgets.label(parameter.title + unit, wrap=True)
            field.widget.setFixedWidth(_FIELD_WIDTH)
            field.widget.setAccessibleName(parameter.title)
            for place, widget in enumerate((title, field.widget)):
                widget.setToolTip(widgets.tooltip(f"{parameter.help}\nTakes {parameter.accepts}{unit}.".strip()))
                grid.addWidget(widget, line, place)
                if parameter.advanced:
                    self._advanced.append(widget)
        self.more_button = widgets.button("", self._toggle_advanced, "link")
        self.presets = PresetChooser(plugin, self.values)
        self.setLayout(widgets.column(self.presets, grid, self._problem, self.more_button, spacing=3))
        self._show_advanced(False)
        if not self._advanced:
            self.more_button.hide()
        if not plugin.parameters:
            self.presets.hide()
        self.presets.chosen.connect(self.set_values)
        self.changed.connect(self.presets.follow_form)
        self.changed.connect(self._check)
        self.set_values({})

    def values(self) -> dict[str, Any]:
        """Typed and checked. Raises UsageError if a field holds something that is not allowed."""
        return self.plugin.resolve({name: field.get() for name, field in self.fields.items()})

    def set_values(self, values: Mapping[str, object]) -> None:
        """Those not given go back to their defaults."""
        for name, value in self.plugin.resolve(values).items():
            self.fields[name].put(value)
        self.changed.emit()

    def _field(self, parameter: Parameter, channels: Sequence[Channel] | None) -> Field:
        if isinstance(parameter, Flag):
            box = QCheckBox()
            box.clicked.connect(self.changed)
            return Field(box, box.isChecked, box.setChecked)
        if isinstance(parameter, Choice):
            menu = QComboBox()
            menu.addItems(list(parameter.choices))
            menu.activated.connect(self.changed)
            return Field(menu, menu.currentText, menu.setCurrentText)
        if isinstance(parameter, Channels) and channels is not None:
            picker = ChannelButton(channels)
            picker.changed.connect(self.changed)
            return Field(picker, lambda: picker.names, picker.set_names)
        line = QLineEdit()
        line.setAlignment(Qt.AlignmentFlag.AlignRight)
        line.textEdited.connect(self.changed)
        return Field(line, line.text, lambda value: line.setText(parameter.format(value)))

    def _check(self) -> None:
        problems = []
        for parameter in self.plugin.parameters:
            field, role = self.fields[parameter.name], ""
            try:
                parameter.parse(field.get())
            except ValueError:
                problems.append(f"{parameter.title} must be {parameter.accepts}.")
                role = "invalid"
            if (field.widget.property("role") or "") != role:
                widgets.set_role(field.widget, role)
        self._problem.setText("\n".join(problems))
        self._problem.setVisible(bool(problems))

    def _toggle_advanced(self) -> None:
        self._show_advanced(self._advanced[0].isHidden())

    def _show_advanced(self, shown: bool) -> None:
        for widget in self._advanced:
            widget.setVisible(shown)
        self.more_button.setText("Fewer settings" if shown else "More settings")
