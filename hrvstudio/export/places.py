"""Refusing, before the work, an output that could not be written or would destroy a recording."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from hrvstudio.errors import UsageError

_RECORD_SUFFIXES = (".hea", ".dat", ".hrvreview")


def check_file(path: Path, inputs: Iterable[Path], *, coming_folders: Iterable[Path] = ()) -> None:
    """`coming_folders` are those that this run will make."""
    if path.is_dir():
        raise UsageError(f"{path} is a folder; give the name of a file")
    if path.exists():
        if _is_part_of_record(path) or any(source.exists() and path.samefile(source) for source in inputs):
            raise UsageError(f"{path} belongs to a recording and is never overwritten; choose another name")
        _check_writable(path, path)
    elif path.parent.is_dir():
        _check_writable(path, path.parent)
    elif not any(folder.resolve().is_relative_to(path.parent.resolve()) for folder in coming_folders):
        raise UsageError(f"{path} cannot be written: there is no folder {path.parent}; create it or choose another")


def check_folder(folder: Path) -> None:
    """The folder need not exist yet."""
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not nearest.is_dir():
        raise UsageError(f"{folder} cannot be a folder: {nearest} is a file; choose another place")
    _check_writable(folder, nearest)


def _check_writable(output: Path, place: Path) -> None:
    if not os.access(place, os.W_OK):
        raise UsageError(f"{output} cannot be written: {place} is read-only; choose another place")


def _is_part_of_record(path: Path) -> bool:
    """A WFDB record is many files, and its annotations may have any extension."""
    suffix = path.suffix.lower()
    return suffix in _RECORD_SUFFIXES or (suffix not in ("", ".csv", ".pdf") and path.with_suffix(".hea").exists())
