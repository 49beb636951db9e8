"""`hrvstudio [FILE] [--demo]`: open the window. `hrvstudio --self-test`: try it out."""

from __future__ import annotations

import argparse
from typing import TextIO

from hrvstudio.cli import display, reading
from hrvstudio.errors import HrvStudioError, UsageError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_file_argument(parser)
    parser.add_argument("--self-test", action="store_true", help="check this installation on the demo, and exit")
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    if arguments.file is not None and arguments.demo:
        raise UsageError("give either a FILE or --demo, not both")
    if arguments.file is not None and arguments.self_test:
        raise UsageError("--self-test uses the demo, and takes no FILE")
    options = reading.read_options(arguments)
    if not display.has_display():
        raise HrvStudioError("there is no display to open the window on; `hrvstudio analyze` needs none")
    if missing := display.missing_libraries(x11=display.uses_x11()):
        raise HrvStudioError(missing)
    if arguments.self_test:
        from hrvstudio.gui.self_test import run_self_test

        return run_self_test(lambda line: print(line, file=output, flush=True))

    from hrvstudio.gui.application import run_window

    return run_window(arguments.file, options, arguments.demo)
