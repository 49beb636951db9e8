"""A report as data, in no format. All text is plain: a writer escapes it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from hrvstudio.analysis.figures import Figure
from hrvstudio.model import FloatArray

INK = "#1c2530"
MUTED = "#5a6673"
RULE = "#d5dbe1"
TINT = "#f1f4f7"
ACCENT = "#0b4f7c"
WARNING = "#8a4500"
WARNING_TINT = "#fdf4e5"
FINE_GRID = "#f6dada"
BOLD_GRID = "#e5a3a3"
ECG_GRID = ((1, FINE_GRID, 0.25), (5, BOLD_GRID, 0.45))
"""The lines of ECG paper: their step in millimetres, their colour, and their weight in points."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int
    """1 for a chapter, 2 for a part of it."""
    note: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    _: KW_ONLY
    lead: str = ""
    """Words in bold before the text."""
    quiet: bool = False


@dataclass(frozen=True)
class Notice:
    """Sentences that the reader must not miss."""

    sentences: Sequence[str]


@dataclass(frozen=True)
class Facts:
    """Names, each with a text."""

    items: Sequence[tuple[str, str]]
    columns: int = 1


@dataclass(frozen=True)
class Values:
    """Rows of name, value and unit, flowed into columns."""

    rows: Sequence[tuple[str, str, str]]
    _: KW_ONLY
    title: str = ""
    quiet: bool = False


@dataclass(frozen=True)
class Column:
    title: str
    share: float
    """Its width, relative to the other columns'."""
    numeric: bool = False


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    has_total: bool = False
    """The last row sums up the others, and stands out."""


@dataclass(frozen=True)
class SideBySide:
    """Short tables in one row."""

    tables: Sequence[Table]


@dataclass(frozen=True)
class Stretches:
    """Ranges of time in one colour. A label puts them in the legend."""

    ranges_s: Sequence[tuple[float, float]]
    color: str
    label: str = ""
    names: Sequence[str] = ()
    """A name for each range, written in it where there is room."""


@dataclass(frozen=True)
class Strip:
    """A band under a plot, on the same time axis."""

    label: str
    stretches: Sequence[Stretches]
    stacked: bool = False
    """The ranges are too many to tell apart, so each sliver of the band shows their shares."""


@dataclass(frozen=True)
class Plot:
    figure: Figure
    strips: Sequence[Strip] = ()
    colors: Sequence[str] = ()
    """In place of the first colours of the palette."""


@dataclass(frozen=True)
class PlotRow:
    """One plot across the page, or two side by side."""

    plots: Sequence[Plot]

    @property
    def axes_height(self) -> float:
        """In points, where there is room."""
        is_tall = any(plot.strips or plot.figure.square or len(plot.figure.y.ticks) > 7 for plot in self.plots)
        return 145.0 if is_tall else 115.0


@dataclass(frozen=True, eq=False)
class Trace:
    """A line on ECG paper. A NaN in `y_mm` breaks it."""

    x_mm: FloatArray
    y_mm: FloatArray

    def points(self) -> Iterator[tuple[float, float, bool]]:
        """Each x and y, and whether it is joined to the one before."""
        is_known = np.isfinite(self.y_mm)
        joins = np.concatenate(([False], is_known[:-1]))
        return zip(*(each[is_known].tolist() for each in (self.x_mm, self.y_mm, joins)), strict=True)


@dataclass(frozen=True)
class Label:
    """Small text on ECG paper, with its baseline at `y_mm`. It starts at `x_mm` unless it is centred there."""

    x_mm: float
    y_mm: float
    text: str
    centred: bool = False
    color: str = INK


@dataclass(frozen=True)
class EcgStrip:
    """ECG paper, in millimetres from its top left corner: a fine line at each, and a bold one at every fifth.

    The calibration pulses are among the traces. A writer draws it at its true size, under the title.
    """

    title: str
    width_mm: int
    height_mm: int
    traces: Sequence[Trace]
    labels: Sequence[Label]
    scale: str
    """The speed and the gains in words, for below the paper."""


@dataclass(frozen=True)
class Signature:
    """Lines to write on, side by side. Under each is its name, and on it whatever is filled in already."""

    fields: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class PageBreak:
    fit: bool = False
    """Everything before it must fit on the first page, and shrinks if it does not."""


Block = Heading | Paragraph | Notice | Facts | Values | Table | SideBySide | PlotRow | EcgStrip | Signature | PageBreak


@dataclass(frozen=True, kw_only=True)
class Document:
    title: str
    subject: str
    subject_kind: str = "Recording"
    blocks: Sequence[Block]
    paper: str = "A4"
    """`A4` or `Letter`."""
    anonymous: bool = False
    """The file must not tell when it was written either."""
    mark: str = ""
    """A word that stands out on every page."""
    start_of_day_s: float | None = None
    """The clock time at 0 s, for time axes."""
