"""What the formats share: reading a file back, and saying what it lacks."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from hrvstudio import text
from hrvstudio.errors import ExportError, InputError
from hrvstudio.export.files import write_whole
from hrvstudio.model import SpanKind, Spans

_NOUNS = {
    SpanKind.RHYTHM: "rhythm span",
    SpanKind.EXCLUDED: "excluded span",
    SpanKind.SEGMENT: "named segment",
    SpanKind.GAP: "gap",
}


def write_checked(path: Path, content: bytes, reads_the_same: Callable[[Path], bool]) -> None:
    """The draft on disk takes the place of `path` only if it reads back as what was meant."""
    # Unlike Path's methods, these never raise; writing then names the cause.
    if os.path.exists(path) and not os.path.isfile(path):  # noqa: PTH110, PTH113
        raise ExportError(f"{path} could not be written: it is a folder or a device; give a file name")
    with write_whole(path) as file:
        file.write(content)
        file.flush()
        failure = f"{path.name} was not written, because it did not read back the same; choose another format"
        try:
            same = reads_the_same(Path(file.name))
        except (InputError, ValueError) as error:
            raise ExportError(failure) from error
        if not same:
            raise ExportError(failure)


def spans_left_out(spans: Spans, holder: str, *kinds: SpanKind) -> list[str]:
    counts = [text.count(len(spans.of_kind(kind)), _NOUNS[kind]) for kind in kinds if len(spans.of_kind(kind))]
    return [f"left out, since {holder} has no place for them: {', '.join(counts)}"] if counts else []
