"""Figures described as data. The window and the report draw them; a plugin never does."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike


def check_text(what: str, *texts: object) -> None:
    """A plugin's mistakes are raised while it runs, where they become its error, and not later in a drawing."""
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"{what} must be text, not {type(text).__name__}")


def _check_layer(label: object, color: object, *arrays: ArrayLike) -> None:
    check_text("the label of a layer", label)
    if color is not None and not (isinstance(color, Integral) and int(color) >= 0):
        raise TypeError(f"the color of a layer must be a place in the palette, from 0, not {color!r}")
    if any(np.asarray(array).dtype.kind not in "biuf" for array in arrays):
        raise TypeError("the data of a layer must be real numbers, with NaN for those that are missing")


def _is_pair(value: object, first: type, second: type) -> bool:
    is_two = isinstance(value, tuple | list | np.ndarray) and len(items := list(value)) == 2
    return is_two and isinstance(items[0], first) and isinstance(items[1], second)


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

    def __post_init__(self) -> None:
        check_text("the label and unit of an axis", self.label, self.unit)
        if self.limits is not None:
            if not _is_pair(self.limits, Real, Real):
                raise TypeError("the limits of an axis must be two numbers")
            object.__setattr__(self, "limits", tuple(self.limits))
        object.__setattr__(self, "ticks", tuple(self.ticks))
        if not all(_is_pair(tick, Real, str) for tick in self.ticks):
            raise TypeError("each tick of an axis must be a number and its label")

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
        _check_layer(self.label, self.color, self.x, self.y)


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
        _check_layer(self.label, self.color, self.x, self.low, self.high)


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
        _check_layer(self.label, None, self.values)
        for edges in (self.x_edges, self.y_edges):
            if not (_is_pair(edges, Real, Real) and math.isfinite(sum(edges))):
                raise TypeError("the edges of a heat map must be two finite numbers for each axis")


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

    def __post_init__(self) -> None:
        check_text("the title and caption of a figure", self.title, self.caption)
        if not (isinstance(self.x, Axis) and isinstance(self.y, Axis)):
            raise TypeError(f"x and y of figure {self.title!r} must each be an Axis")
        object.__setattr__(self, "layers", tuple(self.layers))
        if not all(isinstance(layer, Layer) for layer in self.layers):
            raise TypeError(f"the layers of figure {self.title!r} must be Line, Points, Bars, Band or HeatMap")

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
