"""The option that names a command's output."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_output_argument(parser: argparse.ArgumentParser, metavar: str, kinds: str = "CSV") -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=lambda word: None if word in ("-", "/dev/stdout") else Path(word),
        metavar=metavar,
        help=f"the file to write: {kinds} (default: CSV on standard output)",
    )
