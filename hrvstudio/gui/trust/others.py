"""Other annotations of the open recording."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.formats.wfdb.marks import rhythm_changes
from hrvstudio.formats.wfdb.members import read_annotations
from hrvstudio.model import Recording, Snapshot, SpanKind
from hrvstudio.review import store
from hrvstudio.review.fingerprint import agree, fingerprint
from hrvstudio.review.steps import replay


@dataclass(frozen=True, eq=False)
class Other:
    title: str
    snapshot: Snapshot


def original_of(recording: Recording) -> Other:
    return Other("the original", Snapshot.from_recording(recording))


def read_annotator(recording: Recording, annotator: str) -> Other:
    other = read_recording(recording.files[0], ReadOptions(annotator=annotator))
    path, spans = recording.files[0].with_suffix(f".{annotator}"), other.spans
    # The reader lends an annotator without rhythms those of another, which would then agree with themselves.
    annotations = read_annotations(path)
    if annotations is None or not rhythm_changes(annotations):
        spans = spans.unusable
    return Other(path.name, Snapshot(other, other.beats, spans))


def read_other(recording: Recording, path: Path) -> Other:
    """The annotations that a file holds, or the outcome of a review of the same recording."""
    if ".hrvreview" in path.suffixes:
        return _read_review(recording, path)
    other = read_recording(path)
    if other.annotator and other.files[:1] == recording.files[:1]:
        return read_annotator(recording, other.annotator)
    if not len(other.beats) and not len(other.spans.of_kind(SpanKind.RHYTHM)):
        raise InputError(f"{path.name}: there are no beats or rhythms in it to compare with; choose another file")
    return Other(path.name, Snapshot.from_recording(other))


def _read_review(recording: Recording, path: Path) -> Other:
    contents = store.load(path)
    if contents is None:
        raise InputError(f"{path.name}: this review is empty; ask for another copy")
    source, present = contents.source, fingerprint(recording.files)
    same_files = bool(source.fingerprint.keys() & present.keys()) and agree(source.fingerprint, present)
    if not same_files and not (len(source.beats) and source.beats == recording.beats):
        raise InputError(f"{path.name}: this is a review of another recording; choose one of {recording.name}")
    authors = ", ".join(dict.fromkeys(step.author for step in contents.steps))
    title = f"the review by {authors}" if authors else path.name
    # A reviewer who leaves a beat normal means it.
    return Other(
        title, Snapshot(replace(recording, labelled=True), *replay(source.beats, source.spans, contents.steps))
    )
