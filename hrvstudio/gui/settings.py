"""What the window remembers between launches, in settings.ini in the user's data folder."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QSettings

from hrvstudio.folders import data_folder

_Value = TypeVar("_Value")
_RECENT_FILES = 8
_listeners: list[Callable[[str], object]] = []


def _store() -> QSettings:
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)


def get(name: str, default: _Value) -> _Value:
    """Values are kept as JSON. One that is missing, or not of the default's type, gives the default."""
    try:
        value = json.loads(str(_store().value(name)))
    except ValueError:
        return default
    return value if isinstance(value, type(default)) else default


def put(name: str, value: Any) -> None:
    """Qt replaces the file whole or not at all. A value that could not be saved still holds until the end."""
    store = _store()
    store.setValue(name, json.dumps(value))
    store.sync()
    while _listeners and store.status() == QSettings.Status.AccessError:
        _listeners.pop()(
            f"{store.fileName()} could not be saved, so settings and recent files will not be remembered; "
            "check that the disk has room and the folder is not read-only"
        )


def on_first_failure(tell: Callable[[str], object]) -> None:
    _listeners.append(tell)


def recent_files() -> list[Path]:
    names: list[object] = get("recent_files", [])
    return [Path(str(name)) for name in names]


def is_there(path: Path) -> bool:
    """A WFDB record may be named without an extension. A folder that may not be read raises nothing here."""
    return any(os.access(name, os.F_OK) for name in (path, f"{path}.hea"))


def add_recent_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    put("recent_files", [str(each) for each in paths][:_RECENT_FILES])
