"""The log of unexpected errors. It can be sent to anyone, since it holds only types, places in our code and versions.

An error's message, and any path, may name a patient or a user, so neither is ever written.
"""

from __future__ import annotations

import datetime
import platform
import sys
import threading
import traceback
from itertools import groupby
from pathlib import Path

from hrvstudio.folders import data_folder
from hrvstudio.version import NAME, __version__

MOST_BYTES = 256 * 1024
_MOST_PLACES, _MOST_CAUSES = 40, 5
_OURS = ("hrvstudio", "hrvstudio_plugins")
_LIBRARIES = ("numpy", "scipy", "numba", "PySide6", "pyqtgraph", "matplotlib", "reportlab", "sklearn", "wfdb", "h5py")
_lock = threading.Lock()


def log_path() -> Path:
    return data_folder() / "errors.log"


def describe(error: BaseException) -> str:
    """The types of an error and its causes, each with the way to where it was raised."""
    parts: list[str] = []
    cause: BaseException | None = error
    while cause is not None and len(parts) < _MOST_CAUSES:
        frames = traceback.walk_tb(cause.__traceback__)
        places = [_place(str(frame.f_globals.get("__name__")), frame.f_code.co_name, line) for frame, line in frames]
        way = [f"  {place}" for place, _ in groupby(places)][-_MOST_PLACES:]
        parts.append("\n".join([type(cause).__name__, *way]))
        cause = cause.__cause__ or cause.__context__
    return "\ncaused by ".join(parts)


def log(description: str) -> Path | None:
    """Add what `describe` gave to the log. Returns the log's path, or None if it cannot be written."""
    path = log_path()
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    entry = f"{now} {_versions()}\n{description}\n\n".encode()
    try:
        with _lock:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size + len(entry) > MOST_BYTES:
                path.replace(path.with_suffix(".old.log"))
            with path.open("ab") as file:
                file.write(entry)
    except OSError:
        return None
    return path


def report(error: BaseException) -> str:
    """Log an error, and give the sentence that tells the user."""
    return sentence(type(error).__name__, log(describe(error)))


def sentence(kind: str, logged_in: Path | None) -> str:
    if logged_in is None:
        return f"an unexpected error ({kind}) stopped this, and {log_path()} could not be written"
    return (
        f"an unexpected error ({kind}) stopped this; please report it with {logged_in}, which holds no patient details"
    )


def _place(module: str, function: str, line: int) -> str:
    package = module.partition(".")[0]
    if package in _OURS:
        return f"{module}:{line} in {function}"
    return f"({package})" if package in _LIBRARIES or package in sys.stdlib_module_names else "(other code)"


def _versions() -> str:
    loaded = [f"{name} {getattr(sys.modules[name], '__version__', '')}" for name in _LIBRARIES if name in sys.modules]
    system = f"{platform.system()} {platform.machine()}"
    return ", ".join([f"{NAME} {__version__}", f"Python {platform.python_version()}", system, *loaded])
