"""All that the chapters of one report draw on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.report.edits import Labels, Step, labels_of
from hrvstudio.export.report.options import ReportOptions
from hrvstudio.heartbeat.holter import Holter
from hrvstudio.model import Notes, Recording, Segment, Snapshot


@dataclass(frozen=True, eq=False)
class Case:
    snapshot: Snapshot
    outcomes: Sequence[Outcome]
    """Those that the report shows."""
    edit_count: int
    steps: Sequence[Step]
    """The edits in force."""
    notes: Notes
    options: ReportOptions

    @property
    def recording(self) -> Recording:
        return self.snapshot.recording

    @cached_property
    def holter(self) -> Holter:
        return Holter(self.snapshot)

    @cached_property
    def labels(self) -> Labels:
        return labels_of(self.snapshot, self.steps)

    @cached_property
    def segments(self) -> list[Segment]:
        """Each analysed segment once; for windows, the segment that they were cut from."""
        segments = (outcome.segment.window_of or outcome.segment for outcome in self.outcomes)
        return list({(each.name, each.start_s, each.end_s): each for each in segments}.values())

    def is_whole(self, segment: Segment) -> bool:
        return segment.start_s <= 0 and segment.end_s >= self.recording.duration_s

    def widest(self, analysis: str) -> Outcome | None:
        """The analysis of the longest segment that gave a result; of several runs, the last."""
        runs = [each for each in self.outcomes if each.plugin.name == analysis]
        given = [each for each in reversed(runs) if not each.error and not each.segment.window_of]
        return max(given, key=lambda outcome: outcome.segment.duration_s, default=None)

    def ectopic_count(self, number: int) -> str:
        """Where not every beat has a class, none counted does not mean none."""
        return f"{number:,}" if self.labels.complete or number else "–"
