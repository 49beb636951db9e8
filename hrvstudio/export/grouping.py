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


def _parent(segment: Segment) -> tuple[float, float] | None:
    return (segment.window_of.start_s, segment.window_of.end_s) if segment.window_of else None
