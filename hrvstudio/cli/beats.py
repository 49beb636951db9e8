"""`hrvstudio beats`: the reviewed beats, as CSV or in another format."""

from __future__ import annotations

import argparse
from typing import TextIO

from hrvstudio import api
from hrvstudio.cli import outputs, reading
from hrvstudio.cli.streams import say
from hrvstudio.errors import InputError
from hrvstudio.export.places import check_file
from hrvstudio.review.preparing import prepared, remarks


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_file_argument(parser)
    outputs.add_output_argument(
        parser, "OUT", ".csv or no extension, .txt (intervals), .edf (EDF+), or a WFDB annotator such as .atr"
    )
    reading.add_preparing_arguments(parser)
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    review = prepared(reading.open_argument(arguments), arguments.detect, arguments.correct)
    name = review.recording.name
    if arguments.output:
        check_file(arguments.output, review.recording.files)
    say(*(f"{name}: {remark}" for remark in remarks(review)))
    if not len(review.snapshot.beats):
        raise InputError(
            f"{arguments.file}: it holds no beats; find them with --detect and --channel, or in the window"
        )
    say(*(f"{name}: {loss}" for loss in api.write_beats(review, arguments.output or output)))
    return 0
