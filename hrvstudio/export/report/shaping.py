"""From characters to the shapes that a reader of their script expects: joined, stacked and in their direction."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import uharfbuzz
from bidi import algorithm
from fontTools.pens.recordingPen import RecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.unicodedata import script

from hrvstudio.export.report.typefaces import JOINERS, font_for

Outline = tuple[tuple[str, tuple[tuple[float, float], ...]], ...]
"""The calls to a fontTools pen, in ems."""


@dataclass(frozen=True)
class Cluster:
    """Characters that are drawn as one: a letter with its marks, a ligature, a syllable."""

    text: str
    outline: Outline
    advance_em: float
    level: int = 0
    """Of embedding, in the Unicode bidirectional algorithm (UAX 9). Odd levels run from right to left."""
    next_level: int = 0
    """That of the character after it."""


def printable(text: str, bold: bool) -> str:
    """With spaces for line breaks, no invisible controls but joiners, and `[U+0378]` for what no font has."""
    return "".join(_printable(character, bold) for character in unicodedata.normalize("NFC", text))


def has_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL", "AN") for character in text)


def clusters(text: str, bold: bool) -> list[Cluster]:
    """Of printable text, in the order of reading, so that it can still be broken into lines."""
    levels = _levels(text)
    shaped: list[Cluster] = []
    for (level, _), places in groupby(range(len(text)), _keys(text, levels).__getitem__):
        word = "".join(text[place] for place in places)
        # One font for a whole word if there is one, since letters join only within a font.
        whole = font_for("".join(filter(_is_visible, word)), bold)
        for font, part in groupby(word, lambda character: whole or font_for(character, bold) or font_for("", bold)):  # noqa: B023
            shaped += _shape("".join(part), font, level)
    return [replace(each, next_level=after.level) for each, after in pairwise([*shaped, *shaped[-1:]])]


def left_to_right(line: Sequence[Cluster]) -> list[Cluster]:
    """The clusters of one line in the order in which they stand (UAX 9, rule L2)."""
    ordered = list(line)
    for level in range(max((each.level for each in line), default=0), 0, -1):
        groups = groupby(ordered, lambda each: each.level >= level)  # noqa: B023
        ordered = [each for is_within, group in groups for each in list(group)[:: -1 if is_within else 1]]
    return ordered


def _is_visible(character: str) -> bool:
    return character not in JOINERS


def _printable(character: str, bold: bool) -> str:
    if character.isspace() and (character in "\t\n\r\u2028\u2029" or unicodedata.category(character) == "Zs"):
        return character if character in "\xa0\u2009\u202f" else " "
    if character in JOINERS:
        return character
    category = unicodedata.category(character)
    if category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return ""
    is_drawn = category not in ("Cc", "Cs", "Co", "Cn") and font_for(character, bold)
    return character if is_drawn else f"[U+{ord(character):04X}]"


def _levels(text: str) -> list[int]:
    if not has_right_to_left(text):
        return [0] * len(text)
    # The algorithm drops joiners; a mark in their place takes the level of the letter before it.
    text = "".join(character if _is_visible(character) else "\u0300" for character in text)
    storage = algorithm.get_empty_storage()
    storage["base_level"] = algorithm.get_base_level(text)
    storage["base_dir"] = "LR"[storage["base_level"]]
    algorithm.get_embedding_levels(text, storage)
    algorithm.explicit_embed_and_overrides(storage)
    algorithm.resolve_weak_types(storage)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    return [character["level"] for character in storage["chars"]]


def _keys(text: str, levels: Sequence[int]) -> list[tuple[int, str]]:
    """What is shaped together has one level and one script. Marks and joiners go with their letter."""
    keys: list[tuple[int, str]] = []
    for character, level in zip(text, levels, strict=True):
        name = "space" if character == " " else script(character)
        is_attached = keys and keys[-1][1] != "space" and (name == "Zinh" or character == "\u0640")
        keys.append(keys[-1] if is_attached else (level, name))
    return keys


def _shape(text: str, font: Any, level: int) -> Iterator[Cluster]:
    buffer = uharfbuzz.Buffer()
    buffer.add_codepoints(list(map(ord, text)))
    buffer.direction = "rtl" if level % 2 else "ltr"
    buffer.guess_segment_properties()
    uharfbuzz.shape(font, buffer, {"liga": level % 2 == 1})
    glyphs: dict[int, list[tuple[int, Any]]] = {}
    for glyph, position in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        glyphs.setdefault(glyph.cluster, []).append((glyph.codepoint, position))
    em = 1 / font.face.upem
    for start, stop in pairwise([*sorted(glyphs), len(text)]):
        pen, x = RecordingPen(), 0.0
        for number, position in glyphs[start]:
            placed = TransformPen(pen, (em, 0, 0, em, x + position.x_offset * em, position.y_offset * em))
            font.draw_glyph_with_pen(number, placed)
            x += position.x_advance * em
        yield Cluster(text[start:stop], tuple(pen.value), x, level)
