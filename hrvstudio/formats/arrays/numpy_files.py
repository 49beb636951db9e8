"""NumPy's .npy and .npz files. Arrays of objects are pickles, and are never loaded."""

import ast
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.arrays.variables import MOST_CHARACTERS, Variables

SIGNATURE = b"\x93NUMPY"
_MOST_HEADER_BYTES = 65535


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
