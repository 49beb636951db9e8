"""Text in any script, for ReportLab and for plots: plain text in DejaVu Sans, and the rest as shaped clusters."""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from matplotlib.path import Path
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from hrvstudio.export.report import shaping
from hrvstudio.export.report.cluster_font import ClusterFont
from hrvstudio.export.report.typefaces import main_path

_CLUSTERS = ClusterFont()
pdfmetrics.registerFont(_CLUSTERS)
_PATH_CODES = {"moveTo": Path.MOVETO, "lineTo": Path.LINETO, "qCurveTo": Path.CURVE3, "curveTo": Path.CURVE4}


@cache
def main_font(bold: bool = False) -> str:
    name = "hrvstudio-bold" if bold else "hrvstudio"
    pdfmetrics.registerFont(TTFont(name, main_path(bold)))
    return name


@lru_cache(maxsize=4096)
def runs(text: str, bold: bool = False) -> tuple[tuple[str, str], ...]:
    """The text as (font, characters) pairs, for ReportLab. A character that no font has is spelt out: `[U+0378]`."""
    text = shaping.printable(text, bold)
    if shaping.has_right_to_left(text):
        # All in one font, which can then reorder each line.
        return ((_CLUSTERS.fontName, _CLUSTERS.encode(shaping.clusters(text, bold))),)
    if all(_is_plain(character, bold) for character in text):
        return ((main_font(bold), text),) if text else ()
    groups = groupby(shaping.clusters(text, bold), lambda cluster: all(_is_plain(each, bold) for each in cluster.text))
    return tuple(
        (main_font(bold), "".join(each.text for each in group))
        if is_plain
        else (_CLUSTERS.fontName, _CLUSTERS.encode(group))
        for is_plain, group in groups
    )


def width(text: str, size: float, bold: bool = False) -> float:
    return float(sum(pdfmetrics.stringWidth(part, font, size) for font, part in runs(text, bold)))


def extent(text: str, size: float) -> tuple[float, float, float]:
    """The width, the height and the descent of a line."""
    return width(text, size), 0.97 * size, 0.21 * size


def shortened(text: str, size: float, room: float) -> str:
    """The text, cut with an ellipsis if it is wider than `room`."""
    if width(text, size) <= room:
        return text
    text = text[: int(room)]
    while text and width(f"{text}…", size) > room:
        text = text[:-1]
    return f"{text}…"


def markup(text: str, bold: bool = False) -> str:
    """Plain text as the markup of a ReportLab paragraph."""
    return "".join(f'<font name="{font}">{escape(part)}</font>' for font, part in runs(text, bold))


def outline(text: str) -> Path:
    """One line as a shape to fill, in ems."""
    points: list[Any] = []
    codes: list[Any] = []
    x = 0.0
    for cluster in shaping.left_to_right(shaping.clusters(shaping.printable(text, False), False)):
        for call, given in cluster.outline:
            points += [(x + across, up) for across, up in given]
            codes += [_PATH_CODES[call] for _ in given]
        x += cluster.advance_em
    return Path(np.reshape(points, (-1, 2)), codes or None)


@cache
def _is_plain(character: str, bold: bool) -> bool:
    """ReportLab sets it rightly by itself. Its map back to Unicode holds 16 bits."""
    is_there = pdfmetrics.getFont(main_font(bold)).face.charToGlyph.get(ord(character))
    return bool(is_there) and ord(character) <= 0xFFFF and unicodedata.category(character)[0] not in "MC"
