"""Choosing a preset for a form, and saving the form as one."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QWidget

from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.presets import CUSTOM, DEFAULTS, delete_preset, preset_values, presets_of, save_preset
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.gui import dialogs, widgets


class PresetChooser(QWidget):
    """Names the preset that the form's values equal, or else says that they are custom."""

    chosen = Signal(object)
    """With the values that the form should take."""

    def __init__(self, plugin: Plugin, values: Callable[[], dict[str, Any]]) -> None:
        """`values` reads the form, and raises UsageError while a field holds something that is not allowed."""
        super().__init__()
        self._plugin, self._values = plugin, values
        self._presets: dict[str, Mapping[str, object]] = {}
        self._wanted = DEFAULTS
        self.menu = _Menu(placeholderText=CUSTOM)
        self.menu.setAccessibleName("Preset")
        self.menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.menu.textActivated.connect(self._choose)
        self.save_button = widgets.button("Save as…", self._ask_name, "link")
        self.delete_button = widgets.button("Delete", self._delete, "link")
        self.problem = widgets.label(role="error", wrap=True)
        # A long path cannot be wrapped, and must not widen the column.
        self.problem.setMinimumWidth(1)
        top = widgets.row(widgets.label("Preset"), self.menu)
        top.setStretch(1, 1)
        buttons = widgets.row(None, self.delete_button, self.save_button, spacing=14)
        self.setLayout(widgets.column(top, buttons, self.problem, spacing=0))
        self._list_presets()

    @property
    def name(self) -> str:
        return self.menu.currentText() or CUSTOM

    def follow_form(self) -> None:
        """Of presets with equal values, the one chosen last is named."""
        try:
            values = self._values()
        except UsageError:
            values = None
        name = next((name for name in (self._wanted, *self._presets) if self._holds(name, values)), CUSTOM)
        self.menu.setCurrentIndex(self.menu.findText(name, Qt.MatchFlag.MatchExactly))
        self.menu.setToolTip(widgets.tooltip(name))
        self.save_button.setEnabled(values is not None)
        self.delete_button.setVisible(self._is_saved(name))

    def _holds(self, name: str, values: dict[str, Any] | None) -> bool:
        with suppress(UsageError):
            return name in self._presets and self._plugin.resolve(self._presets[name]) == values
        return False

    def _is_saved(self, name: str) -> bool:
        return name not in (DEFAULTS, CUSTOM, *self._plugin.presets)

    def _list_presets(self) -> None:
        self._presets = {DEFAULTS: {}, **self._plugin.presets}
        self._attempt(lambda: self._presets.update(presets_of(self._plugin)))
        self.menu.clear()
        self.menu.addItems(list(self._presets))
        if len(self._presets) > (built_in := 1 + len(self._plugin.presets)):
            self.menu.insertSeparator(built_in)

    def _choose(self, name: str) -> None:
        self._wanted = name
        if not self._attempt(lambda: self.chosen.emit(preset_values(self._plugin, name))):
            # It stays in the chooser, so that it can be deleted or saved anew.
            self.delete_button.show()

    def _ask_name(self) -> None:
        proposal = self._wanted if self._is_saved(self._wanted) else ""
        prompt = "Name for these settings (it replaces your preset of that name):"
        dialogs.ask_text(self, "Save preset", prompt, proposal, self._save)

    def _save(self, name: str) -> None:
        self._change(lambda: save_preset(self._plugin, name, self._values()))

    def _delete(self) -> None:
        """The form keeps its values, so a slip is undone by saving again."""
        self._change(lambda: delete_preset(self._plugin, self.name))

    def _change(self, change: Callable[[], str | None]) -> None:
        """`change` alters the saved presets, and returns the name to show, if there is one."""

        def apply() -> None:
            self._wanted = change() or DEFAULTS

        if self._attempt(apply):
            self._list_presets()
            self.follow_form()

    def _attempt(self, action: Callable[[], object]) -> bool:
        problem = ""
        try:
            action()
        except HrvStudioError as error:
            problem = widgets.sentence(str(error))
        self.problem.setText(problem)
        self.problem.setToolTip(widgets.tooltip(problem))
        self.problem.setVisible(bool(problem))
        return not problem


class _Menu(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past it must not replace what was typed into the form."""
        event.ignore()
