"""`hrvstudio analyze`: run analyses, and write features, tables and reports."""

from __future__ import annotations

import argparse
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TextIO

from hrvstudio import api
from hrvstudio.analysis.discovery import discover
from hrvstudio.cli import batch, inputs, outputs, reading
from hrvstudio.cli.batch import Answer, Request
from hrvstudio.cli.inputs import Input
from hrvstudio.cli.processes import map_on_processes
from hrvstudio.cli.streams import say
from hrvstudio.errors import UsageError
from hrvstudio.export.features import write_rows
from hrvstudio.export.files import make_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="*", type=Path, metavar="INPUT", help="recordings, or folders of them")
    add("-a", "--analyses", action="append", metavar="NAME,NAME", help="the analyses to run (default: all)")
    add("--start", type=float, metavar="S", help="seconds from the start of the recording (default: 0)")
    add("--end", type=float, metavar="S", help="likewise (default: the end of the recording)")
    add("--segment", action="append", default=[], metavar="NAME", help="the segments of this name; may be repeated")
    add("--window", type=float, metavar="S", help="cut into windows of this many seconds, a row each")
    add("--step", type=float, metavar="S", help="seconds from one window's start to the next (default: end to end)")
    add("--preset", action="append", default=[], metavar="NAME.PRESET", help="settings by name; --set wins over them")
    add("--set", action="append", default=[], metavar="NAME.PARAMETER=VALUE", help="see `hrvstudio plugins`")
    outputs.add_output_argument(parser, "FEATURES.csv")
    add("--tables", type=Path, metavar="DIR", help="write DIR/<recording>/<analysis>_<table>.csv")
    add("--report", type=Path, metavar="OUT.pdf|DIR", help="write a report, or DIR/<recording>.pdf for each input")
    add("--jobs", type=int, default=1, metavar="N", help="work on N inputs at once (default: 1)")
    reading.add_preparing_arguments(parser)
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    if not arguments.inputs and not arguments.demo:
        raise UsageError("give a recording, a folder or --demo")
    if arguments.jobs < 1:
        raise UsageError(f"--jobs must be 1 or more, not {arguments.jobs}")
    api.check_range(arguments.start, arguments.end, arguments.segment)
    api.check_window(arguments.window, arguments.step)
    catalog = discover()
    say(*(f"hrvstudio: {problem}" for problem in catalog.problems))
    settings, presets = _settings(arguments.set), _presets(arguments.preset)
    plan = api.make_plan(catalog, arguments.analyses and ",".join(arguments.analyses), settings, presets)
    request = Request(
        analyses=tuple(plugin.name for plugin, _ in plan),
        settings=settings,
        presets=presets,
        options=reading.read_options(arguments),
        detect=arguments.detect,
        correct=arguments.correct,
        start_s=arguments.start,
        end_s=arguments.end,
        segments=tuple(arguments.segment),
        window_s=arguments.window,
        step_s=arguments.step,
        tables=arguments.tables,
        report=arguments.report,
    )
    items = inputs.collect(arguments.inputs, demo=arguments.demo)
    _prepare_outputs(request, arguments.output, items)

    answers = []
    with closing(_answers(request, plan, items, arguments.jobs)) as coming:
        for item, answer in zip(items, coming, strict=True):
            answers.append(answer)
            progress = [f"[{len(answers)}/{len(items)}] {item.output_name}"] if len(items) > 1 else []
            say(*progress, *answer.messages)
    if len(answers) > 1 or answers[0].analysed:
        if arguments.output:
            # Only now is it known which further files the inputs drew on.
            outputs.check_file(arguments.output, (file for answer in answers for file in answer.files))
        write_rows((row for answer in answers for row in answer.rows), arguments.output or output)
    failures = sum(answer.failed for answer in answers)
    if failures and len(answers) > 1:
        say(f"hrvstudio: {failures} of {len(answers)} inputs failed, for the reasons above")
    return 1 if failures else 0


def _settings(assignments: Sequence[str]) -> api.Settings:
    settings: dict[str, dict[str, str]] = {}
    for assignment in assignments:
        target, equals, value = assignment.partition("=")
        analysis, _, parameter = target.strip().partition(".")
        if not (equals and analysis and parameter):
            raise UsageError(f"--set takes NAME.PARAMETER=VALUE, not {assignment!r}; `hrvstudio plugins` lists them")
        settings.setdefault(analysis, {})[parameter] = value
    return settings


def _presets(choices: Sequence[str]) -> dict[str, str]:
    presets: dict[str, str] = {}
    for choice in choices:
        analysis, _, name = choice.strip().partition(".")
        if not (analysis and name):
            raise UsageError(f"--preset takes NAME.PRESET, not {choice!r}; `hrvstudio plugins` lists them")
        if presets.setdefault(analysis, name) != name:
            raise UsageError(f"{analysis} is given two presets, {presets[analysis]!r} and {name!r}; choose one")
    return presets


def _prepare_outputs(request: Request, features: Path | None, items: Sequence[Input]) -> None:
    sources = [item.path for item in items if item.path]
    if request.report and request.report.suffix.lower() in (".html", ".htm"):
        raise UsageError(f"{request.report}: reports are PDF; give a name that ends in .pdf, or a folder")
    if request.report and not request.report_folder and len(items) > 1:
        raise UsageError(f"{len(items)} inputs cannot share the report {request.report}; give --report a folder")
    folders = [folder for folder in (request.tables, request.report_folder) if folder]
    for folder in folders:
        outputs.check_folder(folder)
    files = [file for file in (features, *map(request.report_path, items)) if file]
    for file in files:
        outputs.check_file(file, sources, coming_folders=folders)
    if features and features.resolve() in {path.resolve() for path in (*files[1:], *folders)}:
        raise UsageError(f"{features} is named for two outputs; give each its own name")
    if request.tables:
        places = {(request.tables / item.output_name).resolve() for item in items}
        prefixes = tuple(f"{name}_" for name in request.analyses)
        for source in sources:
            if source.name.startswith(prefixes) and source.resolve().parent in places:
                raise UsageError(f"a table could overwrite the input {source}; give --tables another folder")
    for folder in folders:
        make_folder(folder)


def _answers(request: Request, plan: api.Plan, items: Sequence[Input], jobs: int) -> Generator[Answer, None, None]:
    if min(jobs, len(items)) == 1:
        return (batch.answer(request, plan, item) for item in items)
    return map_on_processes(partial(batch.answer_alone, request), items, jobs, _crashed)


def _crashed(item: Input) -> Answer:
    return batch.refusal(item, f"{item.path or item.name}: its process died; a plugin crashed or memory ran out")
