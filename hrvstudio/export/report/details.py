"""The recording in detail: its beats by class, its rhythms, and what was excluded and analysed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hrvstudio import text
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import Block, Column, Heading, Paragraph, SideBySide, Table
from hrvstudio.export.report.wording import moment, sentence, share
from hrvstudio.model import BeatClass, Recording, Segment, Snapshot, Span, SpanKind, Spans

_MOST_ROWS = 10


def details(case: Case) -> Iterator[Block]:
    if blocks := [*_blocks(case)]:
        yield Heading("Recording in detail", 1)
        yield from blocks


def _blocks(case: Case) -> Iterator[Block]:
    snapshot, recording = case.snapshot, case.recording
    if tables := [table for table in (_beats(case), _rhythms(snapshot)) if table.rows]:
        yield SideBySide(tables)
    if len(snapshot.spans.of_kind(SpanKind.RHYTHM)):
        yield Paragraph(
            "Rhythms are timed over the whole length of the recording, and the AF burden over the analysed time only. "
            "Spans that touch make one episode.",
            quiet=True,
        )
    if (excluded := _excluded(snapshot)).rows:
        yield excluded
    if case.segments:
        yield _segments(recording, case.segments)
    if recording.notes:
        yield Paragraph(" ".join(map(sentence, recording.notes)), lead="Notes", quiet=True)


def _beats(case: Case) -> Table:
    counts = case.holter.whole
    rows = []
    for beat_class in BeatClass:
        if number := counts.of_class(beat_class):
            assumed = beat_class is BeatClass.NORMAL and not case.labels.complete
            name = "Taken as normal" if assumed else beat_class.name.capitalize()
            rows.append((name, f"{number:,}", share(number, len(counts.beats))))
    if uncounted := len(case.snapshot.beats) - len(counts.beats):
        rows.append(("In excluded time", f"{uncounted:,}", ""))
    return Table([Column("Beat class", 5.4), Column("Beats", 3.4, True), Column("Share", 3, True)], rows)


def _rhythms(snapshot: Snapshot) -> Table:
    duration_s = snapshot.recording.duration_s
    spans = snapshot.spans.of_kind(SpanKind.RHYTHM).clipped(0.0, duration_s)
    rows = _time_rows([(span.title, span) for span in spans], duration_s)
    if rows and (rest_s := duration_s - spans.covered_s) > 0.001 * duration_s:
        rows.append(("Not marked", "", text.duration(rest_s), share(rest_s, duration_s)))
    columns = [Column("Rhythm", 9), Column("Spans", 2.3, True), Column("Time", 3.8, True), Column("Share", 2.7, True)]
    return Table(columns, rows)


def _excluded(snapshot: Snapshot) -> Table:
    duration_s = snapshot.recording.duration_s
    named = [
        ("Gap in the recording" if span.kind is SpanKind.GAP else span.label or "No reason given", span)
        for span in snapshot.spans.unusable.clipped(0.0, duration_s)
    ]
    numbers = [Column(title, 2, True) for title in ("Spans", "Time", "Share")]
    return Table([Column("Excluded from every analysis", 8), *numbers], _time_rows(named, duration_s))


def _time_rows(named: Sequence[tuple[str, Span]], duration_s: float) -> list[tuple[str, str, str, str]]:
    """For each name, longest first: the number of spans, the time they cover, and its share."""
    by_name: dict[str, list[Span]] = {}
    for name, span in named:
        by_name.setdefault(name, []).append(span)
    groups = sorted(((name, Spans(spans)) for name, spans in by_name.items()), key=lambda pair: -pair[1].covered_s)
    if len(groups) > _MOST_ROWS:
        rest = groups[_MOST_ROWS - 1 :]
        groups[_MOST_ROWS - 1 :] = [(f"{len(rest):,} others", Spans(span for _, spans in rest for span in spans))]
    return [
        (name, f"{len(spans):,}", text.duration(spans.covered_s), share(spans.covered_s, duration_s))
        for name, spans in groups
    ]


def _segments(recording: Recording, segments: Sequence[Segment]) -> Table:
    rows = [
        (
            segment.name,
            moment(recording, segment.start_s),
            moment(recording, segment.end_s),
            text.duration(segment.duration_s),
            f"{len(segment.beats):,}",
        )
        for segment in segments
    ]
    times = [Column("From", 2.5, True), Column("To", 2.5, True), Column("Length", 2, True)]
    return Table([Column("Analysed segment", 5), *times, Column("Beats", 2, True)], rows)
