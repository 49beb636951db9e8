"""A study's output folder. summary.json lists the files, so that the next study there can clear them away."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

import numpy as np

from hrvstudio.errors import ExportError
from hrvstudio.export.cells import line, write_lines
from hrvstudio.export.files import make_folder, together, write_whole
from hrvstudio.study.study import Study
from hrvstudio.version import DISCLAIMER, __version__

REPORT, SUMMARY, MODEL = "report.pdf", "summary.json", "model.json"
_FORMAT, _FORMAT_VERSION = "hrvstudio-study", 1
_OURS = re.compile(r"\w+\.csv|model\.json")


def write_folder(study: Study, report: bytes, folder: Path) -> list[Path]:
    sheets = {f"{name}.csv": sheet for name, sheet in study.sheets.items()}
    names = [REPORT, SUMMARY, *sheets, *([MODEL] if study.model else [])]
    summary = json.dumps(_strict(_summary(study, names)), indent=2, allow_nan=False)
    inputs = [path for path in (study.design.features, study.design.clinical) if path]
    for name in names:
        if _is_among(folder / name, inputs):
            raise ExportError(f"{folder / name} is an input, and a result has its name; choose another folder")
    left_over = [path for path in _earlier_files(folder) if path.name not in names and not _is_among(path, inputs)]
    with together():
        make_folder(folder)
        # The report goes first: held open by a viewer, it is the likeliest to fail, and then nothing has changed.
        with write_whole(folder / REPORT) as file:
            file.write(report)
        write_lines([summary, "\n"], folder / SUMMARY)
        for name, sheet in sheets.items():
            write_lines(map(line, [sheet.columns, *sheet.rows]), folder / name)
        if study.model:
            study.model.save(folder / MODEL)
    for path in left_over:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise ExportError(
                f"the study was written, but {path} is of an earlier one and could not be removed; delete it"
            ) from error
    return [folder / name for name in names]


def _summary(study: Study, files: list[str]) -> dict[str, object]:
    design = study.design
    summary: dict[str, object] = {
        "format": _FORMAT,
        "format_version": _FORMAT_VERSION,
        "version": __version__,
        "disclaimer": DISCLAIMER,
        "features_table": design.features.name,
        "clinical_table": design.clinical.name if design.clinical else None,
        "settings": {
            "from_names": design.from_names or None,
            "subgroup": design.subgroup or None,
            "patterns": design.patterns,
            **asdict(study.settings),
        },
    }
    return summary | study.summary | {"warnings": study.warnings, "files": files}


def _strict(value: object) -> object:
    """JSON has no NaN."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _strict(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _earlier_files(folder: Path) -> list[Path]:
    with suppress(OSError, ValueError, TypeError, LookupError):
        summary = json.loads((folder / SUMMARY).read_bytes())
        if summary["format"] == _FORMAT:
            return [folder / name for name in summary["files"] if _OURS.fullmatch(name)]
    return []


def _is_among(path: Path, others: list[Path]) -> bool:
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)
