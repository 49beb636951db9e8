"""From a cohort to a validated classifier: its section of the report, and the model trained on all the rows."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np

from hrvstudio import text
from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.batch.provenance import Provenance
from hrvstudio.study.classifiers import wording
from hrvstudio.study.classifiers.figures import figures
from hrvstudio.study.classifiers.findings import Findings, Run
from hrvstudio.study.classifiers.folds import CannotSplit, membership
from hrvstudio.study.classifiers.scoring import Scores, score
from hrvstudio.study.classifiers.sheets import sheets
from hrvstudio.study.classifiers.training import Rows, train
from hrvstudio.study.classifiers.validation import validate
from hrvstudio.study.cohort import Cohort, FloatArray, IntArray
from hrvstudio.study.models.model import Model, Training, analysis_of
from hrvstudio.study.sections import Section
from hrvstudio.study.settings import StudySettings

_TITLE = "Classifier"
_FEWEST_PER_CLASS = 3
_MULTIFRACTAL = ("multifractal_width", "multifractal_c1", "multifractal_c2", "multifractal_c3")
_MOMENTS = ("hrv_variance_ms2", "hrv_skewness", "hrv_kurtosis")
_GADHOUMI_SETS = {"Multifractal": _MULTIFRACTAL, "Moments": _MOMENTS, "Both": _MULTIFRACTAL + _MOMENTS}


def classify(
    cohort: Cohort, settings: StudySettings, provenance: Provenance | None = None, progress: Progress = lambda _: None
) -> tuple[Section, Model | None]:
    """Where there can be no classifier, the section says why and there is no model."""
    if settings.classifier == "none":
        return Section(_TITLE, sentences=["No classifier was asked for."], summary={"classifier": "none"}), None
    by_subject = settings.validation == "subject"
    rows = Rows(cohort.values, cohort.outcome, cohort.subjects if by_subject else np.arange(len(cohort.outcome)))
    counts = membership(rows.outcome, rows.units)[0].sum(axis=0)
    if counts.min() < _FEWEST_PER_CLASS:
        few = text.count(int(counts.min()), "subject" if by_subject else "row")
        reason = f"class {cohort.classes[counts.argmin()]} has only {few}, and each class needs {_FEWEST_PER_CLASS}"
        return _refusal(f"{reason}; add subjects or merge classes"), None
    try:
        findings = _findings(cohort, rows, settings, progress)
    except CannotSplit:
        return _refusal("a fold leaves too few subjects of a class to train on; use more folds or add subjects"), None
    section = Section(
        findings.titled(_TITLE),
        sentences=list(wording.sentences(findings)),
        warnings=list(wording.warnings(findings)),
        sheets=sheets(findings),
        figures=figures(findings),
        summary=wording.summary(findings),
    )
    model = _model(findings, rows, provenance)
    progress(1.0)
    return section, model


def _refusal(reason: str) -> Section:
    summary = {"classifier": "none", "classifier_skipped": reason}
    return Section(_TITLE, warnings=[f"No classifier was trained: {reason}."], summary=summary)


def _findings(cohort: Cohort, rows: Rows, settings: StudySettings, progress: Progress) -> Findings:
    sets = _GADHOUMI_SETS if set(_GADHOUMI_SETS["Both"]) <= set(cohort.features) else {}
    step = 0.95 / (len(sets) + 1)

    def scored(scores: FloatArray, folds: IntArray, done: float) -> Scores:
        progress(done)
        return score(scores, folds, cohort.outcome, cohort.subjects, settings.seed)

    def run(values: FloatArray, settings: StudySettings, place: int) -> Run:
        end = (place + 1) * step
        validation = validate(replace(rows, values=values), settings, progress_part(progress, place * step, end))
        return Run(validation, scored(validation.scores, validation.folds, end))

    main = run(cohort.values, settings, 0)
    compared = {
        title: main
        if set(names) == set(cohort.features) and not settings.select
        else run(np.column_stack([cohort.column(name) for name in names]), replace(settings, select=None), place)
        for place, (title, names) in enumerate(sets.items(), 1)
    }
    by_kind = main.validation.scores_by_kind if settings.classifier == "best" else {}
    kinds = {kind: scored(scores, main.validation.folds, 0.96) for kind, scores in by_kind.items()}
    return Findings(cohort, settings, main, compared, kinds)


def _model(findings: Findings, rows: Rows, provenance: Provenance | None) -> Model:
    cohort, final = findings.cohort, findings.main.validation.final
    scaling, rule = train(rows, final, findings.settings.seed)
    known = provenance.parameters if provenance else {}
    needed = {analysis_of(feature, known) for feature in findings.selected}
    parameters = {name: dict(values) for name, values in known.items() if name in needed}
    lengths_s = [each.end_s - each.start_s for each in cohort.places if each.start_s is not None and each.end_s]
    return Model(
        classifier=final.kind,
        outcome_name=cohort.outcome_name,
        classes=tuple(cohort.classes),
        features=tuple(findings.selected),
        # As they will be after loading; JSON has no infinity, but a parameter reads the word.
        parameters=json.loads(json.dumps(parameters), parse_constant=lambda word: str(float(word))),
        training=Training(
            rows=len(cohort.outcome),
            subjects=len(np.unique(cohort.subjects)),
            length_s=float(np.median(lengths_s)) if lengths_s and np.median(lengths_s) > 0 else None,
            corrected=bool(provenance and provenance.correct),
            detected=bool(provenance and provenance.detect),
            protocol=findings.protocol,
            scores={name: each.value for name, each in findings.main.scores.headline.items() if each.value is not None},
            version=provenance.version if provenance else "",
        ),
        scaling=scaling,
        rule=rule,
    )
