"""Telling whether a recording's files and its review are as they were."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from hrvstudio.review.opening import private_reviews_folder

Stamp = dict[str, list[int]]
"""The size and the times of change of some files, by path."""


class Stamps:
    """The folders of some recordings as they are now, before the work, so that an edit made during it shows.

    A file counts with all that share its name up to the first dot: a new review or annotator changes the beats too.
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
        return self._folders[folder].get(_family_name(path.name), {})


def _scan(folder: Path) -> dict[str, Stamp]:
    families: dict[str, Stamp] = {}
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(OSError):
                # The run's own reports and folders of tables may lie among the recordings.
                if entry.is_file() and not entry.name.endswith(".pdf"):
                    status = entry.stat()
                    family = families.setdefault(_family_name(entry.name), {})
                    family[entry.path] = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
    return families


def _family_name(name: str) -> str:
    return name.partition(".")[0].casefold()
