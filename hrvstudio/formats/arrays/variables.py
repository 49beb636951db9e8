"""What every file of arrays is first reduced to."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.limits import check_loaded

MOST_DEPTH = 16
MOST_ITEMS = 200_000
MOST_CHARACTERS = 2**20


@dataclass
class Variables:
    """A file's real arrays and texts, by names such as `ts.potvals` and `labels{2}`."""

    path: Path
    numbers: dict[str, NDArray[Any]] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    _items: int = 0
    _size_bytes: int = 0

    def admit(self, size_bytes: int = 0, depth: int = 0) -> None:
        """Counts one more item against the limits, before it is unpacked."""
        self._items += 1
        self._size_bytes += size_bytes
        check_loaded(self.path, self._size_bytes)
        if self._items > MOST_ITEMS or depth > MOST_DEPTH:
            raise InputError(
                f"{self.path.name}: its variables are too many or too deeply nested; save only the signals"
            )

    def add_text(self, name: str, rows: list[str]) -> None:
        """The texts of one cell array are gathered under its name."""
        name = name.rpartition("{")[0] if name.endswith("}") else name
        self.texts.setdefault(name, []).extend(row.replace("\0", "").strip() for row in rows)

    def add_characters(self, name: str, codes: NDArray[Any]) -> None:
        """A matrix of character codes, a text to a row."""
        if codes.ndim == 2 and 0 < codes.size <= MOST_CHARACTERS:
            self.add_text(name, [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in codes])
        else:
            self.add_text(name, [""])
