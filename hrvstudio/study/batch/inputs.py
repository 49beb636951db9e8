"""From the files and folders that a user names to recordings, each once and each with a name of its own."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.export import dictionary
from hrvstudio.export.anonymous import neutral_id
from hrvstudio.formats import find_recordings
from hrvstudio.formats.files import recording_name

_OWN_HEADERS = (b"recording,segment,start_s,end_s,", dictionary.HEADER.strip().encode())
_TABLE = re.compile(r"[^.~].*\.([ct]sv|txt|xls[xm]?|ods)", re.IGNORECASE)


@dataclass(frozen=True)
class Input:
    path: Path | None
    """None is the demo."""
    name: str
    output_name: str = ""
    """What its report and its folder of tables are called: `name`, numbered if another input has that."""
    problem: str = ""
    """Why it cannot be used, if that is known without opening it."""
    anonymous: bool = False
    """If so, `output_name` is a neutral id, and nothing that is written names it otherwise."""


def anonymised(items: Sequence[Input]) -> list[Input]:
    return [replace(item, output_name=neutral_id(number), anonymous=True) for number, item in enumerate(items, 1)]


def collect(
    paths: Sequence[Path], *, demo: bool = False, on_note: Callable[[str], None] = lambda note: None
) -> list[Input]:
    """`on_note` hears of the tables in a folder that were not taken for recordings."""
    found: dict[str, Input] = {"": Input(None, "demo")} if demo else {}
    for path in paths:
        for item in _expand(path, on_note):
            found.setdefault(_identity(item.path or path), item)
    return list(_named_apart(list(found.values())))


def _expand(path: Path, on_note: Callable[[str], None]) -> list[Input]:
    if not os.path.isdir(path) or os.path.isfile(f"{path}.hea"):  # noqa: PTH112, PTH113 (these never raise)
        return [Input(path, _name(path))]
    try:
        files = [file for file in find_recordings(path) if not _is_feature_table(file)]
    except InputError as error:
        return [Input(path, path.name, problem=str(error))]
    if tables := _tables_passed_over(path, files):
        on_note(f"passed over in {path}, as holding no intervals: {', '.join(tables)}")
    problem = f"{path}: the folder holds no recording; folders inside it are not searched"
    return [Input(file, _name(file)) for file in files] or [Input(path, path.resolve().name, problem=problem)]


def _tables_passed_over(folder: Path, recordings: Sequence[Path]) -> list[str]:
    tables = {file for file in folder.iterdir() if _TABLE.fullmatch(file.name)} - set(recordings)
    return sorted(file.name for file in tables if not _is_feature_table(file))


def _is_feature_table(path: Path) -> bool:
    """An earlier run may have left its features and their dictionary in the folder."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(max(map(len, _OWN_HEADERS))).startswith(_OWN_HEADERS)
    return False


def _header(path: Path) -> Path | None:
    """The header of the WFDB record that the path stands for."""
    with suppress(OSError):
        header = path.with_suffix(".hea") if path.is_file() else Path(f"{path}.hea")
        return header if header.is_file() else None
    return None


def _name(path: Path) -> str:
    return header.stem if (header := _header(path)) else recording_name(path)


def _identity(path: Path) -> str:
    """`100`, `100.hea` and `100.dat` are one input. An annotation file chooses the beats, so it is another."""
    header = _header(path)
    same_as_header = header and (path.suffix == ".dat" or path.name == header.stem)
    return os.path.normcase(os.path.abspath(header if header and same_as_header else path))  # noqa: PTH100


def _named_apart(inputs: Sequence[Input]) -> Iterator[Input]:
    reserved = {_on_disk(item.name) for item in inputs}
    taken: set[str] = set()
    for item in inputs:
        name, number = item.name, 1
        while _on_disk(name) in taken or (number > 1 and _on_disk(name) in reserved):
            number += 1
            name = f"{item.name}_{number}"
        taken.add(_on_disk(name))
        yield replace(item, output_name=name)


def _on_disk(name: str) -> str:
    """What is left of a name on a disk that ignores case and refuses some signs."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$', "_", name).casefold()
