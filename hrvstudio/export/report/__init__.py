"""The report. Its chapters compose a `Document`, which knows no format; `pdf` or `html` writes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from hrvstudio.analysis.contract import Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.files import write_whole
from hrvstudio.export.grouping import by_segment, by_windows
from hrvstudio.export.report.along_time import window_results
from hrvstudio.export.report.anonymity import anonymised
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.comparison import segments_compared
from hrvstudio.export.report.details import details
from hrvstudio.export.report.document import Block, Document
from hrvstudio.export.report.edits import Step, in_force
from hrvstudio.export.report.hourly import hourly
from hrvstudio.export.report.methods import comments, methods
from hrvstudio.export.report.options import HTML_SUFFIXES, ReportOptions
from hrvstudio.export.report.pinned import pinned_strips
from hrvstudio.export.report.results import segment_results
from hrvstudio.export.report.summary import preamble, summary
from hrvstudio.model import Notes, Snapshot

__all__ = ["write_report"]

_NO_NOTES, _DEFAULTS = Notes(), ReportOptions()


def write_report(
    path: Path,
    snapshot: Snapshot,
    outcomes: Sequence[Outcome],
    *,
    edit_count: int = 0,
    history: Sequence[Step] = (),
    notes: Notes = _NO_NOTES,
    options: ReportOptions = _DEFAULTS,
    progress: Progress = lambda fraction: None,
) -> None:
    """Write the report of one recording, from any thread: HTML if the path ends so, or else a PDF.

    `history` is the review's own. If `progress` raises, nothing is written.
    """
    # Imported here because matplotlib and ReportLab take most of a second to load.
    if path.suffix.lower() in HTML_SUFFIXES:
        from hrvstudio.export.report.html import write_html as write
    else:
        from hrvstudio.export.report.pdf import write_pdf as write

    progress(0.0)
    shown = [outcome for outcome in outcomes if options.shows_analysis(outcome.plugin.name)]
    notes = notes if "comments" in options.sections else replace(notes, comments="")
    case = Case(snapshot, shown, edit_count, in_force(history), notes, options)
    with write_whole(path) as file:
        write(_compose(anonymised(case) if options.anonymous else case), file, progress)


def _compose(case: Case) -> Document:
    sections = case.options.sections
    blocks = [*(summary(case) if "summary" in sections else preamble(case))]
    for key, chapter in (("details", details), ("hourly", hourly), ("strips", pinned_strips)):
        blocks += chapter(case) if key in sections else ()
    blocks += [*_analyses(case), *comments(case), *(methods(case) if "methods" in sections else ())]
    return Document(
        title="Heart rhythm and variability report",
        subject=case.recording.name,
        blocks=blocks,
        paper=case.options.paper,
        anonymous=case.options.anonymous,
        mark="SIMULATED" if case.recording.simulated else "",
        start_of_day_s=case.recording.start_of_day_s,
    )


def _analyses(case: Case) -> Iterator[Block]:
    yield from segments_compared(case.outcomes)
    for group in by_segment(outcome for outcome in case.outcomes if not outcome.segment.window_of):
        yield from segment_results(case.snapshot, group)
    for segment, runs in by_windows(case.outcomes):
        yield from window_results(case.snapshot, segment, runs)
