"""Plugins import their libraries when they first run, and threads that import one package at once can break it.

So first runs take turns, each until its plugin has made some progress, ends, or is no longer importing.
"""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from hrvstudio.analysis.contract import Plugin, Progress

_QUIET_S = 1.0
_POLL_S = 0.01


class _Turn:
    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._holder: object = None
        self._modules, self._active_s = 0, 0.0

    def take(self, taker: object) -> bool:
        with self._guard:
            if len(sys.modules) != self._modules:
                self._modules, self._active_s = len(sys.modules), time.monotonic()
            if self._holder is not None and time.monotonic() < self._active_s + _QUIET_S:
                return False
            self._holder, self._active_s = taker, time.monotonic()
            return True

    def give_up(self, taker: object) -> None:
        with self._guard:
            if self._holder is taker:
                self._holder = None


_turn = _Turn()
_started: set[str] = set()


@contextmanager
def in_turn(plugin: Plugin, progress: Progress) -> Iterator[Progress]:
    """Gives the progress function to hand to the plugin."""

    def report(fraction: float) -> None:
        if fraction > 0:
            _started.add(plugin.name)
            _turn.give_up(report)
        progress(fraction)

    while plugin.name not in _started and not _turn.take(report):
        progress(0.0)  # so that a waiting task can be cancelled
        time.sleep(_POLL_S)
    try:
        yield report
        _started.add(plugin.name)
    finally:
        _turn.give_up(report)
