"""The chapter of a segment: a section for each of its analyses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hrvstudio import text
from hrvstudio.analysis.contract import Plugin
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.parameters import Channels, Number, Parameter
from hrvstudio.export.report.comparison import plot_rows
from hrvstudio.export.report.document import Block, Heading, Notice, Paragraph, Plot, Values
from hrvstudio.export.report.wording import moment, sentence, shortened
from hrvstudio.model import Recording, Segment, Snapshot, SpanKind


def segment_results(snapshot: Snapshot, outcomes: Sequence[Outcome]) -> Iterator[Block]:
    yield segment_heading(snapshot.recording, outcomes[0].segment)
    for outcome in outcomes:
        yield from _analysis(outcome, snapshot)


def segment_heading(recording: Recording, segment: Segment, ending: str = "") -> Heading:
    is_whole = segment.name == "whole" and (segment.start_s, segment.end_s) == (0.0, recording.duration_s)
    facts = [f"{moment(recording, segment.start_s)} to {moment(recording, segment.end_s)}"]
    facts += [text.duration(segment.duration_s)]
    facts += [text.count(len(segment.beats), "beat")] if len(segment.beats) else []
    return Heading(
        ("Whole recording" if is_whole else f"Segment: {shortened(segment.name, 200)}") + ending, 1, " · ".join(facts)
    )


def introduction(plugin: Plugin) -> Iterator[Paragraph]:
    if plugin.summary:
        yield Paragraph(sentence(plugin.summary))
    if plugin.reading:
        yield Paragraph(sentence(plugin.reading), lead="How to read it")


def parameter_values(outcome: Outcome) -> Iterator[Values]:
    if settings := [_setting(each, outcome.parameters[each.name]) for each in outcome.plugin.parameters]:
        yield Values(settings, title="Parameters", quiet=True)


def stale_warning(outcomes: Sequence[Outcome], snapshot: Snapshot) -> list[str]:
    is_stale = any(_stale(outcome, snapshot) for outcome in outcomes)
    return ["The review was edited here after this analysis ran; run it again."] if is_stale else []


def _analysis(outcome: Outcome, snapshot: Snapshot) -> Iterator[Block]:
    plugin, result = outcome.plugin, outcome.result
    yield Heading(plugin.title, 2)
    stale = stale_warning([outcome], snapshot)
    if outcome.error:
        yield Notice([sentence(f"Not analysed: {outcome.error}"), *stale])
        return
    yield from introduction(plugin)
    if shown := [feature for feature in result.features if not feature.detail]:
        yield Values([(feature.title, text.number(feature.value), feature.unit) for feature in shown])
    excluded = " ".join(map(sentence, dict.fromkeys(outcome.exclusions))) or "Nothing."
    yield Paragraph(excluded, lead="Excluded", quiet=True)
    if warnings := [*stale, *map(sentence, dict.fromkeys(outcome.warnings))]:
        yield Notice(warnings)
    yield from parameter_values(outcome)
    yield from plot_rows([Plot(figure) for figure in result.figures])


def _setting(parameter: Parameter, value: object) -> tuple[str, str, str]:
    if isinstance(parameter, Channels):
        return parameter.title, parameter.format(value).replace(",", ", ") or "automatic", ""
    is_word = isinstance(parameter, Number) and isinstance(value, str)
    return parameter.title, parameter.format(value) or "none", "" if is_word else parameter.unit


def _stale(outcome: Outcome, snapshot: Snapshot) -> bool:
    """Whether the beats or spans that the analysis could read differ from those that the first page describes."""
    then = outcome.segment.snapshot
    if then is snapshot:
        return False
    start_s, end_s = outcome.segment.start_s - outcome.result.lead_in_s, outcome.segment.end_s
    beats, spans = [], []
    for each in (then, snapshot):
        within = each.beats.between(start_s, end_s)
        beats.append(each.beats[max(within.start - 1, 0) : within.stop])
        spans.append(each.spans.of_kind(SpanKind.RHYTHM, SpanKind.EXCLUDED).clipped(start_s, end_s))
    return beats[0] != beats[1] or spans[0] != spans[1]
