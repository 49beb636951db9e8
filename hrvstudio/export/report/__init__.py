"""The report. Its chapters compose a `Document`, which knows no format; `pdf` writes it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.errors import ExportError
from hrvstudio.export.files import write_whole
from hrvstudio.export.grouping import by_segment, by_windows
from hrvstudio.export.report.along_time import window_results
from hrvstudio.export.report.comparison import segments_compared
from hrvstudio.export.report.document import Document
from hrvstudio.export.report.edits import Step
from hrvstudio.export.report.options import ReportOptions
from hrvstudio.export.report.overview import overview
from hrvstudio.export.report.results import methods, segment_results
from hrvstudio.model import Notes, Snapshot

__all__ = ["write_report"]


def write_report(
    path: Path,
    snapshot: Snapshot,
    outcomes: Sequence[Outcome],
    *,
    edit_count: int = 0,
    history: Sequence[Step] = (),
    notes: Notes = Notes(),  # noqa: B008  (frozen)
    options: ReportOptions = ReportOptions(),  # noqa: B008
    progress: Progress = lambda fraction: None,
) -> None:
    """Write the PDF report of one recording, from any thread. If `progress` raises, nothing is written.

    `history` is the review's own: `review.history`.
    """
    if path.suffix.lower() in (".htm", ".html"):
        raise ExportError(f"{path} could not be written: a report is a PDF; end its name with .pdf")
    # Imported here because matplotlib and ReportLab take most of a second to load.
    from hrvstudio.export.report.pdf import write_pdf

    progress(0.0)
    with write_whole(path) as file:
        write_pdf(_compose(snapshot, outcomes, edit_count), file, progress)


def _compose(snapshot: Snapshot, outcomes: Sequence[Outcome], edit_count: int) -> Document:
    recording = snapshot.recording
    groups = by_segment(outcome for outcome in outcomes if not outcome.segment.window_of)
    windowed = by_windows(outcomes)
    segments = [*(group[0].segment for group in groups), *(segment for segment, _ in windowed)]
    distinct = {(segment.name, segment.start_s, segment.end_s): segment for segment in segments}
    blocks = [*overview(snapshot, list(distinct.values()), edit_count), *segments_compared(outcomes)]
    for group in groups:
        blocks += segment_results(snapshot, group)
    for segment, runs in windowed:
        blocks += window_results(snapshot, segment, runs)
    blocks += methods(outcomes)
    return Document(
        title="Heart rhythm and variability report",
        subject=recording.name,
        blocks=blocks,
        mark="SIMULATED" if recording.simulated else "",
        start_of_day_s=recording.start_of_day_s,
    )
