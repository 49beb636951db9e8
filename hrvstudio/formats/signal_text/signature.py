"""Text formats that are known by their first lines."""

import re
from collections.abc import Callable
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.decoding import decode
from hrvstudio.formats.files import read_start
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Recording


def starts_with(path: Path, signature: str) -> bool:
    """Whether a pattern occurs near the start, in any case. A file that cannot be read is left to other readers."""
    try:
        return bool(re.search(signature, decode(read_start(path, 4096)), re.IGNORECASE | re.MULTILINE))
    except (InputError, OSError):
        return False


def text_format(title: str, signature: str, read: Callable[[Path, ReadOptions], Recording]) -> Format:
    """A format whose recordings are one file each."""

    def claims(path: Path) -> bool:
        return starts_with(path, signature)

    return Format(title, claims, read, lambda files: [(path, ()) for path in files if claims(path)])
