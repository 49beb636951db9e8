"""The statistics of a study. See docs/study-statistics.md."""

from __future__ import annotations

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.cohort import Cohort
from hrvstudio.study.sections import Section
from hrvstudio.study.settings import StudySettings


def sections(cohort: Cohort, settings: StudySettings, progress: Progress) -> list[Section]:
    """The tests of every feature, and then each paper's section for which the cohort has the features."""
    # SciPy's statistics and statsmodels take seconds to import.
    from hrvstudio.study.statistics.comparing import compare
    from hrvstudio.study.statistics.differences import differences
    from hrvstudio.study.statistics.samples import Samples

    samples = Samples.of(cohort, settings)
    comparisons = compare(samples, progress_part(progress, 0, 0.3))
    found = [differences(samples, comparisons, settings, progress_part(progress, 0.3, 0.5))]
    progress(1.0)
    return found
