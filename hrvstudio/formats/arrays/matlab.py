"""MAT-files of levels 4 and 5, after MathWorks' "MAT-File Format".

SciPy's reader trusts the type codes and sizes in a file, so damage can end the process, and it gives nothing of a file
that is cut short.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio.formats.arrays.variables import Variables

_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    17: "u2",
    18: "u4",
}
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CELL, _STRUCT, _CHARACTERS, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX_OR_LOGICAL = 0x0A00
_LEVEL_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_CUT_SHORT = "the file is cut short, and was read as far as it goes"


def level_4_order(start: bytes) -> str | None:
    """The byte order, if these bytes begin a level 4 matrix, which has no signature."""
    for order, machine in (("<", 0), (">", 1000)) if len(start) > 20 else ():
        kind, rows, columns, imaginary, length = struct.unpack_from(order + "5I", start)
        plausible = 0 <= kind - machine <= 52 and kind % 10 <= 2 and imaginary <= 1 and max(rows, columns) < 2**31
        name = start[20 : 20 + length]
        if plausible and 2 <= length <= 64 and name.endswith(b"\0") and name[:1].isalpha():
            return order
    return None


def load_level_4(found: Variables) -> None:
    content = _content(found)
    while order := level_4_order(bytes(content[:84])):
        found.admit()
        kind, rows, columns, imaginary, length = struct.unpack_from(order + "5I", content)
        name = bytes(content[20 : 19 + length]).decode("latin-1")
        dtype, content = np.dtype(order + _LEVEL_4_TYPES[kind // 10 % 10]), content[20 + length :]
        size = rows * columns * dtype.itemsize * (1 + imaginary)
        if size > len(content):
            found.warnings.append(_CUT_SHORT)
        if not imaginary and kind % 10 == 0:
            found.numbers[name] = _shaped(_values(content[:size], dtype), [rows, columns])
        elif kind % 10 == 1:
            found.add_characters(name, _shaped(_values(content[:size], dtype), [rows, columns]))
        content = content[size:]
    if len(content):
        found.warnings.append("the end of the file is damaged, and was left out")


def load_level_5(found: Variables) -> None:
    content = _content(found)
    order = "<" if bytes(content[126:128]) == b"IM" else ">"
    for kind, body in _elements(content[128:], order, found):
        if kind == _COMPRESSED:
            for _, unpacked in _elements(_unpack(body, order, found), order, found):
                _add_matrix(unpacked, order, found, "", 0)
        elif kind == _MATRIX:
            _add_matrix(body, order, found, "", 0)
        else:
            raise ValueError("not a variable")


def _content(found: Variables) -> memoryview:
    found.admit(found.path.stat().st_size)
    return memoryview(found.path.read_bytes())


def _unpack(packed: memoryview, order: str, found: Variables) -> memoryview:
    tag = zlib.decompressobj().decompress(packed[:4096], 8)
    size = 8 + struct.unpack(order + "2I", tag)[1] if len(tag) == 8 else 8
    found.admit(size)
    # Room for the padding lets zlib reach the checksum.
    return memoryview(zlib.decompressobj().decompress(packed, size + 8))[:size]


def _elements(content: memoryview, order: str, found: Variables) -> Iterator[tuple[int, memoryview]]:
    while len(content) >= 8:
        kind, size = struct.unpack_from(order + "2I", content)
        if kind >> 16:
            yield kind & 0xFFFF, content[4:8][: kind >> 16]
            size = 0
        else:
            if 8 + size > len(content):
                found.warnings.append(_CUT_SHORT)
            yield kind, content[8 : 8 + size]
        content = content[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]


def _add_matrix(body: memoryview, order: str, found: Variables, name: str, depth: int) -> None:
    found.admit(depth=depth)
    parts = _elements(body, order, found)
    # An empty matrix has no parts, and one that is cut short lacks some.
    with suppress(StopIteration):
        flags = _values(next(parts)[1], np.dtype(order + "u4"))[:1].sum().item()
        array_class = flags & 0xFF
        shape = _values(next(parts)[1], np.dtype(order + "u4"))[:32].tolist()
        own_name = bytes(next(parts)[1][:64]).decode("latin-1")
        name = name or own_name
        if not name:
            # MATLAB keeps the insides of its objects in a variable with no name.
            return
        if array_class == _CELL:
            for position, (_, cell) in enumerate(parts, 1):
                _add_matrix(cell, order, found, f"{name}{{{position}}}", depth + 1)
        elif array_class == _STRUCT:
            width = _values(next(parts)[1], np.dtype(order + "u4"))[:1].sum().item()
            names = next(parts)[1]
            for position, (_, member) in enumerate(parts if 0 < width <= len(names) else ()):
                element, place = divmod(position, len(names) // width)
                key = bytes(names[place * width :][: min(width, 64)]).partition(b"\0")[0].decode("latin-1")
                owner = name if math.prod(shape) == 1 else f"{name}({element + 1})"
                _add_matrix(member, order, found, f"{owner}.{key}", depth + 1)
        elif array_class == _CHARACTERS:
            kind, stored = next(parts)
            if kind == _UTF8:
                kind, order, stored = 4, "<", memoryview(bytes(stored).decode(errors="replace").encode("utf-16-le"))
            found.add_characters(name, _shaped(_values(stored, np.dtype(order + _TYPES[kind])), shape))
        elif array_class in _NUMERIC and not flags & _COMPLEX_OR_LOGICAL:
            kind, stored = next(parts)
            values = _values(stored, np.dtype(order + _TYPES[kind]))
            if len(values) != math.prod(shape) and not found.warnings:
                raise ValueError("the values do not fill the matrix")
            found.numbers[name] = _shaped(values, shape)


def _values(stored: memoryview, dtype: np.dtype[Any]) -> NDArray[Any]:
    return np.frombuffer(stored, dtype, len(stored) // dtype.itemsize)


def _shaped(values: NDArray[Any], shape: list[int]) -> NDArray[Any]:
    """Of a matrix that is cut short: its whole columns, or what there is of the first."""
    column = math.prod(shape[:-1])
    if not 0 < column <= len(values):
        return values.reshape(-1, 1)
    return values[: len(values) // column * column].reshape([*shape[:-1], -1], order="F")
