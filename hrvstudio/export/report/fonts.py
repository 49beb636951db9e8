"""Text in any script: DejaVu Sans, then the system's fonts, then the character's code."""

from __future__ import annotations

import unicodedata
from functools import cache
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

import matplotlib
from matplotlib import font_manager
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

_SHIPPED = Path(matplotlib.get_data_path()) / "fonts" / "ttf"


def main_font(bold: bool = False) -> str:
    return _register(str(_SHIPPED / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")))


def runs(text: str, bold: bool = False) -> list[tuple[str, str]]:
    """The text as (font, characters) pairs. A character that no font has is spelt out, as `[U+1F9E0]`."""
    pairs = (_glyph(character, bold) for character in unicodedata.normalize("NFC", text))
    return [(font, "".join(pair[1] for pair in group)) for font, group in groupby(pairs, lambda pair: pair[0])]


def width(text: str, size: float, bold: bool = False) -> float:
    return float(sum(pdfmetrics.stringWidth(part, font, size) for font, part in runs(text, bold)))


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


@cache
def _glyph(character: str, bold: bool) -> tuple[str, str]:
    code = ord(character)
    if character in "\t\n\r":
        return main_font(bold), " "
    # ReportLab's map back to Unicode holds 16 bits, so a higher character would be copied as another.
    if code <= 0xFFFF and unicodedata.category(character) not in ("Cc", "Cs", "Co"):
        for font in (main_font(bold), main_font()):
            if pdfmetrics.getFont(font).face.charToGlyph.get(code):
                return font, character
        for path in _system_fonts():
            if code in _codes(path):
                return _register(path), character
    return main_font(bold), f"[U+{code:04X}]"


@cache
def _system_fonts() -> list[str]:
    """Upright fonts, those of regular weight and without serifs first."""
    entries = [entry for entry in font_manager.fontManager.ttflist if entry.style == "normal"]
    entries.sort(key=lambda entry: (entry.weight != 400, "Sans" not in entry.name, entry.fname))
    paths = dict.fromkeys(entry.fname for entry in entries)
    return [path for path in paths if Path(path).parent != _SHIPPED and "lastresort" not in path.lower()]


@cache
def _codes(path: str) -> frozenset[int]:
    try:
        return frozenset(code for code, glyph in TTFont("probe", path).face.charToGlyph.items() if glyph)
    except Exception:  # PostScript outlines, a licence that forbids embedding, or damage: all mean another font.
        return frozenset()


@cache
def _register(path: str) -> str:
    name = f"hrvstudio{len(pdfmetrics.getRegisteredFontNames())}"
    pdfmetrics.registerFont(TTFont(name, path))
    return name
