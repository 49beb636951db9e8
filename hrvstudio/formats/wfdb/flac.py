"""Signal files in FLAC (formats 508, 516 and 524), where each signal is one audio channel."""

from bisect import bisect_left
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError

BITS = {508: 8, 516: 16, 524: 24}


def read_flac(path: Path, first: int, stop: int) -> NDArray[np.int32]:
    """A row for each sample and a column for each signal, in the top bits of 32."""
    import soundfile

    try:
        with soundfile.SoundFile(path) as file:
            file.seek(first)
            return np.asarray(file.read(stop - first, "int32", always_2d=True), dtype=np.int32)
    except (OSError, RuntimeError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{path.name}: the FLAC signal file is damaged or gone; copy the record again") from error


def flac_length(path: Path, signal_count: int, most: int) -> int:
    """How many samples of each signal can be decoded. The stream's own count is wrong once a file is cut."""

    def is_missing(sample: int) -> bool:
        try:
            return read_flac(path, sample, sample + 1).shape != (1, signal_count)
        except InputError:
            return True

    return bisect_left(range(most), True, key=is_missing) if is_missing(most - 1) else most
