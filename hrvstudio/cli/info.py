"""`hrvstudio info`: describe a recording."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from typing import TextIO

from hrvstudio import text
from hrvstudio.cli import reading
from hrvstudio.model import SpanKind, Spans
from hrvstudio.review import Review


def add_arguments(parser: argparse.ArgumentParser) -> None:
    reading.add_file_argument(parser)
    parser.add_argument("--json", action="store_true", help="write one JSON object")
    reading.add_reading_arguments(parser)


def run(arguments: argparse.Namespace, output: TextIO) -> int:
    review = reading.open_argument(arguments)
    if arguments.json:
        print(json.dumps(_as_data(review), indent=2), file=output)
        return 0
    for label, values in _in_words(review):
        for position, value in enumerate(values):
            print(f"{'' if position else label:<12}{value}", file=output)
    return 0


def _as_data(review: Review) -> dict[str, object]:
    recording = review.recording
    return {
        "recording": recording.name,
        "format": recording.format,
        "duration_s": float(recording.duration_s),
        "beats": len(review.snapshot.beats),
        "channels": [
            {"name": channel.name, "rate_hz": float(channel.rate_hz), "unit": channel.unit}
            for channel in recording.channels
        ],
        "segments": [
            {"name": segment.name, "start_s": float(segment.start_s), "end_s": float(segment.end_s)}
            for segment in review.named_segments()
        ],
        "edits": review.edit_count,
        "notes": [*recording.notes, *review.notices],
        "warnings": list(recording.warnings),
    }


def _in_words(review: Review) -> Iterator[tuple[str, list[str]]]:
    recording, snapshot = review.recording, review.snapshot
    start = " ".join(str(part) for part in (recording.start_date, recording.start_time) if part is not None)
    classes = ", ".join(f"{n:,} {kind.name.lower()}" for kind, n in snapshot.beats.class_counts.items() if n)
    rhythms = snapshot.spans.of_kind(SpanKind.RHYTHM)
    yield "Recording", [recording.name]
    yield "Format", [recording.format]
    yield "Start", [start] if start else []
    yield "Duration", [text.duration(recording.duration_s)]
    yield "Beats", [f"{len(snapshot.beats):,}" + (f" ({classes})" if classes and recording.labelled else "")]
    yield "Annotators", [name + " (the beats)" * (name == recording.annotator) for name in recording.annotators]
    yield "Channels", [f"{each.name}, {each.rate_hz:g} Hz, {each.unit or 'no unit'}" for each in recording.channels]
    titles = dict.fromkeys(span.title for span in rhythms)
    covered_s = {title: Spans(span for span in rhythms if span.title == title).covered_s for title in titles}
    yield "Rhythms", [f"{title}, {text.duration(length_s)}" for title, length_s in covered_s.items()]
    segments = review.named_segments()
    yield "Segments", [f"{each.name}, {text.elapsed(each.start_s)} to {text.elapsed(each.end_s)}" for each in segments]
    yield "Left out", list(snapshot.whole().exclusions)
    yield "Edits", [f"{review.edit_count:,}"] if review.edit_count else []
    yield "Notes", [*recording.notes, *review.notices]
    yield "Warnings", list(recording.warnings)
