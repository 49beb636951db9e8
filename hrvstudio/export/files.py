"""Writing a file, or several that belong together, whole or not at all."""

from __future__ import annotations

import atexit
import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from hrvstudio.errors import ExportError

_CAUSES = {
    errno.ENOENT: "its folder does not exist; create it or choose another",
    errno.ENOTDIR: "part of its path is a file, not a folder; choose another place",
    errno.EEXIST: "a file of that name is in the way; choose another place",
    errno.EISDIR: "it is a folder; give a file name",
    errno.EACCES: "permission was denied; close it in other programs or choose another place",
    errno.EROFS: "the disk is read-only; choose another place",
    errno.ENOSPC: "the disk is full; free some space or choose another place",
    errno.EDQUOT: "your share of the disk is full; free some space or choose another place",
    errno.EFBIG: "the disk takes no file of this size; choose another place",
    errno.ENAMETOOLONG: "the name is too long; choose a shorter one",
}


@dataclass(eq=False)
class _Drafts:
    targets: dict[Path, Path] = field(default_factory=dict)
    new_folders: list[Path] = field(default_factory=list)

    def put_in_place(self) -> None:
        for draft, target in self.targets.items():
            with explained(target):
                draft.replace(target)
        self.new_folders.clear()

    def discard(self) -> None:
        for draft in list(self.targets):
            with suppress(OSError):
                draft.unlink()
        for folder in reversed(self.new_folders):
            with suppress(OSError):
                folder.rmdir()


_current: ContextVar[_Drafts | None] = ContextVar("drafts", default=None)
_unfinished: set[_Drafts] = set()


@atexit.register
def discard_unfinished() -> None:
    """A thread that is still writing as the process ends does not get to clear up."""
    for drafts in list(_unfinished):
        drafts.discard()


@contextmanager
def together() -> Iterator[None]:
    """What this thread writes within the block takes its place only once all is written, in the order of writing.

    An error in writing must leave the block, or the half-written file would take its place too.
    """
    with _drafting():
        yield


@contextmanager
def _drafting() -> Iterator[_Drafts]:
    if outer := _current.get():
        yield outer
        return
    drafts = _Drafts()
    _unfinished.add(drafts)
    token = _current.set(drafts)
    try:
        yield drafts
        drafts.put_in_place()
    finally:
        _current.reset(token)
        drafts.discard()
        _unfinished.discard(drafts)


@contextmanager
def write_whole(path: Path) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` once the block ends well. Otherwise `path` stays as it was."""
    with explained(path):
        if path.is_dir():
            raise OSError(errno.EISDIR, "")
        if path.exists() and not path.is_file():
            # A pipe or a device must be written to, never replaced.
            with path.open("wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(errno.EACCES, "")
        draft = target.with_name(f".hrvstudio-{os.urandom(6).hex()}.part")
        with _drafting() as drafts:
            drafts.targets[draft] = target
            with draft.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):
                shutil.copymode(target, draft)


def is_regular(path: Path) -> bool:
    """A pipe or a device has no place beside it for other files, and nor has `/dev/stdout` when sent to a file."""
    is_stream = path.absolute().is_relative_to("/dev/fd") or path.absolute().parent == Path("/dev")
    return not is_stream and (os.path.isfile(path) or not os.path.exists(path))  # noqa: PTH110, PTH113 (never raise)


def make_folder(folder: Path) -> None:
    with explained(folder), _drafting() as drafts:
        drafts.new_folders += [each for each in (*reversed(folder.parents), folder) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turns the system's errors into a sentence on why `path` could not be written."""
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or f"{(error.strerror or str(error)).lower()}; choose another place"
        raise ExportError(f"{path} could not be written: {cause}") from error
