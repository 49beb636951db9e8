"""Where the application keeps a user's own files."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Settings, presets and the reviews of read-only recordings. `HRVSTUDIO_DATA` overrides it."""
    return Path(os.environ.get("HRVSTUDIO_DATA") or platformdirs.user_data_dir("hrvstudio", appauthor=False))


def plugin_folder() -> Path:
    """The user's own analyses. `HRVSTUDIO_PLUGINS` overrides it."""
    return Path(os.environ.get("HRVSTUDIO_PLUGINS") or data_folder() / "plugins")


def is_writable(path: Path) -> bool:
    """Whether we may write there. What is marked read-only counts as such for an administrator too."""
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & 0o222)
