"""Groups of outcomes side by side: the chapter that compares segments, and the parts that windows share with it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hrvstudio import text
from hrvstudio.analysis.comparing import Comparison, by_name, compare
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.analysis.result import Feature
from hrvstudio.export.report.document import Block, Column, Heading, Notice, Paragraph, Plot, PlotRow, Table
from hrvstudio.export.report.wording import moment, shortened
from hrvstudio.model import Segment

_MOST_COLUMNS = 6
_MOST_DETAILS = 6


def segments_compared(outcomes: Sequence[Outcome]) -> list[Block]:
    """Nothing, unless an analysis gave results for several segments."""
    alike: dict[tuple[str, float], list[Outcome]] = {}
    for outcome in outcomes:
        window_s = round(outcome.segment.duration_s, 6) if outcome.segment.window_of else 0.0
        alike.setdefault((outcome.plugin.name, window_s), []).append(outcome)
    blocks = [block for (_, window_s), some in alike.items() for block in _analysis(some, window_s)]
    if not blocks:
        return []
    note = "Exclusions, warnings and parameters stand in each segment's own chapter."
    lengths_s = [outcome.segment.duration_s for outcome in outcomes if not outcome.segment.window_of]
    if lengths_s and max(lengths_s) > 1.1 * min(lengths_s):
        shortest, longest = text.duration(min(lengths_s)), text.duration(max(lengths_s))
        note = f"The segments last from {shortest} to {longest}, and many measures change with length. {note}"
    return [Heading("Segments compared", 1), Paragraph(note), *blocks]


def headline(comparison: Comparison) -> list[tuple[Feature, Sequence[float | None]]]:
    """The main features that have a value, each with its row; failing those, the first of the others."""
    rows = zip(comparison.features, comparison.values, strict=True)
    known = [(feature, row) for feature, row in rows if any(value is not None for value in row)]
    return [(feature, row) for feature, row in known if not feature.detail] or known[:_MOST_DETAILS]


def feature_tables(comparison: Comparison, noun: str) -> Iterator[Table]:
    """A column for each group. `noun` is what a group consists of; if empty, groups are not counted."""
    names, groups = list(comparison.groups), list(comparison.groups.values())
    shown = headline(comparison)
    for first in range(0, len(names) if shown else 0, _MOST_COLUMNS):
        part = slice(first, first + _MOST_COLUMNS)
        rows = [[f"{noun.capitalize()}s", *(f"{len(group):,}" for group in groups[part])]] if noun else []
        rows += [
            [feature.title + (f" ({feature.unit})" if feature.unit else ""), *map(text.number, values[part])]
            for feature, values in shown
        ]
        yield Table(
            [Column("Median" if noun else "", 2.6), *(Column(shortened(name, 60), 1, True) for name in names[part])],
            rows,
        )


def plot_rows(plots: Sequence[Plot]) -> list[PlotRow]:
    return [PlotRow(plots[first : first + 2]) for first in range(0, len(plots), 2)]


def _analysis(outcomes: Sequence[Outcome], window_s: float) -> Iterator[Block]:
    places: dict[tuple[str, float, float], list[Outcome]] = {}
    for outcome in outcomes:
        places.setdefault(_place(outcome.segment), []).append(outcome)
    if len({_place(outcome.segment) for outcome in outcomes if not outcome.error}) < 2:
        return
    if not window_s:  # of several runs on one segment, the last stands for it
        places = {place: runs[-1:] for place, runs in places.items()}
    outcomes = [outcome for runs in places.values() for outcome in runs]
    groups = by_name(outcomes)
    if len(groups) < len(places) <= _MOST_COLUMNS:
        recording = outcomes[0].segment.snapshot.recording
        timed = {f"{name}, {moment(recording, start_s)}": runs for (name, start_s, _), runs in places.items()}
        groups = timed if len(timed) == len(places) else groups
    comparison = compare(groups)
    noun = "window" if window_s else "segment" if len(groups) < len(outcomes) else ""
    yield Heading(outcomes[0].plugin.title + (f", windows of {window_s:g} s" if window_s else ""), 2)
    yield from feature_tables(comparison, noun)
    if any(outcome.parameters != outcomes[0].parameters for outcome in outcomes):
        yield Notice(["The segments were not all analysed with the same parameters."])
    yield from plot_rows([Plot(figure) for figure in comparison.figures])


def _place(segment: Segment) -> tuple[str, float, float]:
    whole = segment.window_of or segment
    return whole.name, whole.start_s, whole.end_s
