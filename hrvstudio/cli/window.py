"""`hrvstudio [FILE] [--demo]`: open the window."""

from __future__ import annotations

import argparse
from typing import TextIO

from hrvstudio.cli import display, reading
from hrvstudio.errors import HrvStudioError, UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_file_argument(parser)
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    if arguments.file is not None and arguments.demo:
        raise UsageError("give either a FILE or --demo, not both")
    options = reading.read_options(arguments)
    if not display.has_display():
        raise HrvStudioError("there is no display to open the window on; `hrvstudio analyze` needs none")
    if missing := display.missing_libraries(x11=display.uses_x11()):
        raise HrvStudioError(missing)

    from hrvstudio.gui.application import run_window

    return run_window(arguments.file, options, arguments.demo)
