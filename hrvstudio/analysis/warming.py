"""Filling the cache of kernels on a first launch.

The compiler is mostly Python, so it runs in a process of its own, where it cannot hold the window's interpreter lock.
"""

from __future__ import annotations

import importlib.util
import multiprocessing
import os
import signal
import sys
import threading
import zlib
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path

from hrvstudio import native
from hrvstudio.analysis.discovery import built_in_plugins
from hrvstudio.analysis.outcome import Task
from hrvstudio.folders import is_writable
from hrvstudio.formats import simulate_holter
from hrvstudio.heartbeat import annotating
from hrvstudio.model import Segment, Snapshot
from hrvstudio.version import __version__

_REHEARSED_S = 3600.0
_WINDOWS_IDLE_PRIORITY = 0x40


def start() -> BaseProcess | None:
    """Start the process, unless its work is done or could not be kept. It ends with this one, however that ends."""
    try:
        stamp = _stamp()
        stamp.parent.mkdir(parents=True, exist_ok=True)
        if stamp.exists() or not is_writable(stamp.parent):
            return None
        process = multiprocessing.get_context("spawn").Process(target=_warm, args=(stamp,), daemon=True)
        process.start()
    except OSError:  # each kernel is then compiled when it is first needed
        return None
    return process


def rehearse() -> None:
    """Detect and analyse a simulated recording, which calls each kernel with the types that real work gives it."""
    recording = simulate_holter(duration_s=_REHEARSED_S)
    snapshot = Snapshot.from_recording(recording)
    segments = (Segment("rehearsal", 0.0, 300.0, snapshot), snapshot.whole())
    first, *others = built_in_plugins()
    Task(first, segments[1], first.resolve({})).run()
    annotating.find_beats(snapshot, recording.channels, 0.0, 300.0, lambda fraction: None)
    for plugin in (*others, first):
        Task(plugin, segments[1], plugin.resolve({})).run()
        for values in ({}, *plugin.presets.values()):
            Task(plugin, segments[0], plugin.resolve(values)).run()


def _stamp() -> Path:
    """A file whose name changes when the application, Python or numba is installed anew."""
    numba = importlib.util.find_spec("numba")
    files = [Path(name) for name in (sys.executable, native.__file__, numba and numba.origin) if name]
    installation = [(str(file), file.stat().st_mtime_ns) for file in files if file.exists()]
    return native.cache_folder() / f"compiled-{__version__}-{zlib.crc32(ascii(installation).encode()):08x}"


def _warm(stamp: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _give_way()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    rehearse()
    with suppress(OSError):
        stamp.touch()


def _give_way() -> None:
    if sys.platform == "win32":
        import ctypes

        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _WINDOWS_IDLE_PRIORITY)
    else:
        os.nice(15)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
