"""The chapter of a segment that was analysed in windows."""

from __future__ import annotations

import colorsys
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from hrvstudio import text
from hrvstudio.analysis.comparing import MIXED, UNMARKED, by_rhythm, compare, feature_values
from hrvstudio.analysis.figures import Axis, Figure, Points
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.export.report.comparison import feature_tables, headline, plot_rows
from hrvstudio.export.report.document import Block, Heading, Notice, Paragraph, Plot
from hrvstudio.export.report.results import introduction, parameter_values, segment_heading, stale_warning
from hrvstudio.export.report.wording import sentence
from hrvstudio.export.windows import counted, left_over
from hrvstudio.model import Segment, Snapshot
from hrvstudio.palette import EXCLUDED_COLOR, rhythm_color, series_color

_MOST_TRENDS = 6
_MOST_COUNTED = 8
_PALEST = 0.58


def window_results(snapshot: Snapshot, segment: Segment, runs: Sequence[Sequence[Outcome]]) -> Iterator[Block]:
    """Each run is one analysis of the same windows of the segment, in order of time."""
    windows = [outcome.segment for outcome in runs[0]]
    length_s = windows[0].duration_s
    step_s = float(np.diff([window.start_s for window in windows]).min()) if len(windows) > 1 else length_s
    yield segment_heading(snapshot.recording, segment, ", along time")
    spacing = "end to end" if abs(step_s - length_s) < 1e-6 else f"one every {step_s:g} s"
    cut = [f"{text.count(len(windows), 'window')} of {length_s:g} s, {spacing}", left_over(windows[-1])]
    if len(segment.rhythms):
        cut.append(f"a window counts for a rhythm only if that covers all of it, and otherwise as {MIXED.lower()}")
    yield Paragraph(" ".join(map(sentence, filter(None, cut))))
    for outcomes in runs:
        yield from _analysis(outcomes, segment, snapshot)


def _analysis(outcomes: Sequence[Outcome], segment: Segment, snapshot: Snapshot) -> Iterator[Block]:
    plugin = outcomes[0].plugin
    yield Heading(plugin.title, 2)
    said = [[f"not analysed: {outcome.error}"] if outcome.error else outcome.warnings for outcome in outcomes]
    warnings = [*stale_warning(outcomes, snapshot), *map(sentence, counted(said, _MOST_COUNTED))]
    if all(outcome.error for outcome in outcomes):
        yield Notice(warnings)
        return
    yield from introduction(plugin)
    groups = by_rhythm(outcomes)
    colors = [_color(name, group) for name, group in groups.items()]
    comparison = compare(groups)
    features = [feature for feature, _ in headline(comparison)]
    # A constant has no trend, and a count of intervals says how much went in, not what came out.
    moving = [each for each in features if _varies(each, outcomes) and not each.name.endswith("count")] or features
    yield from plot_rows([Plot(_trend(feature, groups, segment), colors=colors) for feature in moving[:_MOST_TRENDS]])
    yield from feature_tables(comparison, "window")
    yield from plot_rows([Plot(figure, colors=colors) for figure in comparison.figures])
    excluded = counted([outcome.exclusions for outcome in outcomes], _MOST_COUNTED)
    yield Paragraph(" ".join(map(sentence, excluded)) or "Nothing.", lead="Excluded", quiet=True)
    if warnings:
        yield Notice(warnings)
    yield from parameter_values(outcomes[0])


def _varies(feature: Feature, outcomes: Sequence[Outcome]) -> bool:
    values = feature_values(outcomes, [feature.name])
    return bool(np.nanmin(values) < np.nanmax(values))


def _trend(feature: Feature, groups: Mapping[str, Sequence[Outcome]], segment: Segment) -> Figure:
    layers = [
        Points(
            [(outcome.segment.start_s + outcome.segment.end_s) / 2 for outcome in group],
            feature_values(group, [feature.name])[:, 0],
            "" if list(groups) == [UNMARKED] else name,
        )
        for name, group in groups.items()
    ]
    time = Axis("Time", time=True, limits=(segment.start_s, segment.end_s))
    return Figure(f"{feature.title} by window", time, Axis(feature.title, feature.unit), layers)


def _color(name: str, group: Sequence[Outcome]) -> str:
    """The rhythm's colour, darkened if it suits a band but is too pale for a dot or a line."""
    if name in (MIXED, UNMARKED):
        return EXCLUDED_COLOR if name == MIXED else "#39434e" if _has_rhythms(group[0]) else series_color(0)
    color = rhythm_color(group[0].segment.main_rhythm[0])
    hue, lightness, _ = colorsys.rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(color[1:])))
    if lightness <= _PALEST:
        return color
    darker = colorsys.hls_to_rgb(hue, 0.4, 0.8)
    return "#" + bytes(round(255 * channel) for channel in darker).hex()


def _has_rhythms(outcome: Outcome) -> bool:
    return bool(len((outcome.segment.window_of or outcome.segment).rhythms))
