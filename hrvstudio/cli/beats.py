"""`hrvstudio beats`: the reviewed beats as CSV."""

from __future__ import annotations

import argparse
from typing import TextIO

from hrvstudio import api
from hrvstudio.cli import outputs, reading
from hrvstudio.cli.streams import say
from hrvstudio.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_file_argument(parser)
    outputs.add_output_argument(parser, "OUT.csv")
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    review = reading.open_argument(arguments)
    name = review.recording.name
    if arguments.output:
        outputs.check_file(arguments.output, review.recording.files)
    say(*(f"{name}: {remark}" for remark in reading.remarks(review)))
    if not len(review.snapshot.beats):
        raise InputError(f"{arguments.file}: it holds no beats; add them in the window")
    api.write_beats(review, arguments.output or output)
    return 0
