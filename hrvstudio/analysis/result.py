"""What an analysis returns."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from hrvstudio.analysis.figures import Figure, check_text
from hrvstudio.model import Span


def check_name(name: str, what: str) -> None:
    """Names become CSV columns and file names, which R, SPSS and pandas must take unchanged."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise ValueError(f"the {what} name {name!r} must be lower-case letters, digits and underscores")


@dataclass(frozen=True)
class Feature:
    """One number. Its CSV column is `<analysis>_<name>`, so end the name with the unit: `sdnn_ms`.

    A value that is None or not finite is missing, and `reason` says why; otherwise `reason` is dropped.
    """

    name: str
    value: float | None
    unit: str = ""
    label: str = ""
    _: KW_ONLY
    reason: str = ""
    detail: bool = False
    """One of a long run, such as a coefficient per scale: in the CSV, but not in summaries."""

    def __post_init__(self) -> None:
        check_name(self.name, "feature")
        check_text(f"the unit, label and reason of feature {self.name!r}", self.unit, self.label, self.reason or "")
        value = float(self.value) if self.value is not None and math.isfinite(self.value) else None
        object.__setattr__(self, "value", value)
        object.__setattr__(self, "reason", (self.reason or "not defined for this input") if value is None else "")

    @property
    def title(self) -> str:
        return self.label or self.name


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of one length."""

    name: str
    columns: Mapping[str, ArrayLike]

    def __post_init__(self) -> None:
        check_name(self.name, "table")
        check_text(f"the column names of table {self.name!r}", *self.columns)
        shapes = {np.shape(column) for column in self.columns.values()}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise ValueError(f"the columns of table {self.name!r} must be one-dimensional and of one length")


@dataclass(frozen=True, eq=False)
class Trace:
    """A value at rising times, which the window draws in a lane under the tachogram. NaN breaks it."""

    label: str
    times_s: ArrayLike
    values: ArrayLike
    limits: tuple[float, float] = (0.0, 1.0)

    def __post_init__(self) -> None:
        times_s, values = (np.asarray(each, dtype=np.float64) for each in (self.times_s, self.values))
        if times_s.ndim != 1 or times_s.shape != values.shape or not (np.diff(times_s) >= 0).all():
            raise ValueError("a trace needs one value for each of its times, and rising times")
        if not -math.inf < self.limits[0] < self.limits[1] < math.inf:
            raise ValueError("the limits of a trace must be two rising numbers")


@dataclass(frozen=True, eq=False)
class Result:
    features: Sequence[Feature] = ()
    _: KW_ONLY
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    spans: Sequence[Span] = ()
    """Spans that the analysis proposes, for a reviewer to accept. It never changes the review itself."""
    trace: Trace | None = None
    warnings: Sequence[str] = ()
    exclusions: Sequence[str] = ()
    """What the analysis left out, and why: usually `intervals.exclusions`."""
    lead_in_s: float = 0.0
    """How much it read before the segment, so that an edit there marks it stale."""
    lead_out_s: float = 0.0
    """Likewise after it."""

    def __post_init__(self) -> None:
        parts = {"features": Feature, "figures": Figure, "tables": Table, "spans": Span}
        for name, kind in {**parts, "warnings": str, "exclusions": str}.items():
            given = getattr(self, name)
            items = tuple(given)
            if isinstance(given, str) or not all(isinstance(item, kind) for item in items):
                raise TypeError(f"the {name} of a result must be a list of {kind.__name__}")
            object.__setattr__(self, name, items)
        if not 0 <= self.lead_in_s < math.inf:
            raise ValueError("the lead-in of a result must be a length in seconds")
        if not isinstance(self.trace, Trace | None):
            raise TypeError("the trace of a result must be a Trace")
        if len({feature.name for feature in self.features}) < len(self.features):
            raise ValueError("two features have the same name")
