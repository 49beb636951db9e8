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
    return _read(path, size)[0]


def read_whole(path: Path) -> bytes:
    """All of a file's content, unpacked if it is gzipped."""
    content, cut_short = read_available(path)
    if cut_short:
        raise _damaged(path)
    return content


def read_available(path: Path) -> tuple[bytes, bool]:
    """The content as far as it goes, and whether it is from an archive that is cut short."""
    if path.stat().st_size > MOST_BYTES or len((found := _read(path, MOST_BYTES + 1))[0]) > MOST_BYTES:
        raise InputError(f"{path.name}: the content is larger than {MOST_BYTES >> 20} MB; split it into shorter parts")
    return found


def _read(path: Path, size: int) -> tuple[bytes, bool]:
    content = bytearray()
    with path.open("rb") as file:
        packed = file.read(len(_GZIP_SIGNATURE)) == _GZIP_SIGNATURE
        file.seek(0)
        try:
            with gzip.GzipFile(fileobj=file) if packed else file as stream:
                while len(content) < size and (block := stream.read1(min(size - len(content), 2**20))):
                    content += block
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            if not (content and isinstance(error, EOFError)):
                raise _damaged(path) from error
            return bytes(content), True
    return bytes(content), False


def _damaged(path: Path) -> InputError:
    return InputError(f"{path.name}: the gzip archive is damaged or cut short; copy it again")


def recording_name(path: Path) -> str:
    """The name without its extensions. An extension starts with a letter, so `visit 1.2.txt` keeps its number."""
    return re.sub(r"(?<=.)(\.[a-z][a-z0-9]{0,4})?(\.gz)?$", "", path.name, count=1, flags=re.IGNORECASE)
