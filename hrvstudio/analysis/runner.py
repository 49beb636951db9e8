"""Running tasks on background threads, with progress and cancelling."""

from __future__ import annotations

import os
import threading
import time
from collections import deque
from collections.abc import Sequence
from functools import partial

from hrvstudio.analysis.first_runs import in_turn
from hrvstudio.analysis.outcome import Cancelled, Outcome, Task


class Job:
    """Tasks that run from `delay_s` after the job is made. Ask it from any thread; it never calls back."""

    def __init__(self, tasks: Sequence[Task], threads: int | None = None, delay_s: float = 0.0) -> None:
        self.tasks = tuple(tasks)
        self._waiting = deque(enumerate(self.tasks))
        self._fractions = [0.0] * len(self.tasks)
        self._finished: deque[tuple[int, Outcome]] = deque()
        self._cancelled = threading.Event()
        # Daemons: a plugin that never reports progress must not keep the process alive.
        self._threads = [
            threading.Thread(target=self._work, args=(delay_s,), name="analysis", daemon=True)
            for _ in range(min(threads or os.cpu_count() or 1, len(self.tasks)))
        ]
        try:
            for thread in self._threads:
                thread.start()
        except BaseException as error:
            self.cancel()
            # Ctrl-C within `Thread.start` can come out of it as a RuntimeError about a lock.
            if isinstance(error.__context__, KeyboardInterrupt):
                raise error.__context__ from None
            raise

    @property
    def fraction(self) -> float:
        return sum(self._fractions) / len(self.tasks) if self.tasks else 1.0

    @property
    def running(self) -> bool:
        return any(thread.is_alive() for thread in self._threads)

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def cancel(self) -> None:
        """Stop at each running task's next report of progress. Outcomes already finished are kept."""
        self._cancelled.set()

    def wait(self, timeout_s: float | None = None) -> bool:
        """Wait for the threads to end, and say whether they did."""
        deadline = None if timeout_s is None else time.monotonic() + timeout_s
        for thread in self._threads:
            thread.join(None if deadline is None else max(deadline - time.monotonic(), 0.0))
        return not self.running

    def take(self) -> list[Outcome]:
        """The outcomes finished since the last call, in the order of their tasks."""
        finished = [self._finished.popleft() for _ in range(len(self._finished))]
        return [outcome for _, outcome in sorted(finished, key=lambda pair: pair[0])]

    def _work(self, delay_s: float) -> None:
        self._cancelled.wait(delay_s)
        while True:
            try:
                position, task = self._waiting.popleft()
            except IndexError:
                return
            try:
                with in_turn(task.plugin, partial(self._report, position)) as progress:
                    outcome = task.run(progress)
                self._report(position, 1.0)
            except Cancelled:
                return
            self._finished.append((position, outcome))

    def _report(self, position: int, fraction: float) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        if fraction > self._fractions[position]:
            self._fractions[position] = min(fraction, 1.0)
