"""Running a study, and writing what it found. The window and the command both make these two calls."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.errors import InputError
from hrvstudio.study import statistics
from hrvstudio.study.batch.provenance import read_provenance
from hrvstudio.study.describing import describe
from hrvstudio.study.folder import write_folder
from hrvstudio.study.joining import Design, join
from hrvstudio.study.settings import StudySettings
from hrvstudio.study.study import Study


def run_study(design: Design, settings: StudySettings, progress: Progress = lambda fraction: None) -> Study:
    """From any thread. To cancel, raise from `progress`."""
    progress(0.0)
    joined = join(design)
    own = describe(joined)
    provenance = None
    try:
        provenance = read_provenance(design.features)
    except InputError as error:
        own = replace(own, warnings=[*own.warnings, f"The analyses' settings are unknown. {error}."])
    classifies = settings.classifier != "none"
    middle = 0.3 if classifies else 1.0
    rate_hz = provenance.parameters.get("nongaussian", {}).get("rate_hz") if provenance else None
    tests = statistics.sections(
        joined.cohort,
        settings,
        progress_part(progress, 0.03, middle),
        nongaussian_rate_hz=rate_hz if isinstance(rate_hz, int | float) else None,
    )
    sections = [own, *tests]
    model = None
    if classifies:
        from hrvstudio.study.classifiers import classify

        section, model = classify(joined.cohort, settings, provenance, progress_part(progress, middle, 1.0))
        sections.append(section)
    progress(1.0)
    return Study(design, settings, joined.cohort, sections, model, provenance)


def write_study(study: Study, folder: Path, progress: Progress = lambda fraction: None) -> list[Path]:
    """Write report.pdf, summary.json, each sheet and the model, in place of an earlier study's, and return the paths.

    If `progress` raises, nothing is written.
    """
    # Imported here because matplotlib and ReportLab take most of a second to load.
    from hrvstudio.study.report import report_pdf

    return write_folder(study, report_pdf(study, progress), folder)
