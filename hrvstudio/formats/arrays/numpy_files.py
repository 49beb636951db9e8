"""NumPy's .npy and .npz files. Arrays of objects are pickles, and are never loaded."""

import ast
import math
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, cast

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.arrays.variables import MOST_CHARACTERS, Variables
from hrvstudio.formats.stored import read_range

SIGNATURE = b"\x93NUMPY"
_MOST_HEADER_BYTES = 65535
_MOST_EAGER_BYTES, _BYTES_AT_ONCE = 2**20, 2**22


@dataclass(frozen=True)
class _Stored:
    """As much of a matrix as a channel needs, left on disk. Under a memory map, a file cut short ends the process."""

    path: Path
    offset: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    ndim = 2

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def transpose(self) -> "_Stored":
        return replace(self, shape=self.shape[::-1], strides=self.strides[::-1])

    def __getitem__(self, where: tuple[slice, int]) -> NDArray[Any]:
        rows, step = range(self.shape[0])[where[0]], self.strides[0]
        column, at_once = np.empty(len(rows), self.dtype), max(_BYTES_AT_ONCE // step, 1)
        for first in range(0, len(rows), at_once):
            part = column[first : first + at_once]
            size = (len(part) - 1) * step + self.dtype.itemsize
            content = read_range(self.path, self.offset + rows[first] * step + where[1] * self.strides[1], size)
            if len(content) < size:
                raise InputError(f"{self.path.name}: the file was cut short while open; open it again")
            part[:] = np.ndarray(len(part), self.dtype, content, strides=step)
        return column


def load_npy(found: Variables) -> None:
    with found.path.open("rb") as file:
        shape, fortran, dtype = _header(file)
        offset = file.tell()
    if dtype.hasobject:
        raise InputError(f"{found.path.name}: it holds pickled objects, which could run code; save plain numbers")
    count = (found.path.stat().st_size - offset) // dtype.itemsize
    if count < math.prod(shape):
        found.warnings.append("the file is cut short, and was read as far as it goes")
        slowest = -1 if fortran else 0
        shape[slowest] = count // (math.prod(shape) // shape[slowest])
    if math.prod(shape):
        values = np.memmap(found.path, dtype, "r", offset, tuple(shape), "F" if fortran else "C")
        _add(found, found.path.stem.replace(".", "_"), values)
        for name, view in found.numbers.items():
            found.numbers[name] = _off_the_map(view, found.path, offset + view.ctypes.data - values.ctypes.data)


def _off_the_map(view: NDArray[Any], path: Path, offset: int) -> NDArray[Any]:
    if view.nbytes <= _MOST_EAGER_BYTES:
        return np.array(view)
    if view.squeeze().ndim > 2:  # Only its shape is ever looked at.
        return view
    matrix = np.atleast_2d(view.squeeze())
    return cast(NDArray[Any], _Stored(path, offset, view.dtype, matrix.shape, matrix.strides))


def load_npz(found: Variables) -> None:
    with zipfile.ZipFile(found.path) as archive:
        members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
        for member in members:
            found.admit(member.file_size)
        for member in members:
            name = member.filename.removesuffix(".npy")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("not packed as NumPy packs")
            with archive.open(member) as file:
                shape, fortran, dtype = _header(file)
                if dtype.hasobject:
                    found.warnings.append(f"{name} holds pickled objects, which could run code, and was left out")
                else:
                    values = np.frombuffer(file.read(member.file_size), dtype)
                    _add(found, name, values.reshape(shape, order="F" if fortran else "C"))


def _header(file: IO[bytes]) -> tuple[list[int], bool, np.dtype[Any]]:
    major, _ = np.lib.format.read_magic(file)
    size = int.from_bytes(file.read(2 if major == 1 else 4), "little")
    text = file.read(min(size, _MOST_HEADER_BYTES)).decode("utf-8" if major == 3 else "latin-1")
    header = ast.literal_eval(text.replace("L,", ",").replace("L)", ")"))
    shape = list(header["shape"])
    if not all(isinstance(length, int) and length >= 0 for length in shape):
        raise ValueError("not a shape")
    return shape, bool(header["fortran_order"]), np.lib.format.descr_to_dtype(header["descr"])


def _add(found: Variables, name: str, values: NDArray[Any]) -> None:
    if values.dtype.names:
        for key in values.dtype.names:
            _add(found, f"{name}.{key}", values[key])
    elif values.dtype.kind in "iuf":
        found.numbers[name] = values
    elif values.dtype.kind in "SU" and max(values.size, values.nbytes) <= MOST_CHARACTERS:
        encoding = "latin-1" if values.dtype.kind == "S" else "utf-32-be" if values.dtype.str[0] == ">" else "utf-32-le"
        found.add_text(name, [row.tobytes().decode(encoding, "replace") for row in values.reshape(-1, 1)])
