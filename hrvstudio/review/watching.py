"""Noticing that a recording's files have moved or changed while it is open."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.model import FloatArray, Recording

# A record of many segments has too many files to look at for every read.
_FEW_FILES, _PAUSE_FOR_MANY_S = 8, 1.0


class Watch:
    """Knows the files by their sizes and times of change. Any thread may use it."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._stamps = {path: _stamp(path) for path in map(Path.absolute, files)}
        self._trusted_until_s = 0.0

    def change(self) -> str:
        """What has happened to the files, with the way out; empty if nothing has."""
        if time.monotonic() < self._trusted_until_s:
            return ""
        for path, stamp in self._stamps.items():
            if (present := _stamp(path)) == stamp:
                continue
            if present is None:
                return f"{path.name} was moved or deleted while open; put it back, or open it where it is now"
            return f"{path.name} has changed since it was opened; open the recording again"
        if len(self._stamps) > _FEW_FILES:
            self._trusted_until_s = time.monotonic() + _PAUSE_FOR_MANY_S
        return ""


def with_watched_signals(recording: Recording) -> Recording:
    """Signals are read as they are needed, so those of a changed file would otherwise appear under the old beats."""
    watch = Watch(recording.files)
    channels = tuple(replace(each, source=partial(_read, watch, each.source)) for each in recording.channels)
    return replace(recording, channels=channels)


def _read(watch: Watch, source: Callable[[int, int], FloatArray], first: int, stop: int) -> FloatArray:
    try:
        return source(first, stop)
    finally:
        # Afterwards, so that a change during the read counts too, and explains any error that it caused.
        if change := watch.change():
            raise InputError(change)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
