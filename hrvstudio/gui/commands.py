"""Menu entries with their keys. Every action of the window is one of these."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QPushButton, QWidget

from hrvstudio.gui import theme, widgets

# Each menu's sections, in order. A command names its place as "menu/section".
_LAYOUT = {
    "file": ("&File", "open", "export", "plots", "close", "quit"),
    "edit": ("&Edit", "history", "select", "delete"),
    "beats": ("&Beats", "step", "selected", "templates", "label", "change", "find"),
    "spans": ("&Spans", "mark", "change"),
    "review": ("&Review", "queue", "trust", "report"),
    "view": ("&View", "zoom", "strip", "panes", "look"),
    "analyse": ("&Analyse", "run", "patient", "results", "plugins"),
    "study": ("S&tudy", "go", "inputs", "run", "export"),
    "help": ("&Help", "help"),
}


class Menus:
    """The menu bar. A menu shows only while it has commands."""

    def __init__(self, bar: QMenuBar) -> None:
        self._menus: dict[str, QMenu] = {}
        self._ends: dict[str, QAction] = {}
        for key, (title, *sections) in _LAYOUT.items():
            menu = self._menus[key] = QMenu(title, bar)
            bar.addMenu(menu)
            self._ends |= {f"{key}/{section}": menu.addSeparator() for section in sections}

    def insert(self, place: str, action: QAction) -> None:
        self._menus[place.split("/")[0]].insertAction(self._ends[place], action)

    def remove(self, action: QAction) -> None:
        for menu in self._menus.values():
            menu.removeAction(action)

    def hide_empty(self) -> None:
        for menu in self._menus.values():
            menu.menuAction().setVisible(not menu.isEmpty())


class Commands(QObject):
    """The commands of one owner: the window, the page of an open recording, or that of the study."""

    def __init__(self, owner: QWidget, menus: Menus) -> None:
        super().__init__(owner)
        self._owner, self._menus = owner, menus
        self._actions: dict[str, QAction] = {}
        self._conditions: list[tuple[QAction, Callable[[], object]]] = []

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def __contains__(self, name: str) -> bool:
        return name in self._actions

    def add(
        self,
        name: str,
        place: str | QMenu,
        text: str,
        do: Callable[[], object],
        *keys: str,
        when: Callable[[], object] | None = None,
        checked: bool | None = None,
        icon: str = "",
        short: str = "",
    ) -> QAction:
        """`when` says whether it can be used now; `short` is its text on a toolbar."""
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.triggered.connect(lambda: do())
        if checked is not None:
            action.setCheckable(True)
            action.setChecked(checked)
        self._register(name, action, place, when, icon, short)
        return action

    def submenu(
        self,
        name: str,
        place: str,
        text: str,
        when: Callable[[], object] | None = None,
        icon: str = "",
        short: str = "",
    ) -> QMenu:
        menu = QMenu(text, self._owner)
        action = menu.menuAction()
        self._register(name, action, place, when, icon, short)
        # PySide hands the entry's wrapper to the menu that lists it, which would keep it for good.
        action.setParent(menu)
        return menu

    def button(self, name: str, role: str = "") -> QPushButton:
        action = self._actions[name]
        button = widgets.button(action.iconText(), action.trigger, role)
        button.setToolTip(action.toolTip())
        button.setEnabled(action.isEnabled())
        action.enabledChanged.connect(button.setEnabled)
        return button

    def refresh(self) -> None:
        for action, condition in self._conditions:
            action.setEnabled(bool(condition()))

    def set_offered(self, offered: bool) -> None:
        """While their page is out of sight, commands leave the menus and their keys do nothing."""
        for action in self._actions.values():
            action.setVisible(offered)
        self.refresh()

    def withdraw(self) -> None:
        """Take the commands out of the menus, so that their keys are free at once."""
        for action in self._actions.values():
            action.setShortcuts([])
            self._menus.remove(action)

    def _register(
        self, name: str, action: QAction, place: str | QMenu, when: Callable[[], object] | None, icon: str, short: str
    ) -> None:
        if name in self._actions:
            raise ValueError(f"two commands are named {name}, so the first could never be withdrawn")
        self._actions[name] = action
        plain = action.text().replace("&", "").rstrip("…")
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{plain} ({key})" if key else plain)
        action.setIconText(short or plain)
        if icon:
            action.setIcon(theme.icon(icon))
            action.setIconVisibleInMenu(False)
        if isinstance(place, QMenu):
            place.addAction(action)
        else:
            self._menus.insert(place, action)
        if when is not None:
            self._conditions.append((action, when))
            action.setEnabled(bool(when()))
