"""A ReportLab font whose glyphs are shaped clusters, embedded as Type 3 fonts that map back to the text.

ReportLab's own fonts are TrueType only, stop at U+FFFF, and lose the text of a shaped glyph. Here each cluster stands
in a paragraph as one private character, in the order of reading; each line is put in visual order as it is drawn.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from types import SimpleNamespace
from typing import Any
from weakref import WeakKeyDictionary

from bidi.mirror import MIRRORED
from fontTools.pens.basePen import BasePen
from fontTools.pens.recordingPen import replayRecording
from reportlab.pdfbase import pdfdoc

from hrvstudio.export.report.shaping import Cluster, left_to_right

_FIRST_PRIVATE = 0xF0000
_SUBSET_SIZE = 100
"""The most entries that one block of a CMap may have."""
_UNITS = 1000
_SPACE = Cluster(" ", (), 0.318)
_BOX = [-1000, -1000, 3000, 1500]


class ClusterFont:
    """Has what ReportLab asks of a font that is embedded in subsets."""

    fontName = "hrvstudio-clusters"
    face = SimpleNamespace(name=fontName, ascent=760, descent=-240)
    _dynamicFont = _multiByte = True
    shapable = False

    def __init__(self) -> None:
        self._characters: dict[Cluster, str] = {_SPACE: " "}
        self._clusters: dict[str, Cluster] = {" ": _SPACE}
        self._used: WeakKeyDictionary[Any, dict[Cluster, int]] = WeakKeyDictionary()

    def encode(self, clusters: Iterable[Cluster]) -> str:
        """The characters that stand for them. Spaces stay spaces, for lines to break at."""
        return "".join(" " if cluster.text == " " else self._character(cluster) for cluster in clusters)

    def stringWidth(self, text: str, size: float, encoding: str = "") -> float:
        # ReportLab also measures a hyphen, which it never draws here.
        return size * sum(self._clusters.get(character, _SPACE).advance_em for character in text)

    def splitString(self, text: str, document: Any) -> list[tuple[int, bytes]]:
        line: list[Cluster] = []
        for character in text:
            level = line[-1].next_level if line else 0
            line.append(
                replace(_SPACE, level=level, next_level=level) if character == " " else self._clusters[character]
            )
        used = self._used.setdefault(document, {})
        places = [divmod(used.setdefault(each, len(used)), _SUBSET_SIZE) for each in left_to_right(line)]
        return [(subset, bytes(code for _, code in run)) for subset, run in groupby(places, lambda place: place[0])]

    def getSubsetInternalName(self, subset: int, document: Any) -> str:
        if self.fontName not in document.fontMapping:
            document.fontMapping[self.fontName] = "/Clusters"
            document.delayedFonts.append(self)
        return f"/Clusters+{subset}"

    def addObjects(self, document: Any) -> None:
        used = list(self._used.pop(document))
        for subset, first in enumerate(range(0, len(used), _SUBSET_SIZE)):
            font = _type_3(used[first : first + _SUBSET_SIZE], document)
            document.idToObject["BasicFonts"].dict[f"Clusters+{subset}"] = document.Reference(font)

    def _character(self, cluster: Cluster) -> str:
        character = self._characters.setdefault(cluster, chr(_FIRST_PRIVATE + len(self._characters)))
        self._clusters[character] = cluster
        return character


class _PdfPen(BasePen):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.steps: list[str] = []
        self.points: list[tuple[float, float]] = [(0, 0)]

    def _step(self, operator: str, *points: tuple[float, float]) -> None:
        self.points += points
        self.steps.append(" ".join([*(f"{value * _UNITS:.1f}" for point in points for value in point), operator]))

    def _moveTo(self, point: tuple[float, float]) -> None:
        self._step("m", point)

    def _lineTo(self, point: tuple[float, float]) -> None:
        self._step("l", point)

    def _curveToOne(self, *points: tuple[float, float]) -> None:
        self._step("c", *points)


def _type_3(clusters: Sequence[Cluster], document: Any) -> Any:
    """ISO 32000-1, 9.6.5."""

    def stream(content: str) -> Any:
        return document.Reference(pdfdoc.PDFStream(content=content, filters=[pdfdoc.PDFZCompress]))

    glyphs = {f"cluster{code}": stream(_glyph(cluster)) for code, cluster in enumerate(clusters)}
    differences = pdfdoc.PDFArray([0, *map(pdfdoc.PDFName, glyphs)])
    entries = {
        "Type": pdfdoc.PDFName("Font"),
        "Subtype": pdfdoc.PDFName("Type3"),
        "FontBBox": pdfdoc.PDFArray(_BOX),
        "FontMatrix": pdfdoc.PDFArray([1 / _UNITS, 0, 0, 1 / _UNITS, 0, 0]),
        "CharProcs": pdfdoc.PDFDictionary(glyphs),
        "Encoding": pdfdoc.PDFDictionary({"Differences": differences}),
        "FirstChar": 0,
        "LastChar": len(clusters) - 1,
        "Widths": pdfdoc.PDFArray([round(cluster.advance_em * _UNITS, 1) for cluster in clusters]),
        "ToUnicode": stream(_to_unicode(clusters)),
    }
    return pdfdoc.PDFDictionary(entries)


def _glyph(cluster: Cluster) -> str:
    pen = _PdfPen()
    replayRecording(cluster.outline, pen)
    box = [f"{bound(values) * _UNITS:.1f}" for bound in (min, max) for values in zip(*pen.points, strict=True)]
    return "\n".join([f"{cluster.advance_em * _UNITS:.1f} 0 {' '.join(box)} d1", *pen.steps, "f" if pen.steps else ""])


def _to_unicode(clusters: Sequence[Cluster]) -> str:
    """ISO 32000-1, 9.10.3."""
    texts = [_visual_text(cluster) for cluster in clusters]
    pairs = "\n".join(f"<{code:02X}> <{text.encode('utf-16-be').hex()}>" for code, text in enumerate(texts))
    return (
        "/CIDInit /ProcSet findresource begin\n12 dict begin\nbegincmap\n"
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n"
        "/CMapName /Adobe-Identity-UCS def\n/CMapType 2 def\n1 begincodespacerange\n<00> <FF>\nendcodespacerange\n"
        f"{len(texts)} beginbfchar\n{pairs}\nendbfchar\n"
        "endcmap\nCMapName currentdict /CMap defineresource pop\nend\nend"
    )


def _visual_text(cluster: Cluster) -> str:
    """As it stands on the page, since viewers reverse right-to-left text letter by letter when they copy it."""
    return "".join(MIRRORED.get(each, each) for each in cluster.text[::-1]) if cluster.level % 2 else cluster.text
