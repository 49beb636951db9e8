"""What the readers of binary signal files share: byte ranges, 24-bit samples, units, and files that stand alone."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError

_MILLIVOLTS = {"v": 1e3, "volt": 1e3, "mv": 1.0, "millivolt": 1.0, "uv": 1e-3, "microvolt": 1e-3, "nv": 1e-6}


def in_millivolts(unit: str) -> tuple[float, str]:
    """The factor that turns a voltage into mV, and the unit that results. Other units stay."""
    # Case folding turns the micro sign into the Greek letter.
    factor = _MILLIVOLTS.get(unit.strip().casefold().replace("\u03bc", "u").replace("volts", "volt"))
    return (factor, "mV") if factor else (1.0, unit)


def read_range(path: Path, first: int, size: int) -> bytes:
    """The file is opened for each read, so threads share nothing and the user may move or delete it."""
    try:
        with path.open("rb") as file:
            file.seek(first)
            return file.read(size)
    except OSError as error:
        raise InputError(
            f"{path.name}: the signal file can no longer be read; put it back and reopen the recording"
        ) from error


def first_bytes(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def unpack_24(content: bytes) -> NDArray[np.int32]:
    """Signed samples of three bytes, the low byte first."""
    padded = np.zeros((len(content) // 3, 4), dtype=np.uint8)
    padded[:, 1:] = np.frombuffer(content, np.uint8, 3 * len(padded)).reshape(-1, 3)
    samples: NDArray[np.int32] = padded.view("<i4").ravel() >> 8
    return samples


def each_claimed(claims: Callable[[Path], bool], files: list[Path]) -> Iterator[tuple[Path, list[Path]]]:
    """The survey of a format whose recordings are single files."""
    for path in files:
        with suppress(OSError):
            if claims(path):
                yield path, []
