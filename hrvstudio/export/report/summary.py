"""The first page, which stands alone. Every text on it has a greatest length, so that it fits."""

from __future__ import annotations

from collections.abc import Iterator

from hrvstudio import text
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import Block, Facts, Notice, PageBreak, Paragraph, PlotRow, Signature
from hrvstudio.export.report.edits import edits_in_brief
from hrvstudio.export.report.findings import findings
from hrvstudio.export.report.trend import signal_plot, trend_plot
from hrvstudio.export.report.wording import moment, sentence, share, shortened
from hrvstudio.heartbeat.holter import LONGEST_PAUSE_S
from hrvstudio.model import Recording

_MOST_CHANNELS = 16
_MOST_WARNINGS, _LONGEST_WARNING = 3, 240
_LONGEST_FACT, _LONGEST_COMMENT = 120, 420


def summary(case: Case) -> Iterator[Block]:
    warnings = _warnings(case)
    brief = [shortened(warning, _LONGEST_WARNING) for warning in warnings[:_MOST_WARNINGS]]
    if warnings:
        yield Notice(brief if brief == warnings else [*brief, "The next page has all warnings in full."])
    yield Facts([(name, shortened(fact, _LONGEST_FACT)) for name, fact in _facts(case)], columns=2)
    if len(case.holter.whole.intervals_s):
        yield from findings(case)
    else:
        yield Paragraph("There is no interval between beats, so rates, pauses, ectopy and AF are not known.")
    start_s = case.segments[0].start_s if case.segments else 0.0
    if plot := trend_plot(case.snapshot, case.segments) or signal_plot(case.recording, start_s):
        yield PlotRow([plot])
    if comments := " ".join(case.notes.comments.split()):
        more = " (continued under Reviewer's comments)" if len(comments) > _LONGEST_COMMENT else ""
        yield Paragraph(shortened(comments, _LONGEST_COMMENT) + more, lead="Comments")
    yield Signature([("Reviewer", shortened(case.notes.reviewer, 60)), ("Signature", ""), ("Date", "")])
    yield PageBreak(fit=True)
    if brief != warnings:
        yield Notice(warnings)


def preamble(case: Case) -> Iterator[Block]:
    """What even a report with no summary must say."""
    if warnings := _warnings(case):
        yield Notice(warnings)
    yield Facts(_facts(case), columns=2)


def _warnings(case: Case) -> list[str]:
    simulated = ["This recording is simulated. It comes from no patient."] if case.recording.simulated else []
    return [*simulated, *_silences(case), *map(sentence, case.recording.warnings)]


def _silences(case: Case) -> Iterator[str]:
    silences = case.holter.silences_s
    if longest := silences.highest():
        yield (
            f"No beat is marked in {text.count(len(silences), 'interval')} of over {LONGEST_PAUSE_S:g} s (longest: "
            f"{text.duration(longest[1])} at {moment(case.recording, longest[0])}). This page takes that as lost "
            "signal, not as a pause; an analysis may not. Check the ECG for asystole."
        )


def _facts(case: Case) -> list[tuple[str, str]]:
    recording, counts = case.recording, case.holter.whole
    start = [recording.start_date.isoformat()] if recording.start_date else []
    start += [] if recording.start_time is None else [f"{recording.start_time:%H:%M:%S}"]
    lost_s = case.snapshot.spans.unusable.clipped(0.0, recording.duration_s).covered_s

    def part(time_s: float) -> str:
        return f"{text.duration(time_s)} ({share(time_s, recording.duration_s)})" if time_s else ""

    has_beats = len(case.snapshot.beats) > 0
    facts = [
        ("Patient", " ".join(case.notes.patient.split())),
        ("Privacy", "Names, ids, dates, comments and captions are left out" if case.options.anonymous else ""),
        ("Start", ", ".join(start) or "Not given; times are elapsed"),
        ("Length", text.duration(recording.duration_s)),
        ("Format", recording.format),
        ("Channels", _channels(recording)),
        ("Analysed", f"{part(counts.analysed_s)}, between beats" if counts.analysed_s else ""),
        ("Excluded", part(lost_s) or "Nothing"),
        ("Beats", _beats(case) if has_beats else "None marked"),
        ("Labels", case.labels.source if has_beats else ""),
        ("Edits", edits_in_brief(case.edit_count, case.steps)),
    ]
    return [(name, fact) for name, fact in facts if fact]


def _beats(case: Case) -> str:
    total, counted = len(case.snapshot.beats), len(case.holter.whole.beats)
    beats = f"{total:,}" + (f" (annotator {case.recording.annotator})" if case.recording.annotator else "")
    return beats if counted == total else f"{beats}; {counted:,} not excluded"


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
