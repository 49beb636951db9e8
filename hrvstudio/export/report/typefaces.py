"""Which font has some characters: DejaVu Sans, then the fonts that we ship, then those of the system."""

from __future__ import annotations

import lzma
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import matplotlib
import uharfbuzz
from matplotlib import font_manager

from hrvstudio import resources

JOINERS = "\u200c\u200d"

_MATPLOTLIB_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_OWN_FONTS = Path(resources.__file__).parent / "fonts"
_SHAPED_ALPHABETS = range(0x0600, 0x1800)
# The low bits of `fsType` in the table OS/2, when the licence forbids embedding.
_RESTRICTED = 2


def main_path(bold: bool) -> Path:
    return _MATPLOTLIB_FONTS / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


@lru_cache(maxsize=4096)
def font_for(characters: str, bold: bool) -> Any:
    """The first HarfBuzz font that has them all, or None."""
    for path in _candidates(bold):
        font = _load(path)
        if font and all(font.get_nominal_glyph(ord(character)) for character in characters):
            return font
    return None


def own_subsets(text: str) -> Iterator[tuple[str, bytes]]:
    """For each font of ours that the text needs: the characters, and a TrueType file of just those."""
    needed: dict[Any, str] = {}
    for character in sorted(set(text)):
        if unicodedata.category(character)[0] != "C":
            font = font_for(character, False)
            needed[font] = needed.get(font, "") + character
    for font, characters in needed.items():
        if font is not _load(main_path(False)) and any(font is _load(path) for path in _own_fonts()):
            # Shaping splits and swaps letters, so an alphabet goes whole.
            characters += "".join(chr(code) for code in font.face.unicodes if code in _SHAPED_ALPHABETS)
            wanted = uharfbuzz.SubsetInput()
            wanted.unicode_set.update({ord(character) for character in characters + JOINERS})
            yield characters + JOINERS, uharfbuzz.subset(font.face, wanted).blob.data


def _own_fonts() -> list[Path]:
    return sorted(_OWN_FONTS.glob("*.xz"), key=lambda path: path.name)


def _candidates(bold: bool) -> Iterator[Path]:
    yield from (main_path(bold), main_path(False))
    yield from _own_fonts()
    yield from _system_fonts()


@cache
def _system_fonts() -> list[Path]:
    """Upright fonts, those of regular weight and without serifs first."""
    entries = [entry for entry in font_manager.fontManager.ttflist if entry.style == "normal"]
    entries.sort(key=lambda entry: (entry.weight != 400, "Sans" not in entry.name, entry.fname))
    paths = dict.fromkeys(Path(entry.fname) for entry in entries)
    return [path for path in paths if path.parent != _MATPLOTLIB_FONTS and "lastresort" not in path.name.lower()]


@cache
def _load(path: Path) -> Any:
    """None for a font that is gone or damaged, has no plain outlines, or may not be embedded."""
    try:
        is_packed = path.suffix == ".xz"
        blob = uharfbuzz.Blob(lzma.decompress(path.read_bytes())) if is_packed else uharfbuzz.Blob.from_file_path(path)
    except (OSError, ValueError, lzma.LZMAError, uharfbuzz.HarfBuzzError):
        return None
    face = uharfbuzz.Face(blob)
    tables = set(face.table_tags)
    embedding = int.from_bytes(face.reference_table("OS/2").data[8:10]) & 0xF
    is_usable = tables & {"glyf", "CFF ", "CFF2"} and not tables & {"COLR", "CBDT", "sbix"} and embedding != _RESTRICTED
    return uharfbuzz.Font(face) if is_usable else None
