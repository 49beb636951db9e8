"""What a reader tells the registry about its format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Recording


@dataclass(frozen=True)
class Format:
    title: str
    """In the plural, to end the sentence `HRV Studio reads ...`."""
    claims: Callable[[Path], bool]
    """Whether the file's content is of this format, so that `read` gives the recording or the best complaint."""
    read: Callable[[Path, ReadOptions], Recording]
    survey: Callable[[list[Path]], Iterable[tuple[Path, Iterable[Path]]]]
    """The recordings among the files of one folder, each as its main file and the others that belong to it."""
