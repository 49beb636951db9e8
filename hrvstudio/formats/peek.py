"""A look at a file's text, for someone who has to say how to read it."""

from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import decode, is_text
from hrvstudio.formats.files import read_start


def first_lines(path: Path, count: int = 30) -> str:
    """Empty for a file that is no text, or cannot be read."""
    try:
        start = read_start(path)
        lines = decode(start).splitlines() if is_text(start) else []
    except (InputError, OSError):
        return ""
    return "\n".join(line[:300] for line in lines[:count])
