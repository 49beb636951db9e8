"""Telling whether a recording's files are still those that were reviewed."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from hrvstudio.errors import InputError

_BLOCK_BYTES = 1 << 20
_BLOCKS = 8


def digest(path: Path) -> str:
    """SHA-256 of the size and the content; of eight evenly spread mebibytes, where there are more."""
    try:
        size = path.stat().st_size
        hashed = hashlib.sha256(str(size).encode())
        with path.open("rb") as file:
            for block in range(_BLOCKS):
                if size > _BLOCKS * _BLOCK_BYTES:
                    file.seek(block * (size - _BLOCK_BYTES) // (_BLOCKS - 1))
                hashed.update(file.read(_BLOCK_BYTES))
    except OSError as error:
        raise InputError(f"{path.name}: cannot be read ({error.strerror})") from None
    return hashed.hexdigest()


def fingerprint(files: Iterable[Path]) -> dict[str, str]:
    """A digest for the first file of each extension, so that renaming a record with its review keeps it."""
    first_of_extension = {path.suffix.lower(): path for path in reversed(list(files))}
    return {extension: digest(path) for extension, path in first_of_extension.items()}


def agree(stored: Mapping[str, str], present: Mapping[str, str]) -> bool:
    """Files may come and go, as when the signals are fetched later; those on both sides must be the same."""
    return all(stored[extension] == present[extension] for extension in stored.keys() & present.keys())
