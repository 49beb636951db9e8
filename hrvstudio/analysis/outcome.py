"""One analysis of one segment: the task, running it, and what came of it."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from hrvstudio import faults, text
from hrvstudio.analysis.contract import CannotAnalyze, Parameters, Plugin, Progress
from hrvstudio.analysis.result import Feature, Result
from hrvstudio.errors import HrvStudioError
from hrvstudio.heartbeat.corrections import count_suspects
from hrvstudio.model import Intervals, Segment
from hrvstudio.version import __version__

_log = logging.getLogger(__name__)


class Cancelled(BaseException):
    """Raised by a progress function. Not an Exception, so that a plugin's `except Exception` lets it pass."""


@dataclass(frozen=True, eq=False)
class _WatchedSegment(Segment):
    """Notes whether an analysis reads intervals, which can depend on its parameters and on the recording."""

    reads: set[str] = field(default_factory=set, repr=False)
    """Shared with the copies that `with_lead_in` makes."""

    def intervals(self, normal_only: bool = True) -> Intervals:
        self.reads.add("intervals")
        return super().intervals(normal_only)


@dataclass(frozen=True, eq=False)
class Task:
    plugin: Plugin
    segment: Segment
    parameters: Parameters
    """As `Plugin.resolve` returns them."""

    def run(self, progress: Progress = lambda fraction: None) -> Outcome:
        """Run the analysis. Whatever goes wrong in it becomes the outcome's `error`."""
        segment = self.segment
        watched = _WatchedSegment(segment.name, segment.start_s, segment.end_s, segment.snapshot, segment.window_of)
        try:
            progress(0.0)
            result = self.plugin.run(watched, MappingProxyType(self.parameters), progress)
            if not isinstance(result, Result):
                raise TypeError(f"run returned {type(result).__name__}, not a Result")
        except (CannotAnalyze, HrvStudioError) as error:
            reason = str(error) or "this segment cannot be analysed"
        except (Exception, SystemExit) as error:
            _log.debug("plugin %s failed", self.plugin.name, exc_info=True)
            faults.log(faults.describe(error))
            reason = f"the plugin failed with {type(error).__name__}: {error}"
        else:
            if watched.reads and (warning := self._suspects_warning(progress)):
                result = replace(result, warnings=(warning, *result.warnings))
            return Outcome(self.plugin, self.segment, self.parameters, result)
        missing = Result([Feature(name, None, reason=reason) for name in self.plugin.columns])
        return Outcome(self.plugin, self.segment, self.parameters, missing, reason)

    def _suspects_warning(self, progress: Progress) -> str:
        recording = self.segment.snapshot.recording
        # A recording that came with no beats has those of the detector, which labels them.
        if self.plugin.takes_raw_intervals or recording.labelled or not len(recording.beats):
            return ""
        if not (count := count_suspects(self.segment, lambda _: progress(1.0))):
            return ""
        return (
            f"{text.count(count, 'suspect interval')} (missed, extra or ectopic beats) not corrected; "
            "use Beats > Propose interval corrections, or --correct"
        )


@dataclass(frozen=True, eq=False)
class Outcome:
    """A result with all that it came from."""

    plugin: Plugin
    segment: Segment
    parameters: Parameters
    result: Result
    error: str = ""
    """Why the analysis gave nothing, if it did not."""
    version: str = __version__

    @property
    def revision(self) -> int:
        """How many steps of editing the review had when the analysis started."""
        return self.segment.snapshot.revision

    @property
    def features(self) -> dict[str, float | None]:
        """The values by CSV column name."""
        return {f"{self.plugin.name}_{feature.name}": feature.value for feature in self.result.features}

    @property
    def exclusions(self) -> tuple[str, ...]:
        return (*self.segment.exclusions, *self.result.exclusions)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The error, or else the plugin's warnings and a sentence for each reason that values are missing."""
        if self.error:
            return (self.error,)
        missing: dict[str, list[str]] = {}
        for feature in self.result.features:
            if feature.value is None:
                missing.setdefault(feature.reason, []).append(feature.title)
        return (*self.result.warnings, *(f"no {text.some(names)}: {why}" for why, names in missing.items()))
