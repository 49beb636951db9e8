"""The files that a batch writes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hrvstudio.errors import UsageError
from hrvstudio.export.dictionary import dictionary_path
from hrvstudio.export.features import write_rows
from hrvstudio.export.files import is_regular, make_folder
from hrvstudio.export.places import check_file, check_folder
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.provenance import Provenance, provenance_path, write_provenance
from hrvstudio.study.batch.request import Answer, Request, feature_table


def prepare_outputs(request: Request, features: Path | None, items: Sequence[Input]) -> None:
    """Refuse outputs that could not be written or would destroy something, then make their folders.

    The request must be resolved.
    """
    sources = [item.path for item in items if item.path]
    if request.report and not request.report_folder and len(items) > 1:
        raise UsageError(f"{len(items)} inputs cannot share the report {request.report}; give --report a folder")
    folders = [folder for folder in (request.tables, request.report_folder) if folder]
    for folder in folders:
        check_folder(folder)
    files = [file for file in (features, *map(request.report_path, items)) if file]
    for file in files:
        check_file(file, sources, coming_folders=folders)
    if features and is_regular(features):
        for companion in (provenance_path(features), dictionary_path(features)):
            check_file(companion, sources, coming_folders=folders)
    if features and features.resolve() in {path.resolve() for path in (*files[1:], *folders)}:
        raise UsageError(f"{features} is named for two outputs; give each its own name")
    if request.tables:
        places = {(request.tables / item.output_name).resolve() for item in items}
        prefixes = tuple(f"{name}_" for name in request.settings)
        for source in sources:
            if source.name.startswith(prefixes) and source.resolve().parent in places:
                raise UsageError(f"a table could overwrite the input {source}; give --tables another folder")
    for folder in folders:
        make_folder(folder)


def write_features(request: Request, items: Sequence[Input], answers: Sequence[Answer], path: Path) -> None:
    """The table, its dictionary and its settings. The request must be resolved."""
    if not (rows := feature_table(answers)):
        return
    # Only now is it known which further files the inputs drew on.
    check_file(path, (file for answer in answers for file in answer.files))
    write_rows(rows, path)
    if is_regular(path):
        # If the new settings cannot be written, the old ones must not pass for them.
        with suppress(OSError):
            provenance_path(path).unlink()
        write_provenance(_provenance(request, items, answers), path)


def _provenance(request: Request, items: Sequence[Input], answers: Sequence[Answer]) -> Provenance:
    named = [
        (str(answer.rows[0]["recording"]), item.path)
        for item, answer in zip(items, answers, strict=True)
        if answer.analysed and not item.anonymous
    ]
    counts = Counter(name for name, _ in named)
    return Provenance(
        parameters=request.settings,
        window_s=request.window_s,
        step_s=request.step_s,
        detect=request.detect,
        correct=request.correct,
        options=request.options,
        paths={name: path for name, path in named if path and counts[name] == 1},
    )
