"""Working on other processes of this computer, an input at a time on each."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait

from hrvstudio.study.batch import work
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.request import Answer, News, Request
from hrvstudio.study.batch.threads import TICK_S

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def answer_on_processes(request: Request, items: Sequence[Input], jobs: int) -> Generator[News, None, None]:
    """An input that kills its process is answered with that reason. Closing ends every process at once."""
    waiting = deque(items)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            if waiting and len(workers) < jobs:
                workers.append(_Worker(request, waiting.popleft()))
            else:
                wait([worker.pipe for worker in workers], TICK_S)
            for worker in list(workers):
                item, news = worker.item, worker.news()
                if isinstance(news, Answer):
                    if waiting and not worker.died:
                        worker.give(waiting.popleft())
                    else:
                        worker.end()
                        workers.remove(worker)
                yield item, news
    finally:
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self, request: Request, item: Input) -> None:
        # Spawned on every system: a fork would copy locks that other threads hold.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self.died = False
        self._process = context.Process(target=_serve, args=(request, far_end), daemon=True)
        with far_end, _deaf_to_ctrl_c():
            self._process.start()
        self.give(item)

    def give(self, item: Input) -> None:
        self.item, self._fraction = item, 0.0
        with suppress(OSError):  # `news` finds that the process is gone
            self.pipe.send(item)

    def news(self) -> Answer | float:
        try:
            while self.pipe.poll():
                if isinstance(message := self.pipe.recv(), Answer):
                    return message
                self._fraction = message
        except (EOFError, OSError):
            self.died = True
            return work.crashed(self.item)
        return self._fraction

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Workers inherit this, so Ctrl-C gives no traceback even while they start. Only the main thread can do it."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(request: Request, pipe: Connection) -> None:
    from threadpoolctl import threadpool_limits

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    multiprocessing.current_process().daemon = False  # or a plugin could start no process of its own
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # The call limits the libraries that are loaded, and the variables those that will be.
    threadpool_limits(1)
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    sending = threading.Lock()

    def send(news: Answer | float) -> None:
        with sending:
            pipe.send(news)

    with suppress(EOFError, OSError):
        while True:
            send(work.answer_alone(request, pipe.recv(), send))


def _end_with_parent() -> None:
    """A worker whose parent was killed would go on with work that nobody awaits."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
