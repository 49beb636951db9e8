"""The counts of the first page, hour by hour."""

from __future__ import annotations

from collections.abc import Iterator

from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import Block, Column, Heading, Paragraph, Table
from hrvstudio.export.report.wording import moment, share
from hrvstudio.heartbeat.holter import PAUSE_S, Counts

_WIDTHS = {
    "Minutes": 1.15, "Beats": 1.2, "Lowest": 1.1, "Mean": 0.9, "Highest": 1.15, "Pauses": 1.1,
    "V": 1.1, "V×2": 0.9, "V×3+": 0.95, "S": 1.1, "S×2": 0.9, "S×3+": 0.95, "AF": 1.25,
}  # fmt: skip


def hourly(case: Case) -> Iterator[Block]:
    if not len(case.holter.whole.intervals_s):
        return
    yield Heading("Hour by hour", 1)
    yield Paragraph(
        f"Minutes are those analysed, and rates are in bpm. Pauses last {PAUSE_S:g} s or more. V counts ventricular "
        "and S supraventricular beats, ×2 their couplets and ×3+ their runs. AF is the confirmed share of the analysed "
        "time. An event counts in the hour in which it starts. A dash means not known.",
        quiet=True,
    )
    rows = [(moment(case.recording, start_s), *_cells(case, counts)) for start_s, counts in case.holter.hours()]
    columns = [Column("From", 2.15), *(Column(title, width, True) for title, width in _WIDTHS.items())]
    yield Table(columns, [*rows, ("All", *_cells(case, case.holter.whole))], has_total=True)


def _cells(case: Case, counts: Counts) -> list[str]:
    if not len(counts.beats) and not counts.analysed_s:
        return ["0", *["–"] * (len(_WIDTHS) - 1)]
    lowest, highest = (event and event[1] for event in (counts.rates_bpm.lowest(), counts.rates_bpm.highest()))
    return [
        f"{counts.analysed_s / 60:,.1f}",
        f"{len(counts.beats):,}",
        *(f"{rate:.0f}" if rate else "–" for rate in (lowest, counts.mean_rate_bpm, highest)),
        f"{len(counts.pauses()):,}",
        *(
            case.ectopic_count(len(events))
            for kind in (counts.ventricular, counts.supraventricular)
            for events in (kind.beats, kind.couplets, kind.runs)
        ),
        share(counts.af_s, counts.analysed_s) if counts.rhythm_s else "–",
    ]
