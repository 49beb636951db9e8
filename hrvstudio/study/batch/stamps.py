"""Telling whether a recording's files and its review are as they were."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hrvstudio.export.report.options import SUFFIXES
from hrvstudio.formats.files import recording_name
from hrvstudio.review.opening import private_reviews_folder

Stamp = dict[str, list[int]]
"""The size and the times of change of some files, by path."""


class Stamps:
    """The folders of some recordings as they are now, before the work, so that an edit made during it shows.

    A file counts with all that differ from it only in their extensions, such as a new review or annotator.
    """

    def __init__(self, paths: Iterable[Path]) -> None:
        self._folders: dict[Path, dict[str, Stamp]] = {}
        self._private = private_reviews_folder()
        self.of(paths)

    def of(self, paths: Iterable[Path]) -> Stamp:
        stamp: Stamp = {}
        for path in paths:
            stamp |= self._family(path.absolute().parent, path) | self.of_private_reviews(path)
        return stamp

    def of_private_reviews(self, path: Path) -> Stamp:
        return self._family(self._private, path)

    def _family(self, folder: Path, path: Path) -> Stamp:
        if folder not in self._folders:
            self._folders[folder] = _scan(folder)
        return self._folders[folder].get(recording_name(path).casefold(), {})


def _scan(folder: Path) -> dict[str, Stamp]:
    families: dict[str, Stamp] = {}
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(OSError):
                # The run's own reports and folders of tables may lie among the recordings.
                if entry.is_file() and not entry.name.endswith(SUFFIXES):
                    status = entry.stat()
                    for name in _stems(entry.name.casefold()):
                        family = families.setdefault(name, {})
                        family[entry.path] = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    return families


def _stems(name: str) -> list[str]:
    parts = name.split(".")
    return [".".join(parts[: last + 1]) for last in range(len(parts))]
