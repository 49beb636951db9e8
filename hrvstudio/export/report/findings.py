"""The four tables of the first page, and the sentences that they need."""

from __future__ import annotations

from collections.abc import Iterator

from hrvstudio import text
from hrvstudio.export.report.case import Case
from hrvstudio.export.report.document import Block, Column, Paragraph, SideBySide, Table
from hrvstudio.export.report.results import stale_warning
from hrvstudio.export.report.wording import moment, share, shortened
from hrvstudio.heartbeat.holter import LONG_PAUSE_S, PAUSE_S, RATE_INTERVALS, SHORTEST_RUN, Ectopy
from hrvstudio.model import BeatClass

_HRV_FEATURES = ("sdnn_ms", "sdann_ms", "rmssd_ms", "pnn50_pct", "lf_ms2", "hf_ms2")
_LEFT, _RIGHT = 10.0, 11.5
_NEARLY_ALL = 0.99


def findings(case: Case) -> Iterator[Block]:
    yield SideBySide([_rates(case), _ectopy(case)])
    yield SideBySide([_variability(case), _fibrillation(case)])
    yield Paragraph(" ".join(_caveats(case)), quiet=True)


def _event(case: Case, event: tuple[float, float] | None, form: str) -> tuple[str, str]:
    return (form.format(event[1]), moment(case.recording, event[0])) if event else ("–", "")


def _rates(case: Case) -> Table:
    counts = case.holter.whole
    longest = "Longest pause" if len(counts.pauses()) else "Longest interval"
    rows = [
        ("Mean rate", f"{counts.mean_rate_bpm:.0f} bpm", ""),
        ("Lowest rate", *_event(case, counts.rates_bpm.lowest(), "{:.0f} bpm")),
        ("Highest rate", *_event(case, counts.rates_bpm.highest(), "{:.0f} bpm")),
        *((f"Pauses ≥ {least_s:g} s", f"{len(counts.pauses(least_s)):,}", "") for least_s in (PAUSE_S, LONG_PAUSE_S)),
        (longest, *_event(case, counts.intervals_s.highest(), "{:.2f} s")),
    ]
    return Table([Column("Rate and pauses", 4.2), Column("", 2.3, True), Column("At", _LEFT - 6.5, True)], rows)


def _ectopy(case: Case) -> Table:
    kinds = case.holter.whole.ventricular, case.holter.whole.supraventricular
    if not case.labels.complete and not any(len(kind.beats) for kind in kinds):
        reason = "Not known: these beats carry no labels that tell ventricular or supraventricular beats from normal."
        return Table([Column("Ectopy", _RIGHT)], [[reason]])
    names = ["Beats", "Singles", "Couplets", f"Runs of ≥ {SHORTEST_RUN}", "Longest run", "Fastest run"]
    columns = [Column("Ectopy", 2.9), Column("Ventricular", 4.3, True), Column("Supraventricular", 4.3, True)]
    return Table(columns, list(zip(names, *(_ectopy_column(case, kind) for kind in kinds), strict=True)))


def _ectopy_column(case: Case, kind: Ectopy) -> list[str]:
    beats = case.ectopic_count(len(kind.beats))
    if len(kind.beats):
        part = share(len(kind.beats), len(case.holter.whole.beats))
        beats = f"{beats} ({part})" if case.labels.complete else f"{beats} labelled"
    extremes = (
        _event(case, kind.runs.highest(), "{:,.0f} beats"),
        _event(case, kind.run_rates_bpm.highest(), "{:.0f} bpm"),
    )
    return [
        beats,
        *(case.ectopic_count(len(groups)) for groups in (kind.singles, kind.couplets, kind.runs)),
        *(f"{value} at {time}" if time else value for value, time in extremes),
    ]


def _variability(case: Case) -> Table:
    outcome = case.widest("hrv")
    if outcome is None:
        return Table([Column("Variability", _LEFT)], [[f"{_absence(case, 'hrv')}."]])
    features = {feature.name: feature for feature in outcome.result.features}
    cells = [
        (each.title, "–" if each.value is None else f"{text.number(each.value)} {each.unit}")
        for each in map(features.get, _HRV_FEATURES)
        if each
    ]
    where = "Whole recording" if case.is_whole(outcome.segment) else f"{text.duration(outcome.segment.duration_s)} only"
    return Table([Column("Variability", _LEFT / 2), Column(where, _LEFT / 2, True)], cells)


def _fibrillation(case: Case) -> Table:
    counts, episodes = case.holter.whole, case.holter.af_episodes_s()
    confirmed = ["No rhythm marked", "–", "–", "–"]
    if counts.rhythm_s:
        longest = episodes.highest()
        confirmed = [share(counts.af_s, counts.analysed_s), text.duration(counts.af_s), f"{len(episodes):,}"]
        confirmed.append(text.duration(longest[1]) if longest else "–")
    proposed = [_absence(case, "af"), "–", "–", "–"]
    if (outcome := case.widest("af")) and case.is_whole(outcome.segment):
        burden_pct, time_s, number, longest_s = (
            outcome.features.get(f"af_{name}") or 0.0 for name in ("burden_pct", "time_s", "episodes", "longest_s")
        )
        proposed = [share(burden_pct, 100), text.duration(time_s), f"{number:,.0f}"]
        proposed.append(text.duration(longest_s) if number else "–")
    columns = [Column("Atrial fibrillation", 4.1), Column("Confirmed", 3.7, True), Column("Proposed", 3.7, True)]
    return Table(
        columns, list(zip(("Burden", "Time", "Episodes", "Longest episode"), confirmed, proposed, strict=True))
    )


def _absence(case: Case, analysis: str) -> str:
    runs = [outcome for outcome in case.outcomes if outcome.plugin.name == analysis]
    if not runs:
        return "Not in this report"
    return "Gave no result" if all(outcome.error for outcome in runs) else "Run on parts only"


def _caveats(case: Case) -> Iterator[str]:
    counts = case.holter.whole
    yield (
        f"The lowest and highest rates are means over {RATE_INTERVALS} intervals of beats of every class, so they can "
        "differ from single beats in the trend, from a short run, and from an analysis of normal beats."
    )
    if len(counts.pauses()):
        yield "A beat that was missed also counts as a pause."
    others = [
        (counts.of_class(each), each.name.lower()) for each in (BeatClass.FUSION, BeatClass.PACED, BeatClass.UNKNOWN)
    ]
    if named := [f"{number:,} {name}" for number, name in others if number]:
        yield f"Beats counted as neither normal nor ectopic: {', '.join(named)}. Such a beat ends a run."
    if counts.rhythm_s or case.widest("af"):
        yield "Confirmed AF is marked in the file or in review; proposed AF is the detector's, unchecked."
    if 0 < counts.rhythm_s < _NEARLY_ALL * counts.analysed_s:
        yield f"A rhythm is marked in only {share(counts.rhythm_s, counts.analysed_s)} of the analysed time."
    yield from _analysis_caveats(case)


def _analysis_caveats(case: Case) -> Iterator[str]:
    if hrv := case.widest("hrv"):
        segment = hrv.segment
        if not case.is_whole(segment):
            start, end = (moment(case.recording, time_s) for time_s in (segment.start_s, segment.end_s))
            yield f"Variability is that of {shortened(segment.name, 40)}, {start} to {end}."
        if case.holter.between(segment.start_s, segment.end_s).af_s:
            yield "Variability includes time in AF, where it does not reflect autonomic tone."
        elif (af := case.widest("af")) and any(
            span.start_s < segment.end_s and span.end_s > segment.start_s for span in af.result.spans
        ):
            yield "Variability includes proposed AF; in AF it does not reflect autonomic tone."
    for name, words in (("hrv", "variability"), ("af", "AF")):
        if not (outcome := case.widest(name)) or (name == "af" and not case.is_whole(outcome.segment)):
            continue
        if stale_warning([outcome], case.snapshot):
            yield f"The {words} analysis is older than an edit; run it again."
        elif outcome.result.warnings:
            yield f"The {words} analysis has {text.count(len(outcome.result.warnings), 'warning')}; see its section."
