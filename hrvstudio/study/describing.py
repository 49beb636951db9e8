"""The cohort's own section: who is in the study, and who is not and why."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from hrvstudio import text
from hrvstudio.study.cohort import Cohort, Place
from hrvstudio.study.joining import Joined
from hrvstudio.study.leaving_out import Reason
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.tables import listed

_PLACE = ("recording", "segment", "start_s", "end_s")


def describe(joined: Joined) -> Section:
    cohort = joined.cohort
    subjects = len(set(joined.subject_ids))
    sentences = [
        f"{text.count(len(cohort.places), 'row')} of {text.count(subjects, 'subject')}, with "
        f"{text.count(len(cohort.features), 'feature')}.",
        "Each recording counts as a subject of its own."
        if joined.subject_name.casefold() == "recording"
        else f"The column {joined.subject_name} names the subject.",
        f"The outcome is {cohort.outcome_name}"
        + (f", and its positive class is {cohort.classes[1]}." if len(cohort.classes) == 2 else "."),
        *joined.notes,
        *([joined.risk.sentence] if joined.risk.values else []),
    ]
    classes = _classes(cohort)
    return Section(
        "Cohort",
        sentences=sentences,
        warnings=[*_absences(joined), *joined.warnings, *_gaps(joined)],
        sheets=[classes, *_left_out(joined), *_risk(joined), _members(joined)],
        summary={
            "outcome": cohort.outcome_name,
            "classes": list(cohort.classes),
            "positive": cohort.classes[1] if len(cohort.classes) == 2 else None,
            "subject": joined.subject_name,
            "rows": len(cohort.places),
            "subjects": subjects,
            "features": len(cohort.features),
            "class_sizes": [dict(zip(classes.columns, row, strict=True)) for row in classes.rows],
            "left_out": {reason.name.lower(): names for reason in Reason if (names := _names(joined, reason))},
            "unused_features": dict(joined.unused_features),
        },
    )


def _names(joined: Joined, reason: Reason) -> list[str]:
    return list(dict.fromkeys(each.place.recording for each in joined.left_out if each.reason is reason))


def _absences(joined: Joined) -> Iterator[str]:
    for reason in Reason:
        if rows := sum(each.reason is reason for each in joined.left_out):
            names = listed(filter(None, _names(joined, reason)))
            yield f"Left out ({reason.value}): {text.count(rows, 'row')}{f', of {names}' if names else ''}."


def _gaps(joined: Joined) -> Iterator[str]:
    cohort, unused = joined.cohort, joined.unused_features
    for flaw in dict.fromkeys(unused.values()):
        names = [name for name in unused if unused[name] == flaw]
        yield f"Not used, as each {flaw}: {text.count(len(names), 'feature')} ({listed(names, 3)})."
    if partial := [name for name, its in zip(cohort.features, cohort.values.T, strict=True) if np.isnan(its).any()]:
        yield f"Missing in some rows: {text.count(len(partial), 'feature')} ({listed(partial, 3)})."
    if joined.risk.sentence and not joined.risk.values:
        yield joined.risk.sentence
    reasons = zip(cohort.places, joined.risk.reasons, strict=False)
    if unscored := {place.recording: reason for place, reason in reasons if reason}:
        examples = "; ".join(f"{recording}: {reason}" for recording, reason in list(unscored.items())[:2])
        yield f"No CHA2DS2-VASc for {text.count(len(unscored), 'recording')} ({examples}); see cha2ds2_vasc.csv."


def _classes(cohort: Cohort) -> Sheet:
    recordings = np.array([place.recording for place in cohort.places])
    groups = {"all": np.ones(len(recordings), bool), **cohort.subgroups}
    rows: list[Sequence[Cell]] = []
    for title, within in groups.items():
        for number, name in enumerate(cohort.classes):
            its = within & (cohort.outcome == number)
            rows.append([title, name, len(set(cohort.subjects[its])), len(set(recordings[its])), int(its.sum())])
    shown = {"subgroup": "Subgroup"} if cohort.subgroups else {}
    shown |= {"class": cohort.outcome_name, "subjects": "Subjects", "recordings": "Recordings", "rows": "Rows"}
    return Sheet("classes", "Classes", ["subgroup", "class", "subjects", "recordings", "rows"], rows, shown=shown)


def _cells(place: Place) -> tuple[Cell, ...]:
    return place.recording, place.segment, place.start_s, place.end_s


def _left_out(joined: Joined) -> Iterator[Sheet]:
    ordered = sorted(joined.left_out, key=lambda each: list(Reason).index(each.reason))
    if rows := [(*_cells(each.place), each.reason.value, each.detail) for each in ordered]:
        shown = {"recording": "Recording", "segment": "Segment", "start_s": "Start (s)", "reason": "Reason"}
        shown |= {"detail": "Detail"} if any(each.detail for each in ordered) else {}
        yield Sheet("left_out", "Rows left out", [*_PLACE, "reason", "detail"], rows, shown=shown)


def _risk(joined: Joined) -> Iterator[Sheet]:
    if joined.risk.values:
        recordings = (place.recording for place in joined.cohort.places)
        rows = list(dict.fromkeys(zip(recordings, joined.risk.values, joined.risk.reasons, strict=True)))
        yield Sheet("cha2ds2_vasc", "CHA2DS2-VASc", ["recording", "cha2ds2_vasc", "reason"], rows)


def _members(joined: Joined) -> Sheet:
    cohort = joined.cohort
    rows = [
        (*_cells(place), subject, cohort.classes[number])
        for place, subject, number in zip(cohort.places, joined.subject_ids, cohort.outcome, strict=True)
    ]
    return Sheet("members", "Rows used", [*_PLACE, "subject", "class"], rows)
