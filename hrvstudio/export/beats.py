"""Beats as CSV."""

from __future__ import annotations

from itertools import chain
from pathlib import Path
from typing import TextIO

from hrvstudio.export.cells import column_lines, line, write_lines
from hrvstudio.model import Beats


def write_beats(beats: Beats, destination: Path | TextIO) -> None:
    """Write `time_s,label`, a line for each beat."""
    write_lines(chain([line(("time_s", "label"))], column_lines((beats.times_s, beats.labels))), destination)
