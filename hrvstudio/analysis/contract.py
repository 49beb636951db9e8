"""What a plugin is."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hrvstudio.analysis.parameters import Parameter
from hrvstudio.analysis.result import Result, check_name
from hrvstudio.errors import UsageError
from hrvstudio.model import Segment

Parameters = Mapping[str, Any]
"""Every declared parameter by name, typed and within its range."""

Progress = Callable[[float], None]
"""Call it with the fraction done, at least ten times a second. It raises to stop a cancelled run."""


class CannotAnalyze(Exception):
    """Raised by a plugin whose input is too short or of the wrong kind. The message is shown to the user."""


def progress_part(progress: Progress, start: float, end: float) -> Progress:
    """A progress function for a step that takes the run from fraction `start` to `end`."""
    return lambda fraction: progress(start + (end - start) * fraction)


@dataclass(frozen=True, eq=False, kw_only=True)
class Plugin:
    """An analysis. A module offers one by naming it `plugin`."""

    name: str
    title: str
    run: Callable[[Segment, Parameters, Progress], Result]
    summary: str = ""
    """A sentence or two on what it measures, for a clinician."""
    reading: str = ""
    """A sentence on how to read its values and figures, for the report."""
    citation: str = ""
    parameters: Sequence[Parameter] = ()
    columns: Sequence[str] = ()
    """Names of the features that keep their CSV column even when the analysis cannot run."""
    takes_raw_intervals: bool = False
    """It is made for uncorrected intervals, so its results do not advise correcting them."""
    meanings: Mapping[str, str] = field(default_factory=dict, compare=False)
    """For the data dictionary: definitions by feature name, where `*` is any text. The first that fits counts."""
    presets: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Named settings, each given as its differences from the defaults."""

    def __post_init__(self) -> None:
        check_name(self.name, "plugin")
        for parameter in self.parameters:
            check_name(parameter.name, "parameter")
        for values in ({}, *self.presets.values()):
            self.resolve(values)

    def resolve(self, values: Mapping[str, object]) -> dict[str, Any]:
        """All parameters, typed and checked, with defaults for those not given."""
        names = [parameter.name for parameter in self.parameters]
        for name in values:
            if name not in names:
                raise UsageError(f"{self.name} has no parameter {name!r}; it has: {', '.join(names) or 'none'}")
        resolved = {}
        for parameter in self.parameters:
            value = values.get(parameter.name, parameter.default)
            try:
                resolved[parameter.name] = parameter.parse(value)
            except ValueError:
                raise UsageError(f"{self.name}.{parameter.name} must be {parameter.accepts}, not {value!r}") from None
        return resolved
