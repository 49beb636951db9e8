"""The formats that hold named arrays."""

import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.formats.arrays import matlab, numpy_files
from hrvstudio.formats.arrays.meaning import interpret
from hrvstudio.formats.arrays.variables import Variables
from hrvstudio.formats.contract import Format
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Recording

_DAMAGE = (
    *(
        ArithmeticError,
        AttributeError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,
        SyntaxError,
        TypeError,
        ValueError,
    ),
    *(struct.error, zipfile.BadZipFile, zlib.error),
)


def _load_hdf5(found: Variables) -> None:
    from hrvstudio.formats.arrays.hdf5 import load_hdf5

    load_hdf5(found)


def _loader(path: Path) -> tuple[str, Callable[[Variables], None]] | None:
    with path.open("rb") as file:
        start = file.read(520)
    if start.startswith(numpy_files.SIGNATURE):
        return "NumPy", numpy_files.load_npy
    if start.startswith(b"PK\3\4") and start[30 : 30 + int.from_bytes(start[26:28], "little")].endswith(b".npy"):
        return "NumPy", numpy_files.load_npz
    if start.startswith(b"MATLAB") and start[512:].startswith(b"\x89HDF"):
        return "MATLAB", _load_hdf5
    if start[124:128] in (b"\0\1IM", b"\1\0MI"):
        return "MATLAB", matlab.load_level_5
    return ("MATLAB", matlab.load_level_4) if matlab.level_4_order(start) else None


def _read(path: Path, options: ReadOptions) -> Recording:
    found = Variables(path)
    damaged = InputError(f"{path.name}: the file is damaged or cut short; copy or save it again")
    if not (loader := _loader(path)):
        raise damaged
    title, load = loader
    # Damaged values overflow, and a damaged NumPy header draws warnings from Python's parser.
    with np.errstate(all="ignore"):
        try:
            with warnings.catch_warnings(action="ignore"):
                load(found)
        except _DAMAGE as error:
            raise damaged from error
        return interpret(found, title, options)


def _survey(files: list[Path]) -> Iterator[tuple[Path, tuple[Path, ...]]]:
    for path in files:
        with suppress(OSError):
            if _loader(path):
                yield path, ()


ARRAYS = Format("MATLAB and NumPy files", lambda path: _loader(path) is not None, _read, _survey)
