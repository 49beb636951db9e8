"""Working in this process, on a thread of its own, so that the caller can report and cancel meanwhile."""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, wait
from functools import partial
from typing import TypeVar

from hrvstudio import api
from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Cancelled
from hrvstudio.study.batch import work
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.request import News, Request

TICK_S = 0.1
"""The longest time between two pieces of news."""

_Value = TypeVar("_Value")
_TIDYING_S = 0.5


def answer_here(request: Request, plan: api.Plan, items: Sequence[Input]) -> Generator[News, None, None]:
    """One input after another, with its analyses on threads."""
    for item in items:
        yield item, (yield from waiting_for(partial(work.answer, request, plan, item), item))


def waiting_for(function: Callable[[Progress], _Value], item: Input) -> Generator[News, None, _Value]:
    """Give the function's progress as news of the item, and return its value. Closing cancels it."""
    future: Future[_Value] = Future()
    closed = threading.Event()
    done = 0.0

    def progress(fraction: float) -> None:
        nonlocal done
        if closed.is_set():
            raise Cancelled
        done = fraction

    def run() -> None:
        try:
            future.set_result(function(progress))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="batch", daemon=True).start()
    try:
        while not wait([future], TICK_S).done:
            yield item, done
    finally:
        closed.set()
        wait([future], _TIDYING_S)
    return future.result()
