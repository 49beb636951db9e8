"""One index of one source along the scales: what the features, the table and the figures are made of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio_plugins.multifractal.leaders import Floats
from hrvstudio_plugins.nongaussian.moments import Pairs
from hrvstudio_plugins.nongaussian.surrogates import GaussianBand

SOURCE_LABELS = {"rr": "intervals", "pp": "point-process mean"}


@dataclass(frozen=True, eq=False)
class Curve:
    row: int
    """Its place among the indices, from 0."""
    pairs: Pairs
    source: str
    values: Floats
    reasons: Sequence[str]
    """For each level, why it has no value; empty where it has one."""
    band: GaussianBand | None

    @property
    def name(self) -> str:
        return f"lq{self.row + 1}_{self.source}"

    @property
    def index_label(self) -> str:
        return f"LQ{self.row + 1}"

    @property
    def limits(self) -> tuple[Floats, Floats]:
        """The band's low and high edge, at the levels that have a value."""
        known = np.isfinite(self.values)
        low, high = (self.band.low[self.row], self.band.high[self.row]) if self.band else (np.nan, np.nan)
        return np.where(known, low, np.nan), np.where(known, high, np.nan)
