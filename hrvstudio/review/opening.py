"""Finding a recording's review, and checking that the two belong together."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from hrvstudio.errors import InputError, ReviewError
from hrvstudio.folders import data_folder, is_writable
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.model import Channel, ChannelKind, Recording
from hrvstudio.review import store
from hrvstudio.review.fingerprint import agree, digest, fingerprint
from hrvstudio.review.review import Review
from hrvstudio.review.store import Contents, Source, UnusableReview
from hrvstudio.review.watching import with_watched_signals

ECG_CHANNELS = "ecg_channels"
"""The setting that names the channels to take as ECG, in place of the reader's choice."""

_EXTENSION = ".hrvreview"
# The options that decide what the beats are. The review remembers them.
_ANSWERS = ("annotator", "rate_hz", "unit", "column")


def open_review(path: Path, options: ReadOptions | None = None) -> Review:
    """Read a recording with the edits saved for it. No file is made before the first edit."""
    options = options or ReadOptions()
    asked = _answers(options)
    try:
        recording = read_recording(path, options)
    except InputError:
        # A file that needs answers is a single file, and its review may have them.
        remembered = _Place(path).load() if path.is_file() else None
        if remembered is None or not remembered.source.reading:
            raise
        options = replace(options, **{**remembered.source.reading, **asked})
        recording = read_recording(path, options)
    if recording.annotator and path.suffix[1:] == recording.annotator:
        asked["annotator"] = recording.annotator

    place = _Place(recording.files[0])
    contents = place.load()
    notices = []
    if contents is not None:
        remembered_options = replace(options, **{**contents.source.reading, **asked})
        if _reading(recording, remembered_options) != _reading(recording, options):
            options = remembered_options
            recording = read_recording(path, options)
        if _is_another_reading(recording, asked, contents.source):
            notices.append(f"the edits in {place.path.name} were made on another reading of this file and do not apply")
            place = _Place(recording.files[0], "-".join(map(str, _reading(recording, options).values())))
            contents = place.load()

    present = fingerprint(recording.files)
    if contents is None:
        contents = Contents(Source(present, _reading(recording, options), recording.beats, recording.spans))
    else:
        source = contents.source
        changed = not agree(source.fingerprint, present)
        if changed and not (len(source.beats) and source.beats == recording.beats):
            raise UnusableReview(
                place.path,
                f"{recording.files[0].name} has changed since it was reviewed",
                "put the earlier recording back, or move the review away to start a new one",
            )
        if changed and recording.channels:
            notices.append(
                "the files have changed since they were reviewed; the beats are the same, but check the signal"
            )
        recording = replace(recording, beats=source.beats, spans=source.spans)
        if (names := contents.settings.get(ECG_CHANNELS)) is not None:
            recording = _with_ecg_channels(recording, names)
    try:
        return Review(with_watched_signals(recording), place.path_to_write(), contents, notices + place.notices())
    except (IndexError, ValueError):
        raise UnusableReview(place.path, "the review file is damaged (its steps do not fit together)") from None


def import_review(path: Path, options: ReadOptions) -> Review:
    """Open a recording with these answers, and remember them. They replace earlier ones on which no edit rests."""
    place = _Place(read_recording(path, options).files[0])
    earlier = place.load()
    if earlier is not None and not earlier.steps and place.path == place.path_to_write():
        with suppress(OSError):
            place.path.unlink()
    review = open_review(path, options)
    review.save_setting("imported", True)
    return review


def set_aside(review_path: Path) -> Path:
    """Rename a review that cannot be used, so that a new one can start. Returns its new path."""
    names = (review_path.with_name(f"{review_path.name}.old{number}") for number in itertools.count(1))
    try:
        return review_path.rename(next(name for name in names if not name.exists()))
    except OSError as error:
        raise ReviewError(f"{review_path}: cannot be renamed ({error.strerror})") from None


def private_reviews_folder() -> Path:
    """Where the reviews of recordings in read-only folders are. Each one's name starts with its recording's."""
    return data_folder() / "reviews"


def _with_ecg_channels(recording: Recording, names: Sequence[str]) -> Recording:
    def kind(channel: Channel) -> ChannelKind:
        if channel.name in names:
            return ChannelKind.ECG
        return ChannelKind.OTHER if channel.kind is ChannelKind.ECG else channel.kind

    channels = tuple(replace(channel, kind=kind(channel)) for channel in recording.channels)
    note = f"the ECG leads are as chosen in the review: {', '.join(names) or 'none'}"
    return replace(recording, channels=channels, notes=(*recording.notes, note))


def _answers(options: ReadOptions) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _ANSWERS if getattr(options, name) is not None}


def _reading(recording: Recording, options: ReadOptions) -> dict[str, Any]:
    return _answers(replace(options, annotator=options.annotator or recording.annotator or None))


def _is_another_reading(recording: Recording, asked: Mapping[str, Any], source: Source) -> bool:
    changed = {name for name, value in asked.items() if source.reading.get(name) != value}
    other_rate = "rate_hz" in changed and "rate_hz" in source.reading
    return other_rate or (bool(changed) and recording.beats != source.beats)


class _Place:
    """Where a recording's review is: beside it, or in the user's folder if that cannot be written."""

    def __init__(self, main_file: Path, variant: str = "") -> None:
        name = main_file.name + (re.sub(r"[^\w.-]", "_", f".{variant}") if variant else "")
        self._beside = main_file.absolute().with_name(name + _EXTENSION)
        self._private = private_reviews_folder() / f"{name}.{digest(main_file)[:12]}{_EXTENSION}"
        self._read_only = not is_writable(self._beside.parent) or (
            self._beside.exists() and not is_writable(self._beside)
        )
        self.path = self._private if self._private.exists() else self._beside

    def load(self) -> Contents | None:
        return store.load(self.path)

    def path_to_write(self) -> Path:
        """A read-only review goes on in a private copy, which its first edit writes in full."""
        if not self._read_only:
            return self.path
        # Reading must work without a home folder; the first edit then says what is wrong.
        with suppress(OSError):
            self._private.parent.mkdir(parents=True, exist_ok=True)
        return self._private

    def notices(self) -> list[str]:
        if self.path == self._private and self._beside.exists():
            return [f"your own copy of the review, {self._private}, is used and not {self._beside.name}"]
        return []
