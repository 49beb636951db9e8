"""What the commands that read a recording share: the options, and saying what the reader found."""

from __future__ import annotations

import argparse
import math
from pathlib import Path

from hrvstudio import api
from hrvstudio.errors import UsageError
from hrvstudio.formats import ReadOptions
from hrvstudio.review import Review, open_review


def add_file_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a recording, or a WFDB record's name")


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="use the simulated 24-hour Holter recording")
    group = parser.add_argument_group("what a file does not say itself")
    group.add_argument("--channel", action="append", metavar="NAME,NAME", help="channels to keep, by name or number")
    group.add_argument("--annotator", metavar="NAME", help="the WFDB annotator of the beats, such as atr or qrs")
    group.add_argument("--rate", type=float, metavar="HZ", help="the sampling rate")
    group.add_argument("--unit", metavar="UNIT", help="the unit of the values, such as ms or s")
    group.add_argument("--column", metavar="NAME", help="the column to read, by name or number")


def add_preparing_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--detect", action="store_true", help="detect the beats from the signals, in place of the stored ones")
    add("--correct", action="store_true", help="accept every proposed correction of missed, extra and ectopic beats")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    if arguments.rate is not None and not 0 < arguments.rate < math.inf:
        raise UsageError(f"--rate must be a number of hertz above 0, not {arguments.rate:g}")
    channels = tuple(name.strip() for name in ",".join(arguments.channel or ()).split(",") if name.strip())
    return ReadOptions(channels or None, arguments.annotator, arguments.rate, arguments.unit, arguments.column)


def open_argument(arguments: argparse.Namespace) -> Review:
    if (arguments.file is not None) == arguments.demo:
        raise UsageError("give either a FILE or --demo")
    options = read_options(arguments)
    return api.open_demo() if arguments.demo else open_review(arguments.file, options)
