"""The statistics of a study. See docs/study-statistics.md."""

from __future__ import annotations

from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.study.cohort import Cohort
from hrvstudio.study.sections import Section
from hrvstudio.study.settings import StudySettings


def sections(
    cohort: Cohort, settings: StudySettings, progress: Progress, *, nongaussian_rate_hz: float | None = None
) -> list[Section]:
    """The tests of every feature, and then each paper's section for which the cohort has the features.

    The names of the non-Gaussian features give a level, which only their sampling rate turns into seconds.
    """
    # SciPy's statistics and statsmodels take seconds to import.
    from hrvstudio.study.statistics.comparing import compare
    from hrvstudio.study.statistics.differences import differences
    from hrvstudio.study.statistics.nongaussian import nongaussian
    from hrvstudio.study.statistics.prediction import prediction
    from hrvstudio.study.statistics.samples import Samples
    from hrvstudio.study.statistics.scattering import scattering

    samples = Samples.of(cohort, settings)
    comparisons = compare(samples, progress_part(progress, 0, 0.3))
    tests = differences(samples, comparisons, settings, progress_part(progress, 0.3, 0.5))
    curves, groups = scattering(samples, comparisons, settings.alpha, progress_part(progress, 0.5, 0.55))
    c_statistics = prediction(samples, groups, settings, progress_part(progress, 0.55, 1))
    indices = nongaussian(samples, comparisons, settings.alpha, nongaussian_rate_hz)
    progress(1.0)
    return [section for section in (tests, curves, c_statistics, indices) if section]
