"""Working on a Dask cluster, whose workers see the recordings under the same paths."""

from __future__ import annotations

import importlib.util
import os
import sys
import time
from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.study.batch import work
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.request import Answer, News, Request
from hrvstudio.study.batch.threads import TICK_S, waiting_for
from hrvstudio.version import __version__

_CONNECTING_S = 4
_LOOKING_FOR_WORKERS_S = 5
_SILENCE_S = 60


def check_scheduler(address: str) -> None:
    if getattr(sys, "frozen", False):
        raise UsageError(
            "a scheduler needs Dask, which the standalone application leaves out; use --jobs on this computer, "
            "or install HRV Studio into Python with its extra `cluster`"
        )
    if importlib.util.find_spec("distributed") is None:
        raise UsageError("a scheduler needs Dask, which is not installed; install HRV Studio with its extra `cluster`")
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not (host and port.isdecimal() and 0 < int(port) < 1 << 16):
        raise UsageError(f"{address!r} is not a scheduler's address; give it as tcp://HOST:PORT")


def answer_on_cluster(
    request: Request, items: Sequence[Input], address: str, on_note: Callable[[str], None]
) -> Generator[News, None, None]:
    """Closing withdraws the work, also that under way."""
    request = replace(
        request,
        tables=request.tables and request.tables.absolute(),
        report=request.report and request.report.absolute(),
    )
    client = yield from waiting_for(partial(_connect, address), items[0])
    try:
        suspects = yield from _answers(client, request, items, address, on_note)
        # Dask blames all that a dead worker had been given, so each is tried again alone.
        for item in suspects:
            if (yield from _answers(client, request, [item], address, on_note)):
                yield item, work.crashed(item)
    finally:
        client.close()


def _answers(
    client: Any, request: Request, items: Sequence[Input], address: str, on_note: Callable[[str], None]
) -> Generator[News, None, list[Input]]:
    """Returns the inputs whose worker died, which have no answer."""
    finished: SimpleQueue[Any] = SimpleQueue()
    waiting, suspects = {}, []
    for item in items:
        # Bound in a partial, since Dask takes apart the dataclasses among a task's arguments.
        task = partial(_answer, request, replace(item, path=item.path and item.path.absolute()), __version__)
        future = client.submit(task, key=f"hrvstudio-{os.urandom(12).hex()}")
        future.add_done_callback(finished.put)
        waiting[future] = item
        yield item, 0.0
    looked_at, had_workers = 0.0, True
    while waiting:
        try:
            future = finished.get(timeout=TICK_S)
        except Empty:
            item = next(iter(waiting.values()))
            if time.monotonic() > looked_at + _LOOKING_FOR_WORKERS_S:
                has_workers = yield from waiting_for(lambda _: _has_workers(client, address), item)
                if had_workers and not has_workers:
                    on_note(f"the scheduler at {address} has no workers; waiting for one")
                looked_at, had_workers = time.monotonic(), has_workers
            yield item, 0.0
        else:
            item = waiting.pop(future)
            if answer := _result(future, item, address):
                yield item, answer
            else:
                suspects.append(item)
            future.release()
    return suspects


def _connect(address: str, progress: Progress) -> Any:
    from distributed import Client

    try:
        client = Client(address, timeout=_CONNECTING_S, set_as_default=False)
    except Exception as error:
        raise HrvStudioError(
            f"no Dask scheduler answers at {address}; check the address and that it is running, or work without one"
        ) from error
    try:
        progress(0.0)
    except Cancelled:
        client.close()
        raise
    return client


def _has_workers(client: Any, address: str) -> bool:
    try:
        return bool(client.sync(client.scheduler.ncores, callback_timeout=_SILENCE_S))
    except Exception as error:
        raise _lost(address) from error


def _result(future: Any, item: Input, address: str) -> Answer | None:
    """None if the worker died."""
    from distributed import KilledWorker

    try:
        answer: Answer = future.result()
    except KilledWorker:
        return None
    except BaseException as error:
        if not isinstance(error, Exception) and not future.cancelled():
            raise
        if future.status != "error":
            raise _lost(address) from error
        cause = f"its worker failed with {type(error).__name__}: {error}"
        return work.refusal(item, f"{item.path or item.name}: {cause}; check that it has HRV Studio {__version__}")
    return answer


def _lost(address: str) -> HrvStudioError:
    return HrvStudioError(f"the scheduler at {address} was lost or gave up the work; start it again and repeat the run")


def _answer(request: Request, item: Input, version: str) -> Answer:
    """On a worker."""
    from distributed import get_worker

    if version != __version__:
        cause = f"its worker has HRV Studio {__version__}; install {version} there"
        return work.refusal(item, f"{item.path or item.name}: {cause}")
    if item.path and not (item.path.exists() or Path(f"{item.path}.hea").exists()):
        return work.refusal(item, f"{item.path}: its worker sees no such file; every worker needs it under this path")
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def progress(fraction: float) -> None:
        # Dask only marks a running task that is no longer wanted.
        if task.state == "cancelled":
            raise Cancelled

    return work.answer_alone(request, item, progress)
