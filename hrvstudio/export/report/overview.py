"""The first page: what was recorded, and what of it was analysed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hrvstudio import text
from hrvstudio.export.report.document import Block, Column, Facts, Notice, Paragraph, PlotRow, SideBySide, Table
from hrvstudio.export.report.trend import signal_plot, trend_plot
from hrvstudio.export.report.wording import moment, sentence, share
from hrvstudio.model import BeatClass, Recording, Segment, Snapshot, Span, SpanKind, Spans

_MOST_ROWS = 10
_MOST_CHANNELS = 16


def overview(snapshot: Snapshot, segments: Sequence[Segment], edit_count: int) -> Iterator[Block]:
    recording = snapshot.recording
    warnings = [sentence(warning) for warning in recording.warnings]
    if recording.simulated:
        warnings.insert(0, "This recording is simulated. It comes from no patient.")
    if warnings:
        yield Notice(warnings)
    yield Facts(_facts(snapshot, edit_count), columns=2)
    if plot := trend_plot(snapshot, segments) or signal_plot(recording, segments[0].start_s if segments else 0.0):
        yield PlotRow([plot])
    if tables := [table for table in (_beats(snapshot), _rhythms(snapshot)) if table.rows]:
        yield SideBySide(tables)
    if (excluded := _excluded(snapshot)).rows:
        yield excluded
    if segments:
        yield _segments(recording, segments)
    if recording.notes:
        yield Paragraph(" ".join(map(sentence, recording.notes)), lead="Notes", quiet=True)


def _facts(snapshot: Snapshot, edit_count: int) -> list[tuple[str, str]]:
    recording = snapshot.recording
    start = [recording.start_date.isoformat()] if recording.start_date else []
    start += [] if recording.start_time is None else [f"{recording.start_time:%H:%M:%S}"]
    beats = f"{len(snapshot.beats):,}" if len(snapshot.beats) else "None marked"
    if recording.annotator and len(snapshot.beats):
        beats += f" (annotator {recording.annotator})"
    lost_s = snapshot.spans.unusable.clipped(0.0, recording.duration_s).covered_s
    intervals_s = snapshot.whole().intervals(normal_only=False).values_s
    return [
        ("Format", recording.format),
        ("Start", ", ".join(start) or "Not given; times are elapsed"),
        ("Length", text.duration(recording.duration_s)),
        ("Channels", _channels(recording)),
        ("Beats", beats),
        ("Mean rate", f"{60 / intervals_s.mean():.0f} bpm" if intervals_s.any() else "–"),
        ("Excluded", f"{text.duration(lost_s)} ({share(lost_s, recording.duration_s)})" if lost_s else "Nothing"),
        ("Edits", f"{edit_count:,} made in review" if edit_count else "None"),
    ]


def _channels(recording: Recording) -> str:
    by_rate: dict[float, list[str]] = {}
    for channel in recording.channels[:_MOST_CHANNELS]:
        by_rate.setdefault(channel.rate_hz, []).append(channel.name)
    parts = [
        f"{', '.join(names)} at\N{NO-BREAK SPACE}{rate_hz:g}\N{NO-BREAK SPACE}Hz" for rate_hz, names in by_rate.items()
    ]
    if len(recording.channels) > _MOST_CHANNELS:
        parts.append(f"{len(recording.channels) - _MOST_CHANNELS:,} more")
    return "; ".join(parts) or "None; beat times only"


def _beats(snapshot: Snapshot) -> Table:
    total = len(snapshot.beats)
    rows = []
    for beat_class, number in snapshot.beats.class_counts.items():
        if number:
            name = beat_class.name.capitalize()
            assumed = beat_class is BeatClass.NORMAL and not snapshot.recording.labelled
            rows.append(("Taken as normal" if assumed else name, f"{number:,}", share(number, total)))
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
