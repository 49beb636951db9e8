"""MAT-files of version 7.3, which are HDF5 files. Nothing outside the file itself is followed."""

from typing import Any, cast

import h5py
import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.arrays.variables import MOST_CHARACTERS, MOST_ITEMS, Variables
from hrvstudio.formats.limits import check_loaded

_MOST_EAGER_BYTES = 64 * 2**20
_READABLE_CLASSES = ("", "double", "single", "char", "cell", "struct", "int", "uint")


class _Stored:
    """As much of an array as a channel needs, left on disk."""

    def __init__(self, dataset: Any, file_name: str, flipped: bool) -> None:
        self._dataset, self._file_name, self._flipped = dataset, file_name, flipped
        self.shape, self.size, self.ndim = dataset.shape[:: -1 if flipped else 1], dataset.size, 2

    def transpose(self) -> "_Stored":
        return _Stored(self._dataset, self._file_name, not self._flipped)

    def __getitem__(self, where: tuple[slice, int]) -> Any:
        try:
            return self._dataset[where[::-1] if self._flipped else where]
        except (OSError, RuntimeError) as error:
            raise InputError(f"{self._file_name}: some samples are damaged or out of reach; copy it again") from error


def load_hdf5(found: Variables) -> None:
    # The file closes when the last of its datasets is dropped.
    _add(h5py.File(found.path, "r", locking=False), found, "", 0)


def _add(item: Any, found: Variables, name: str, depth: int) -> None:
    found.admit(depth=depth)
    array_class = _class_of(item)
    if array_class.rstrip("123468") not in _READABLE_CLASSES or "MATLAB_sparse" in item.attrs:
        return
    if isinstance(item, h5py.Group):
        for key in item:
            if not isinstance(item.get(key, getlink=True), h5py.HardLink):
                found.warnings.append(f"{key} is a link, and was not followed")
            elif not key.startswith("#"):
                _add(item[key], found, f"{name}.{key}" if name else key, depth + 1)
    elif not isinstance(item, h5py.Dataset):
        return
    elif item.external or item.is_virtual:
        found.warnings.append(f"{name} is stored in another file, and was not followed")
    elif "MATLAB_empty" in item.attrs or not item.size:
        if array_class == "char":
            found.add_text(name, [""])
    else:
        _add_dataset(item, array_class, found, name, depth)


def _add_dataset(item: Any, array_class: str, found: Variables, name: str, depth: int) -> None:
    check_loaded(found.path, np.prod(item.chunks or 1, dtype=float) * item.dtype.itemsize)
    if h5py.check_ref_dtype(item.dtype) is h5py.Reference and item.size <= MOST_ITEMS:
        for position, reference in enumerate(np.ravel(item[()]), 1):
            _add(item.file[reference], found, f"{name}{{{position}}}", depth + 1)
    elif item.dtype.kind not in "iuf":
        return
    elif array_class == "char":
        if item.size <= MOST_CHARACTERS:
            found.add_characters(name, np.asarray(item[()]).T)
    elif item.nbytes <= _MOST_EAGER_BYTES:
        found.admit(item.nbytes)
        found.numbers[name] = np.asarray(item[()]).T
    elif item.ndim == 2:
        # Deflate packs at most about 1,032 to 1.
        if item.nbytes > 1100 * found.path.stat().st_size:
            raise ValueError("more values than the file can hold")
        found.numbers[name] = cast(NDArray[Any], _Stored(item, found.path.name, flipped=True))


def _class_of(item: Any) -> str:
    # MATLAB writes it at a fixed length. Text of variable length lies in a heap, where damage can hang the library.
    if "MATLAB_class" not in item.attrs or item.attrs.get_id("MATLAB_class").dtype.kind != "S":
        return ""
    return bytes(item.attrs["MATLAB_class"]).decode("latin-1")
