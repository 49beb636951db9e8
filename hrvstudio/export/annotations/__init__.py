"""Corrected beats and rhythms as files that other programs read. Each is read back before it counts as written."""

from __future__ import annotations

import csv
import io
from contextlib import suppress
from pathlib import Path

from hrvstudio.errors import ExportError
from hrvstudio.export.annotations.checking import spans_left_out, write_checked
from hrvstudio.export.annotations.edf import write_edf
from hrvstudio.export.annotations.rr_text import write_rr_text
from hrvstudio.export.annotations.wfdb import write_wfdb
from hrvstudio.export.beats import write_beats
from hrvstudio.model import Beats, Snapshot, SpanKind

__all__ = ["write_annotations"]

# Whoever gives one of these expects that format, and not WFDB annotations under its name.
_OTHER_FORMATS = (
    ".bdf",
    ".gz",
    ".h5",
    ".html",
    ".ibi",
    ".json",
    ".mat",
    ".npy",
    ".npz",
    ".ods",
    ".parquet",
    ".pdf",
    ".tsv",
    ".xls",
    ".xlsx",
    ".xml",
    ".zip",
)


def write_annotations(snapshot: Snapshot, path: Path) -> list[str]:
    """Write EDF+ (.edf), RR text (.txt), CSV (.csv, or no extension) or, under any other extension, WFDB annotations.

    Returns a sentence on each thing that the format could not hold.
    """
    for own in snapshot.recording.files:
        with suppress(OSError):
            if path.samefile(own):
                raise ExportError(
                    f"{path.name} belongs to this recording and is never overwritten; choose another name"
                )
    if not len(snapshot.beats) and not len(snapshot.spans):
        raise ExportError(f"{path.name} was not written, because there are no beats or spans; detect beats first")
    writers = {".edf": write_edf, ".txt": write_rr_text, ".csv": _write_csv, "": _write_csv}
    if path.suffix.lower() in _OTHER_FORMATS:
        raise ExportError(
            f"{path.name}: beats cannot be written as {path.suffix}; end the name in .csv, .txt, .edf or .atr (WFDB)"
        )
    return writers.get(path.suffix.lower(), write_wfdb)(snapshot, path)


def _write_csv(snapshot: Snapshot, path: Path) -> list[str]:
    def reads_the_same(draft: Path) -> bool:
        rows = list(csv.reader(draft.read_text("utf-8").splitlines()))[1:]
        return Beats([float(time_s) for time_s, _ in rows], [label for _, label in rows]) == snapshot.beats

    content = io.StringIO()
    write_beats(snapshot.beats, content)
    write_checked(path, content.getvalue().encode(), reads_the_same)
    return spans_left_out(snapshot.spans, "a table of beats", *SpanKind)
