"""How a feature table was made: `FEATURES.settings.json`, beside `FEATURES.csv`."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from hrvstudio.errors import InputError
from hrvstudio.export.files import write_whole
from hrvstudio.formats import ReadOptions
from hrvstudio.version import __version__

_FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Provenance:
    parameters: Mapping[str, Mapping[str, object]]
    """Every parameter of each analysis."""
    window_s: float | None = None
    step_s: float | None = None
    detect: bool = False
    correct: bool = False
    options: ReadOptions = field(default_factory=ReadOptions)
    paths: Mapping[str, Path] = field(default_factory=dict)
    """By the name in the column `recording`. A name that several inputs share has none."""
    version: str = __version__
    """Of the software."""


def provenance_path(features_csv: Path) -> Path:
    return features_csv.with_name(f"{features_csv.stem}.settings.json")


def write_provenance(provenance: Provenance, features_csv: Path) -> None:
    """The table must be there already."""
    folder = features_csv.parent.resolve()
    content = {
        "format_version": _FORMAT_VERSION,
        **asdict(provenance),
        "paths": {name: _relative(path, folder) for name, path in provenance.paths.items()},
        "columns": _columns(features_csv),
    }
    with write_whole(provenance_path(features_csv)) as file:
        file.write(json.dumps(content, indent=2).encode() + b"\n")


def read_provenance(features_csv: Path) -> Provenance | None:
    """None if there is none, or if the table has a column that the run did not write.

    Raises InputError if the file is damaged or of a newer format.
    """
    path = provenance_path(features_csv)
    try:
        content = json.loads(path.read_bytes())
        if content["format_version"] > _FORMAT_VERSION:
            raise InputError(f"{path}: these settings were saved by a newer HRV Studio; update it to use them")
        provenance = _parse(content, path.parent.resolve())
        return provenance if set(_columns(features_csv)) <= set(content["columns"]) else None
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"{error.filename}: it cannot be read ({error.strerror}); check the file") from None
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError(f"{path}: the settings are damaged; analyse the recordings again, or move it away") from None


def _parse(content: Mapping[str, Any], folder: Path) -> Provenance:
    channels = content["options"]["channel"]
    window_s, step_s = (None if content[name] is None else float(content[name]) for name in ("window_s", "step_s"))
    return Provenance(
        parameters={name: dict(values.items()) for name, values in content["parameters"].items()},
        window_s=window_s,
        step_s=step_s,
        detect=bool(content["detect"]),
        correct=bool(content["correct"]),
        options=ReadOptions(**{**content["options"], "channel": channels and tuple(channels)}),
        paths={name: Path(os.path.normpath(folder / path)) for name, path in content["paths"].items()},
        version=str(content["version"]),
    )


def _relative(path: Path, folder: Path) -> str:
    # A link keeps its own name, beside which its review is.
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _columns(features_csv: Path) -> list[str]:
    """Also after a spreadsheet has saved the table with its own separator and quotes."""
    with features_csv.open(encoding="utf-8-sig", errors="replace") as file:
        return re.findall(r'[^,;"\s]+', file.readline())
