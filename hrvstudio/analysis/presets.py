"""Settings by name: those that a plugin brings, and those that the user saved."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from hrvstudio.analysis.contract import Plugin
from hrvstudio.errors import ExportError, UsageError
from hrvstudio.folders import data_folder

DEFAULTS, CUSTOM = "Defaults", "Custom"
"""What settings are called that no preset holds, so no preset may take these names."""

_VERSION = 1
_Saved = dict[str, dict[str, dict[str, object]]]
"""Values by analysis, preset and parameter."""


def presets_of(plugin: Plugin) -> dict[str, Mapping[str, object]]:
    """The plugin's own, then the user's. Raises UsageError if the user's file cannot be read."""
    presets = dict(plugin.presets)
    for name, values in _read().get(plugin.name, {}).items():
        # A newer plugin may bring a name that the user had taken; both stay within reach.
        presets[f"{name} (saved)" if _find(name, (*plugin.presets, DEFAULTS, CUSTOM)) else name] = values
    return presets


def preset_values(plugin: Plugin, name: str) -> Mapping[str, object]:
    """The values that a preset sets, whatever the letter case of its name. The plugin's own need no file."""
    if found := _find(name, plugin.presets):
        return plugin.presets[found]
    if _find(name, [DEFAULTS]):
        return {}
    presets = presets_of(plugin)
    if not (found := _find(name, presets)):
        raise UsageError(f"{plugin.name} has no preset {name!r}; choose from {', '.join((DEFAULTS, *presets))}")
    try:
        plugin.resolve(presets[found])
    except UsageError as error:
        raise UsageError(f"the preset {found!r} no longer fits: {error}; save it anew") from None
    return presets[found]


def save_preset(plugin: Plugin, name: str, values: Mapping[str, object]) -> str:
    """Save under a name, in place of a user's preset of that name, and return the name as it is kept.

    Every parameter is kept, so that the preset means the same after a default has changed.
    """
    name = " ".join(name.split())
    if not name:
        raise UsageError("a preset needs a name")
    if taken := _find(name, (*plugin.presets, DEFAULTS, CUSTOM)):
        raise UsageError(f"the name {taken!r} is built in; choose another for your preset")
    saved = _read()
    own = saved.setdefault(plugin.name, {})
    own.pop(_find(name, own), None)
    own[name] = plugin.resolve(values)
    _write(saved)
    return name


def delete_preset(plugin: Plugin, name: str) -> None:
    saved = _read()
    own = saved.get(plugin.name, {})
    listed = dict(zip(list(presets_of(plugin))[len(plugin.presets) :], own, strict=False))
    if not (found := _find(name, listed)):
        raise UsageError(f"{name!r} is not one of your presets for {plugin.name}, and only those can be deleted")
    del own[listed[found]]
    _write(saved)


def _find(name: str, names: Iterable[str]) -> str:
    """The name as it is spelt among these, or nothing."""
    return next((known for known in names if known.casefold().split() == name.casefold().split()), "")


def _path() -> Path:
    return data_folder() / "presets.json"


def _read() -> _Saved:
    path = _path()
    damaged = UsageError(f"{path}: the saved presets are damaged; mend the file, or move it away to start anew")
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except OSError as error:
        raise UsageError(f"{path}: the saved presets cannot be read ({error.strerror}); check the file") from None
    except (ValueError, RecursionError):
        raise damaged from None
    version = content.get("version") if isinstance(content, dict) else None
    if isinstance(version, int) and version > _VERSION:
        raise UsageError(f"{path}: these presets were saved by a newer HRV Studio; update it to use them")
    if version != _VERSION or not _is_nested(content.get("presets"), 3):
        raise damaged
    saved: _Saved = content["presets"]
    return saved


def _is_nested(value: object, depth: int) -> bool:
    return not depth or (isinstance(value, dict) and all(_is_nested(item, depth - 1) for item in value.values()))


def _write(saved: _Saved) -> None:
    """The file is replaced whole or not at all."""
    path = _path()
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8") as file:
            file.write(json.dumps({"version": _VERSION, "presets": saved}, indent=2) + "\n")
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise ExportError(f"{path}: the presets could not be saved ({error.strerror}); check the folder") from None
