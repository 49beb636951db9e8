"""Which outcomes belong together: one row of the CSV, one chapter of the report."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.model import Segment


def by_segment(outcomes: Iterable[Outcome]) -> list[list[Outcome]]:
    """Outcomes by recording and segment, in order of appearance.

    An analysis that ran again on a segment, as with other parameters, starts another group, so neither is lost.
    """
    runs: Counter[object] = Counter()
    groups: dict[object, list[Outcome]] = {}
    for outcome in outcomes:
        segment = outcome.segment
        place = (segment.snapshot.recording, segment.name, segment.start_s, segment.end_s, _parent(segment))
        runs[place, outcome.plugin.name] += 1
        groups.setdefault((place, runs[place, outcome.plugin.name]), []).append(outcome)
    return list(groups.values())


def by_windows(outcomes: Iterable[Outcome]) -> list[tuple[Segment, list[list[Outcome]]]]:
    """Each segment that was cut into windows, with its runs: one analysis of all those windows, in order of time."""
    runs: dict[tuple[Segment, float, str, str], list[Outcome]] = {}
    for outcome in outcomes:
        if segment := outcome.segment.window_of:
            length_s = round(outcome.segment.duration_s, 6)
            runs.setdefault((segment, length_s, outcome.plugin.name, repr(outcome.parameters)), []).append(outcome)
    chapters: dict[object, tuple[Segment, list[list[Outcome]]]] = {}
    for (segment, length_s, _, _), run in runs.items():
        run.sort(key=lambda outcome: outcome.segment.start_s)
        cut = (segment.name, segment.start_s, segment.end_s, length_s, *(each.segment.start_s for each in run))
        chapters.setdefault(cut, (segment, []))[1].append(run)
    return list(chapters.values())


def _parent(segment: Segment) -> tuple[float, float] | None:
    return (segment.window_of.start_s, segment.window_of.end_s) if segment.window_of else None
