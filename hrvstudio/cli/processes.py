"""Doing the same work for many items, here or on other processes."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import TypeVar

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")
_MOST_ON_WINDOWS = 61


def map_on_processes(
    work: Callable[[_Item], _Answer], items: Sequence[_Item], jobs: int, crashed: Callable[[_Item], _Answer]
) -> Generator[_Answer, None, None]:
    """The answers in the order of the items. An item that kills its process gets the answer of `crashed`."""
    done = 0
    while done < len(items):
        try:
            with _submitted(work, items[done:], jobs) as futures:
                for future in futures:
                    yield future.result()
                    done += 1
        except BrokenProcessPool:
            # Any of the items under way may be to blame, so this one is tried alone.
            try:
                with _submitted(work, [items[done]], 1) as (future,):
                    answer = future.result()
            except BrokenProcessPool:
                answer = crashed(items[done])
            yield answer
            done += 1


@contextmanager
def _submitted(work: Callable[[_Item], _Answer], items: Sequence[_Item], jobs: int) -> Iterator[list[Future[_Answer]]]:
    # Spawned on every system: a fork would copy locks that other threads hold.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(min(jobs, len(items), _MOST_ON_WINDOWS), context, _prepare_worker) as pool:
        try:
            # Workers inherit this, so Ctrl-C gives no traceback even while they start.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                futures = [pool.submit(work, item) for item in items]
            finally:
                signal.signal(signal.SIGINT, handler)
            yield futures
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker whose parent was killed would wait for work for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
