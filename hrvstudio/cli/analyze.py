"""`hrvstudio analyze`: run analyses, and write features, tables and reports."""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

from hrvstudio import api
from hrvstudio.cli import outputs, reading
from hrvstudio.cli.streams import say
from hrvstudio.errors import UsageError
from hrvstudio.export.features import write_rows
from hrvstudio.export.report.options import PAPERS, SECTIONS
from hrvstudio.study.batch import Answer, Input, Request, collect, feature_table, run_batch
from hrvstudio.study.batch.inputs import anonymised


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", nargs="*", type=Path, metavar="INPUT", help="recordings, or folders of them")
    add("-a", "--analyses", action="append", metavar="NAME,NAME", help="the analyses to run (default: all)")
    add("--start", type=float, metavar="S", help="seconds from the start of the recording (default: 0)")
    add("--end", type=float, metavar="S", help="likewise (default: the end of the recording)")
    add("--segment", action="append", default=[], metavar="NAME", help="the segments of this name; may be repeated")
    add("--all-segments", action="store_true", help="every named segment of each recording, a row each")
    add("--window", type=float, metavar="S", help="cut into windows of this many seconds, a row each")
    add("--step", type=float, metavar="S", help="seconds from one window's start to the next (default: end to end)")
    add("--preset", action="append", default=[], metavar="NAME.PRESET", help="settings by name; --set wins over them")
    add("--set", action="append", default=[], metavar="NAME.PARAMETER=VALUE", help="see `hrvstudio plugins`")
    outputs.add_output_argument(parser, "FEATURES.csv")
    add("--tables", type=Path, metavar="DIR", help="write DIR/<recording>/<analysis>_<table>.csv")
    add("--report", type=Path, metavar="OUT.pdf|OUT.html|DIR", help="write a report, or DIR/<recording>.pdf for each")
    add("--paper", metavar="|".join(PAPERS), help="of the report (default: A4)")
    add("--sections", metavar="NAME,NAME", help=f"of the report: {', '.join(SECTIONS)}, or an analysis (default: all)")
    add("--anonymous", action="store_true", help="leave names, paths and dates out of features, tables and reports")
    add(
        "--jobs",
        type=int,
        metavar="N",
        help="work on N inputs at once (default: all cores, unless there is little work)",
    )
    add("--scheduler", metavar="ADDRESS", help="work on the Dask cluster whose scheduler has this address")
    reading.add_preparing_arguments(parser)
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    if not arguments.inputs and not arguments.demo:
        raise UsageError("give a recording, a folder or --demo")
    if not arguments.report and (arguments.paper, arguments.sections) != (None, None):
        raise UsageError("--paper and --sections are of a report; give --report too")
    request = Request(
        analyses=arguments.analyses and tuple(",".join(arguments.analyses).split(",")),
        settings=_settings(arguments.set),
        presets=_presets(arguments.preset),
        options=reading.read_options(arguments),
        detect=arguments.detect,
        correct=arguments.correct,
        start_s=arguments.start,
        end_s=arguments.end,
        segments=tuple(arguments.segment),
        all_segments=arguments.all_segments,
        window_s=arguments.window,
        step_s=arguments.step,
        tables=arguments.tables,
        report=arguments.report,
        report_options=api.report_options(arguments.paper or "A4", arguments.sections, arguments.anonymous),
    )
    items = collect(arguments.inputs, demo=arguments.demo, on_note=_note)
    items = anonymised(items) if arguments.anonymous else items
    numbers = itertools.count(1)

    def tell(item: Input, answer: Answer) -> None:
        place = [f"[{next(numbers)}/{len(items)}] {item.output_name}"] if len(items) > 1 else []
        say(*place, *answer.messages)

    answers = run_batch(
        request,
        items,
        arguments.output,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        on_answer=tell,
        on_note=_note,
    )
    if not arguments.output and (rows := feature_table(answers)):
        write_rows(rows, output)
    failures = sum(answer.failed for answer in answers)
    if failures and len(answers) > 1:
        say(f"hrvstudio: {failures} of {len(answers)} inputs failed, for the reasons above")
    return 1 if failures else 0


def _note(sentence: str) -> None:
    say(f"hrvstudio: {sentence}")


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
