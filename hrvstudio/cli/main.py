"""The `hrvstudio` command: which command is meant, and how it ends."""

from __future__ import annotations

import argparse
import difflib
import importlib
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from hrvstudio.cli.streams import reserved_output, say
from hrvstudio.errors import HrvStudioError, UsageError
from hrvstudio.version import DISCLAIMER, NAME, __version__

# Each is a module here with `add_arguments(parser)` and `run(arguments, output) -> status`, imported only to run.
_COMMANDS = {
    "info": "describe a recording",
    "beats": "write the reviewed beats as CSV",
    "analyze": "run analyses, and write features, tables and reports",
    "study": "compare groups of recordings, with statistics and classifiers",
    "plugins": "list each analysis with its parameters",
}
# As a shell reports a process that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for an input that could not be used, 2 for wrong usage."""
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        say("hrvstudio: interrupted")
        return _INTERRUPTED
    except (HrvStudioError, OSError) as error:
        if isinstance(error, BrokenPipeError) or isinstance(error.__cause__, BrokenPipeError):
            return _PIPE_CLOSED
        if isinstance(error, OSError) and error.strerror:
            say(f"hrvstudio: {error.filename or 'standard output'}: {error.strerror.lower()}")
        else:
            say(f"hrvstudio: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except Exception as error:
        from hrvstudio import faults

        say(f"hrvstudio: {faults.report(error)}")
        return 1


def _run(words: list[str]) -> int:
    if words and words[0] in _COMMANDS:
        name = words.pop(0)
        parser = _Parser(f"hrvstudio {name}", description=f"{_COMMANDS[name].capitalize()}.", allow_abbrev=False)
    else:
        _refuse_misspelt_command(words)
        name, parser = "window", _window_parser()
    command = importlib.import_module(f"hrvstudio.cli.{name}")
    command.add_arguments(parser)
    # Intermixed parsing lets options stand among the inputs, but it does not honour `--`.
    arguments = parser.parse_args(words) if "--" in words else parser.parse_intermixed_args(words)
    with reserved_output() as output:
        status: int = command.run(arguments, output)
    return status


def _window_parser() -> _Parser:
    commands = "\n".join(f"  {name:<9}{summary}" for name, summary in _COMMANDS.items())
    parser = _Parser(
        "hrvstudio",
        usage="hrvstudio [FILE] [--demo]\n       hrvstudio COMMAND ...\n       hrvstudio --self-test",
        description=f"Review heartbeats and analyse their variability.\n{DISCLAIMER}\n\n"
        f"commands (each has its own --help; with none, the window opens):\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{NAME} {__version__}")
    return parser


def _refuse_misspelt_command(words: list[str]) -> None:
    if words and words[0].isalpha() and not any(Path().glob(f"{words[0]}*")):
        for meant in difflib.get_close_matches(words[0].lower(), _COMMANDS, n=1):
            raise UsageError(f"there is no command or file {words[0]!r}; did you mean `hrvstudio {meant}`?")
