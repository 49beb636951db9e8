"""What the tests of this folder run in processes of their own, and the conditions that they set there."""

import os
import re
import subprocess
import sys
import textwrap
from contextlib import contextmanager
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
# With no display, Qt lists what its stand-in cannot do.
OFFSCREEN_REMARKS = re.compile(r"This plugin does not support .*\n?")
posix_only = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals, limits and permissions")


def start(code, *words, **options):
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, words)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(command, cwd=CHECKOUT, **pipes | options)


def run(code, *words, **options):
    """The status, standard output and standard error."""
    with start(code, *words, **options) as process:
        try:
            out, err = process.communicate(timeout=600)
        finally:
            process.kill()
    return process.returncode, out, OFFSCREEN_REMARKS.sub("", err)


@contextmanager
def disk_with_room_for(size_bytes):
    """No file of this process can grow beyond that size. Python ignores the signal, so the write itself fails."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}
