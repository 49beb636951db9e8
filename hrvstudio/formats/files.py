"""A file's bytes, unpacked if need be, and its name as a recording."""

import gzip
import re
import zlib
from pathlib import Path

from hrvstudio.errors import InputError

# Thirty days of intervals with their times take about 60 MB as text.
MOST_BYTES = 256 * 2**20
_GZIP_SIGNATURE = b"\x1f\x8b\x08"


def read_start(path: Path, size: int = 8192) -> bytes:
    """The first bytes of a file's content, unpacked if it is gzipped."""
    with path.open("rb") as file:
        packed = file.read(len(_GZIP_SIGNATURE)) == _GZIP_SIGNATURE
        file.seek(0)
        try:
            with gzip.GzipFile(fileobj=file) if packed else file as stream:
                content = bytearray()
                while len(content) < size and (block := stream.read(min(size - len(content), 2**20))):
                    content += block
                return bytes(content)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise InputError(f"{path.name}: the gzip archive is damaged or cut short; copy it again") from error


def read_whole(path: Path) -> bytes:
    """All of a file's content, unpacked if it is gzipped."""
    if path.stat().st_size > MOST_BYTES or len(content := read_start(path, MOST_BYTES + 1)) > MOST_BYTES:
        raise InputError(f"{path.name}: the content is larger than {MOST_BYTES >> 20} MB; split it into shorter parts")
    return content


def recording_name(path: Path) -> str:
    """The name without its extensions. An extension starts with a letter, so `visit 1.2.txt` keeps its number."""
    return re.sub(r"(?<=.)(\.[a-z][a-z0-9]{0,4})?(\.gz)?$", "", path.name, count=1, flags=re.IGNORECASE)
