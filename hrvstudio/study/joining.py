"""From a table of features and what is known of each recording to a cohort, with an account of every row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio import text
from hrvstudio.errors import InputError
from hrvstudio.study import categories
from hrvstudio.study.cohort import Cohort, FloatArray, IntArray
from hrvstudio.study.feature_columns import BOOKKEEPING, SUBJECT_LIKE, read_features
from hrvstudio.study.leaving_out import LeftOut, places_of, sift
from hrvstudio.study.risk_columns import RiskScores, risk_scores
from hrvstudio.study.sources import Sources, read_sources
from hrvstudio.study.tables import Column, is_missing, key_of, listed, read_recordings_table

FEWEST_SUBJECTS = 3
"""In each class."""
_SURELY_SUBJECT = ("subject", "subject_id", "patient", "patient_id", "participant", "participant_id")


@dataclass(frozen=True)
class Design:
    """What a study compares. Columns are named in any letter case, and None is as good as empty."""

    features: Path
    clinical: Path | None
    outcome: str
    _: KW_ONLY
    subject: str | None = None
    """By default a column headed `subject` or `patient`, or else the recording."""
    subgroup: str | None = None
    positive: str | None = None
    """The positive class. Of more than two, it is set against all the others."""
    patterns: Sequence[str] = ()
    """The features to use, such as `scattering_s2_*`; by default all."""
    from_names: str | None = None
    """Columns to read from the recordings' names, such as `subject_{subject}_{task}`."""


@dataclass(frozen=True)
class Choices:
    outcomes: Mapping[str, Sequence[str]]
    """Each column that can be the outcome, with its classes. Of two, the second is positive by default."""
    subjects: Sequence[str]
    subgroups: Sequence[str]
    subject: str
    """The column that is the subject by default; empty if that is the recording."""


@dataclass(frozen=True, kw_only=True)
class Joined:
    cohort: Cohort
    subject_name: str
    subject_ids: Sequence[str]
    """For each row of the cohort."""
    left_out: Sequence[LeftOut]
    unused_features: Mapping[str, str]
    """Each with its reason."""
    risk: RiskScores
    notes: Sequence[str]
    warnings: Sequence[str]


def choices(features: Path | None, clinical: Path | None, from_names: str | None = None) -> Choices:
    """What a form can offer. The features need not exist yet."""
    if features:
        sources = read_sources(features, clinical, from_names or "")
        columns = [each for each in sources.columns.values() if _is_offered(each, sources)]
    else:
        columns = list(read_recordings_table(clinical).columns.values()) if clinical else []
    columns = [column for column in columns if column.key != "recording"]
    classes = {column.name: categories.in_order(categories.labels_of(column.cells)) for column in columns}
    outcomes = {name: its for name, its in classes.items() if len(its) > 1 and categories.can_be_classes(its)}
    outcomes = {
        name: its for name, its in outcomes.items() if len(its) == 2 or not SUBJECT_LIKE.fullmatch(key_of(name))
    }
    subjects = [each.name for each in columns if len(classes[each.name]) > 2 and not BOOKKEEPING.fullmatch(each.key)]
    usual = _usual_subject({column.key: column for column in columns})
    return Choices(outcomes, subjects, list(outcomes), usual.name if usual else "")


def join(design: Design) -> Joined:
    sources = read_sources(design.features, design.clinical, design.from_names or "")
    outcome = sources.find(design.outcome)
    subject = sources.find(design.subject) if design.subject else _usual_subject(sources.columns, outcome)
    subject = subject or sources.columns["recording"]
    subgroup = sources.find(design.subgroup) if design.subgroup else None
    roles = [column for column in (outcome, subject, subgroup) if column]
    features, notes = read_features(sources.features, design.patterns, [column.key for column in roles])
    unused = {}
    if outcome.key == "rhythm" and sources.is_of_features(outcome):
        unused = {name: "restates the outcome" for name in features if name.startswith("af_confirmed_")}
        notes.append("Only windows that are wholly of one rhythm are used.")
    features = {name: values for name, values in features.items() if name not in unused}
    places = places_of(sources.features)
    rows, left_out = sift(sources, places, features, outcome, subject)

    warnings = [*(sources.matches.notes if sources.matches else ()), *_doubts(design, sources, roles)]
    outcome, subject = outcome.take(rows), subject.take(rows)
    classes, membership = _classes(outcome, design.positive)
    ids = list(subject.cells) if subject.key == "recording" else _subject_ids(subject)
    numbers = {name: place for place, name in enumerate(dict.fromkeys(ids))}
    subjects = np.array([numbers[name] for name in ids], np.intp)
    _check_size(outcome, classes, membership, subjects)
    unused |= {name: flaw for name, values in features.items() if (flaw := _flaw(values[rows]))}
    usable = {name: values[rows] for name, values in features.items() if name not in unused}
    _check_values(usable, unused, sources.features.name)
    risk = risk_scores({key: column.take(rows) for key, column in sources.columns.items()}, outcome)
    has_scores = any(value is not None for value in risk.values)
    cohort = Cohort(
        places=[places[row] for row in rows],
        features=list(usable),
        values=np.column_stack(list(usable.values())),
        outcome_name=outcome.name,
        classes=classes,
        outcome=membership,
        subjects=subjects,
        subgroups=_subgroups(subgroup.take(rows), warnings) if subgroup else {},
        scores={"cha2ds2_vasc": np.array(risk.values, np.float64)} if has_scores else {},
    )
    return Joined(
        cohort=cohort,
        subject_name=subject.name,
        subject_ids=ids,
        left_out=left_out,
        unused_features=unused,
        risk=risk,
        notes=notes,
        warnings=[*warnings, *categories.merged_spellings(outcome), *_restatements(cohort)],
    )


def _is_offered(column: Column, sources: Sources) -> bool:
    """Of the features' own columns, those that cannot be measurements."""
    if not sources.is_of_features(column) or column.key in ("segment", "rhythm") or SUBJECT_LIKE.fullmatch(column.key):
        return True
    is_ours = "warnings" in sources.features.columns
    return not is_ours and not BOOKKEEPING.fullmatch(column.key) and categories.can_be_classes(list(set(column.cells)))


def _usual_subject(columns: Mapping[str, Column], outcome: Column | None = None) -> Column | None:
    """A column of two values, as `patient` is where it tells patients from controls, names no subjects."""
    found = (columns[key] for key in _SURELY_SUBJECT if key in columns)
    return next((each for each in found if each is not outcome and len(set(each.cells) - {""}) > 2), None)


def _subject_ids(subject: Column) -> list[str]:
    first: dict[str, str] = {}
    return [first.setdefault(cell.casefold(), cell) for cell in subject.cells]


def _doubts(design: Design, sources: Sources, roles: Sequence[Column]) -> list[str]:
    doubts = [
        f"{sources.features.name} has a column {column.name} too; the one from {column.source} is used."
        for column in roles
        if column.key in sources.features.columns and not sources.is_of_features(column)
    ]
    for key, column in sources.columns.items():
        if not design.subject and SUBJECT_LIKE.fullmatch(key) and column not in roles:
            pairs = {pair for pair in zip(column.cells, roles[1].cells, strict=True) if not is_missing(pair[0])}
            if len(pairs) > len(dict(pairs)):
                doubts.append(
                    f"Recordings share values of {column.name}, yet count as different subjects. If that column names "
                    f"the subject, the results are too confident: choose it (--subject {key})."
                )
    return doubts


def _classes(outcome: Column, positive: str | None) -> tuple[list[str], IntArray]:
    labels = categories.labels_of(outcome.cells)
    classes = categories.in_order(labels)
    if len(classes) < 2:
        raise InputError(
            f"{outcome.source}: {outcome.name} has one class only: it is {classes[0]} in all "
            f"{text.count(len(labels), 'usable row')}; a study needs two classes or more"
        )
    categories.check_classes(outcome, classes)
    if positive:
        labels, classes = categories.with_positive(labels, positive, outcome.name)
    return classes, np.array([classes.index(label) for label in labels], np.intp)


def _check_size(outcome: Column, classes: Sequence[str], membership: IntArray, subjects: IntArray) -> None:
    counts = {name: len(np.unique(subjects[membership == place])) for place, name in enumerate(classes)}
    if min(counts.values()) < FEWEST_SUBJECTS:
        sizes = ", ".join(f"{count:,} with {name}" for name, count in counts.items())
        merging = ", or set one class against the rest with --positive" if len(classes) > 2 else ""
        raise InputError(
            f"{outcome.source}: too few subjects in {outcome.name} ({sizes}); each class needs at least "
            f"{FEWEST_SUBJECTS}, so add recordings{merging}"
        )


def _flaw(values: FloatArray) -> str:
    given = values[~np.isnan(values)]
    if len(given) < 2:
        return "has a value in one row only" if len(given) else "has no value"
    return "is constant" if given.min() == given.max() else ""


def _check_values(usable: Mapping[str, FloatArray], unused: Mapping[str, str], source: str) -> None:
    if not usable:
        flaws = listed((f"{name} {flaw}" for name, flaw in unused.items()), 4)
        raise InputError(f"{source}: no feature can be compared ({flaws}); choose other features or analyses")


def _subgroups(column: Column, warnings: list[str]) -> dict[str, NDArray[np.bool_]]:
    labels = categories.labels_of(column.cells)
    classes = categories.in_order(labels)
    categories.check_classes(column, classes)
    warnings += categories.merged_spellings(column)
    if unknown := labels.count(""):
        warnings.append(f"In no subgroup, since {column.name} is not given: {text.count(unknown, 'row')}.")
    return {f"{column.name} = {name}": np.array(labels) == name for name in classes}


def _restatements(cohort: Cohort) -> list[str]:
    """A warning of features that have one value for each class, as a copy of the outcome has."""
    copies = [
        name
        for name, values in zip(cohort.features, cohort.values.T, strict=True)
        if len(np.unique(values)) == len(cohort.classes) == len(set(zip(values, cohort.outcome, strict=True)))
    ]
    sentence = f"One value for each class, as if a copy of the outcome: {listed(copies)}. If so, leave it out."
    return [sentence] if copies else []
