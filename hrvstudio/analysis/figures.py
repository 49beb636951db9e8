"""Figures described as data. The window and the report draw them; a plugin never does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Axis:
    label: str
    unit: str = ""
    _: KW_ONLY
    log: bool = False
    time: bool = False
    """Values are seconds from the start of the recording, shown as clock or elapsed time."""
    limits: tuple[float, float] | None = None
    ticks: Sequence[tuple[float, str]] = ()
    """Positions and their labels, where round numbers would not do."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True, eq=False)
class _Series:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    _: KW_ONLY
    color: int | None = None
    """A place in the palette, for layers that belong together. By default each layer takes the next."""
    guide: bool = False
    """A reference and not a measurement: drawn in grey, and only once when segments are overlaid."""

    def __post_init__(self) -> None:
        if np.ndim(self.x) != 1 or np.shape(self.x) != np.shape(self.y):
            raise ValueError("x and y of a layer must be one-dimensional and of one length")


@dataclass(frozen=True, eq=False, kw_only=True)
class Line(_Series):
    """Points joined in order. NaN breaks the line."""

    dashed: bool = False
    markers: bool = False


@dataclass(frozen=True, eq=False)
class Points(_Series):
    """A scatter plot."""


@dataclass(frozen=True, eq=False)
class Bars(_Series):
    """Bars of height y, centred on evenly spaced x."""


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves. NaN breaks the band."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    label: str = ""
    _: KW_ONLY
    color: int | None = None
    guide: bool = False

    def __post_init__(self) -> None:
        if np.ndim(self.x) != 1 or not np.shape(self.x) == np.shape(self.low) == np.shape(self.high):
            raise ValueError("x, low and high of a band must be one-dimensional and of one length")


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values[row, column]` on an even grid, row 0 at the bottom, out to the edges given. NaN is blank.

    Boolean values are drawn as ink on paper, with no colour bar.
    """

    values: ArrayLike
    x_edges: tuple[float, float]
    y_edges: tuple[float, float]
    label: str = ""

    def __post_init__(self) -> None:
        if np.ndim(self.values) != 2 or not np.size(self.values):
            raise ValueError("the values of a heat map must be a matrix")


Layer = Line | Points | Bars | Band | HeatMap


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    caption: str = ""
    """One sentence on how to read it."""
    square: bool = False
    """Both axes have the same scale."""

    def colors(self) -> list[int | None]:
        """Each layer's place in the palette; None for guides and heat maps."""
        places: list[int | None] = []
        following = 0
        for layer in self.layers:
            if isinstance(layer, HeatMap) or layer.guide:
                places.append(None)
            else:
                place = following if layer.color is None else layer.color
                following = max(following, place + 1)
                places.append(place)
        return places
