"""Standard output holds the result and nothing else; every message goes to standard error."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TextIO, cast


def say(*sentences: str) -> None:
    """Tell the user. Nobody listening is no reason to stop the work."""
    if sys.stderr is not None:
        with suppress(OSError):
            sys.stderr.write("".join(f"{sentence}\n" for sentence in sentences))
            sys.stderr.flush()


@contextmanager
def reserved_output() -> Iterator[TextIO]:
    """Standard output for our use alone. What a plugin prints, from Python or from C, goes to standard error."""
    original = sys.stdout
    with redirect_stdout(sys.stderr):
        if original is None or original is not sys.__stdout__ or sys.__stderr__ is None:
            yield original or io.StringIO()  # a process may be started with no standard output
            return
        cast(TextIO, original).flush()
        with os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace", newline="") as output:
            # Never put back: C libraries flush what they printed only as the process ends.
            os.dup2(2, 1)
            yield output
