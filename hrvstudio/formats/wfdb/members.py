"""Which files make up a record. Any extension may name an annotator, so content decides."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import is_text
from hrvstudio.formats.files import read_start
from hrvstudio.formats.wfdb.annotations import Annotations, parse_annotations
from hrvstudio.formats.wfdb.header import in_any_case, read_header

# Reviewed before unaudited. These are taken for annotation files even when damaged.
KNOWN_ANNOTATORS = ("atr", "qrsc", "ecg", "ari", "qrs", "gqrs", "wqrs", "sqrs", "xqrs")
# Thirty days of beats take about 7 MB.
_MOST_ANNOTATION_BYTES = 64 * 2**20


def header_of(path: Path) -> Path | None:
    """The header of the record that a file belongs to."""
    if path.suffix.lower() == ".hea":
        return path
    own = in_any_case(path.with_suffix(".hea"))
    if own.is_file() and (path.name in named_files(own) or read_annotations(path) is not None):
        return own
    # Packed samples can pass for text.
    if path.suffix.lower() != ".dat" and is_text(read_start(path)):
        return None
    return next(
        (header for header in sorted(path.parent.glob("*.[hH][eE][aA]")) if path.name in named_files(header)), None
    )


def named_files(header_path: Path) -> set[str]:
    """The signal files and segment headers that a header names."""
    try:
        header = read_header(header_path)
    except (InputError, OSError):
        # The usual signal file then leads to the header, and so to the complaint about it.
        return {f"{header_path.stem}.dat"}
    names = {signal.file_name for signal in header.signals} | {f"{name}.hea" for name, _ in header.segments}
    return {header.beside(name).name for name in names}


def read_annotations(path: Path) -> Annotations | None:
    """A file's annotations, or None if it is some other kind of file."""
    extension = path.suffix[1:].lower()
    if extension in ("", "hea", "dat", "hrvreview") or path.stat().st_size > _MOST_ANNOTATION_BYTES:
        return None
    content = path.read_bytes()
    # ISHNE signal files end in `.ecg` too.
    expected = extension in KNOWN_ANNOTATORS and not content.startswith((b"ISHNE", b"ANN  1.0"))
    if not expected and not content.endswith(b"\0\0"):
        return None
    annotations = parse_annotations(content)
    if annotations.intact and (len(annotations.ticks) or len(content) == 2):
        return annotations
    return annotations if expected and not (content and is_text(content[:8192])) else None


def annotators_of(header_path: Path, signal_files: Iterable[Path]) -> dict[str, Annotations]:
    """The record's annotation files by extension, the most trusted first."""
    others = set(signal_files)
    paths = [path for path in header_path.parent.iterdir() if path.stem == header_path.stem and path not in others]
    found = {path.suffix[1:]: read_annotations(path) for path in sorted(paths, key=_trust) if path.is_file()}
    return {name: annotations for name, annotations in found.items() if annotations is not None}


def _trust(path: Path) -> tuple[int, str]:
    name = path.suffix[1:].lower()
    return KNOWN_ANNOTATORS.index(name) if name in KNOWN_ANNOTATORS else len(KNOWN_ANNOTATORS), name


def survey(files: list[Path]) -> Iterator[tuple[Path, list[Path]]]:
    """Each header among the files, with the rest of its record; then annotation files that have lost theirs."""
    by_stem = defaultdict(list)
    for path in files:
        by_stem[path.stem].append(path)
    for paths in by_stem.values():
        marks = sorted(filter(_holds_annotations, paths), key=_trust) if len(paths) > 1 else []
        header = next((path for path in paths if path.suffix.lower() == ".hea"), None)
        if header:
            yield header, [*marks, *(header.with_name(name) for name in named_files(header) - {header.name})]
        elif orphans := sorted(filter(is_orphan, paths), key=_trust):
            yield orphans[0], orphans[1:]


def is_orphan(path: Path) -> bool:
    """Whether a file with no header beside it is still plainly an annotation file."""
    with suppress(OSError, InputError):
        if path.suffix[1:].lower() in KNOWN_ANNOTATORS or b"## time resolution" in read_start(path, 64):
            annotations = read_annotations(path)
            return annotations is not None and annotations.intact
    return False


def _holds_annotations(path: Path) -> bool:
    with suppress(OSError):
        return read_annotations(path) is not None
    return False
