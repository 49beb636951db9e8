"""The last chapters: the reviewer's comments, and the methods."""

from __future__ import annotations

from collections.abc import Iterator

from hrvstudio.export.report.anonymity import EXPLANATION
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import Block, Facts, Heading, Paragraph
from hrvstudio.export.report.edits import edit_table, edits_in_brief
from hrvstudio.heartbeat.holter import LONGEST_PAUSE_S, PAUSE_S, RATE_INTERVALS, SHORTEST_RUN
from hrvstudio.version import DISCLAIMER, NAME, __version__

_DEFINITIONS = {
    "Analysed time": "The time between beats, less each interval that reaches into a gap or an excluded span. Beats "
    "inside these are not counted, and no rate, pause or run crosses them.",
    "Rates": "The mean is 60 s divided by the mean interval. The lowest and the highest are taken over "
    f"{RATE_INTERVALS} intervals in a row. Beats of every class count. The time of an event is that of its first beat.",
    "Pause": f"An interval of {PAUSE_S:g} s or more between beats of any class. One of over {LONGEST_PAUSE_S:g} s "
    "is taken as lost signal, like a gap, and is stated in a warning.",
    "Ectopy": "Premature and escape beats, by their labels. A single is one beat, a couplet two in a row, and a run "
    f"{SHORTEST_RUN} or more at any rate. Any other beat ends a run, a fusion beat too, so runs need not match the "
    "spans marked as tachycardia. A run's rate is taken from its first beat to its last.",
    "AF burden": "Confirmed: the share of the analysed time that is marked as atrial fibrillation, without flutter. "
    "Proposed: the share of the time that the detector could judge. The AF analysis leaves intervals of over 10 s out "
    "of both, so its confirmed burden can differ from the first page's.",
}


def comments(case: Case) -> Iterator[Block]:
    if lines := [line for line in case.notes.comments.splitlines() if line.strip()]:
        yield Heading("Reviewer's comments", 1, case.notes.reviewer[:200])
        yield from map(Paragraph, lines)


def methods(case: Case) -> Iterator[Block]:
    yield Heading("Methods", 1)
    facts = [*_DEFINITIONS.items(), ("Beat labels", f"{case.labels.source}.")] if len(case.snapshot.beats) else []
    facts += [("Anonymous", EXPLANATION)] if case.options.anonymous else []
    facts += [("Edits", f"{edits_in_brief(case.edit_count, case.steps)}.")]
    ran = [outcome for outcome in case.outcomes if not outcome.error]
    plugins = {outcome.plugin.name: outcome.plugin for outcome in ran}
    cited = [(plugin.title, plugin.citation) for plugin in plugins.values() if plugin.citation]
    parameters = [("Parameters", "They stand with each analysis's results.")] if ran else []
    yield Facts([*facts, *parameters, *cited, ("Software", f"{NAME} {__version__}. {DISCLAIMER}")])
    if case.steps:
        yield edit_table(case.steps)
