"""A whole batch: where the work is done, what is resumed, and what is written."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from hrvstudio import api, text
from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.discovery import discover
from hrvstudio.errors import UsageError
from hrvstudio.export.files import is_regular
from hrvstudio.study.batch.cluster import answer_on_cluster, check_scheduler
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.journal import Journal
from hrvstudio.study.batch.outputs import prepare_outputs, write_features
from hrvstudio.study.batch.processes import answer_on_processes
from hrvstudio.study.batch.request import Answer, News, Request
from hrvstudio.study.batch.stamps import Stamps
from hrvstudio.study.batch.threads import answer_here

_MOST_ON_WINDOWS = 61
# Work is reckoned as bytes times analyses, with a share for each input however short.
_BYTES_FOR_AN_INPUT = 20_000
_WORTH_PROCESSES = 2_000_000


def run_batch(
    request: Request,
    inputs: Sequence[Input],
    destination: Path | None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda fraction: None,
    on_answer: Callable[[Input, Answer], None] = lambda item, answer: None,
    on_note: Callable[[str], None] = lambda note: None,
) -> list[Answer]:
    """Analyse the inputs of `collect`, and return their answers in that order.

    With a `destination`, the feature CSV and its settings are written, and an interrupted run is resumed.
    `jobs` is by default all cores, unless there is little work. The callbacks are called on the caller's thread,
    which may be any: `progress` several times a second, and it may raise `Cancelled`; `on_answer` as each input
    ends or is resumed; `on_note` with sentences about the run as a whole.
    """
    _check(inputs, jobs, scheduler)
    catalog = discover()
    for problem in catalog.problems:
        on_note(problem)
    plan = request.plan(catalog)
    # Resolved once, here: a worker may have other presets, and a preset may change before a run is resumed.
    parameters = {plugin.name: dict(values) for plugin, values in plan}
    request = replace(request, analyses=tuple(parameters), settings=parameters, presets={})
    prepare_outputs(request, destination, inputs)

    stamps = Stamps(item.path for item in inputs if item.path)
    journal = Journal(destination, request, plan, stamps, on_note) if destination and is_regular(destination) else None
    answers = journal.recall(inputs) if journal else {}
    for item, answer in answers.items():
        on_answer(item, answer)
    under_way: dict[Input, float] = {}
    waiting = [item for item in inputs if item not in answers]
    with closing(_work(request, plan, waiting, jobs, scheduler, stamps, on_note)) as coming:
        for item, news in coming:
            if isinstance(news, Answer):
                answers[item] = news
                under_way.pop(item, None)
                if journal:
                    journal.add(item, news)
                on_answer(item, news)
            elif news:
                under_way[item] = max(news, under_way.get(item, 0.0))
            progress((len(answers) + sum(under_way.values())) / len(inputs))
    progress(1.0)
    ordered = [answers[item] for item in inputs]
    if destination:
        write_features(request, inputs, ordered, destination)
    if journal:
        journal.remove()
    return ordered


def _check(inputs: Sequence[Input], jobs: int | None, scheduler: str | None) -> None:
    if not inputs:
        raise UsageError("there is nothing to analyse; choose a recording or a folder")
    if jobs is not None and jobs < 1:
        raise UsageError(f"--jobs must be 1 or more, not {jobs}")
    if scheduler is not None:
        check_scheduler(scheduler)


def _work(
    request: Request,
    plan: api.Plan,
    items: Sequence[Input],
    jobs: int | None,
    scheduler: str | None,
    stamps: Stamps,
    on_note: Callable[[str], None],
) -> Generator[News, None, None]:
    if scheduler is not None:
        # A worker would miss these corrections without knowing it.
        private = {item for item in items if item.path and stamps.of_private_reviews(item.path)}
        if private:
            on_note(f"analysed on this computer, whose data folder has the review: {text.count(len(private), 'input')}")
        if sent := [item for item in items if item not in private]:
            yield from answer_on_cluster(request, sent, scheduler, on_note)
        items = [item for item in items if item in private]
    jobs = min(jobs or _default_jobs(items, len(plan)), len(items))
    if jobs > 1:
        yield from answer_on_processes(request, items, min(jobs, _MOST_ON_WINDOWS) if os.name == "nt" else jobs)
    else:
        yield from answer_here(request, plan, items)


def _default_jobs(items: Sequence[Input], analyses: int) -> int:
    if analyses * sum(_BYTES_FOR_AN_INPUT + _size_bytes(item) for item in items) < _WORTH_PROCESSES:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _size_bytes(item: Input) -> int:
    """A WFDB header stands for its signals and annotations."""
    if item.path is None:
        return _WORTH_PROCESSES
    size_bytes = 0
    for path in {item.path, *(item.path.parent / f"{item.name}.{ending}" for ending in ("dat", "atr", "qrs"))}:
        with suppress(OSError):
            size_bytes += path.stat().st_size
    return size_bytes
