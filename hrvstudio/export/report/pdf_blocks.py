"""The blocks of a document as ReportLab flowables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle

from hrvstudio.export.report import fonts
from hrvstudio.export.report.document import (
    ACCENT,
    INK,
    MUTED,
    RULE,
    TINT,
    WARNING,
    WARNING_TINT,
    Facts,
    Heading,
    Notice,
    Paragraph,
    SideBySide,
    Signature,
    Table,
    Values,
)

GUTTER = 18.0
BODY, SMALL = 8.0, 7.0
_ALL = ((0, 0), (-1, -1))


def words(text: str, size: float = BODY, color: str = INK, *, bold: bool = False, **style: Any) -> Any:
    return _paragraph(fonts.markup(text, bold), size, color, **style)


def grid(
    rows: Sequence[Sequence[Any]], widths: Sequence[float], *style: Any, padding: float = 0, **options: Any
) -> Any:
    """A table with no lines and no padding at the sides, unless `style` adds them."""
    paddings = {"LEFTPADDING": 0, "RIGHTPADDING": 0, "TOPPADDING": padding, "BOTTOMPADDING": padding}
    plain: list[Any] = [("VALIGN", *_ALL, "TOP"), ("FONT", *_ALL, fonts.main_font(), 1, 1)]
    plain += [(name, *_ALL, size) for name, size in paddings.items()]
    return platypus.Table(rows, widths, style=[*plain, *style], hAlign="LEFT", **options)


def heading(block: Heading, width: float) -> Any:
    if block.level == 1:
        lines = [words(block.text, 12.5, ACCENT, bold=True)]
        lines += [words(block.note, BODY, MUTED)] if block.note else []
        style = [("BACKGROUND", *_ALL, TINT), ("LINEBEFORE", *_ALL, 2.5, ACCENT), ("LEFTPADDING", *_ALL, 9)]
        return _splittable([[lines]], [width], *style, padding=5, spaceBefore=18, spaceAfter=7)
    title = words(block.text, 10.5, ACCENT, bold=True)
    return grid([[title]], [width], ("LINEBELOW", *_ALL, 0.6, ACCENT), padding=2, spaceBefore=15, spaceAfter=5)


def paragraph(block: Paragraph) -> Any:
    lead = fonts.markup(f"{block.lead}. ", bold=True) if block.lead else ""
    size, color = (SMALL, MUTED) if block.quiet else (BODY, INK)
    return _paragraph(lead + fonts.markup(block.text), size, color, spaceAfter=7)


def notice(block: Notice, width: float) -> Any:
    rows = [[words(sentence, BODY - 0.5, WARNING)] for sentence in block.sentences]
    style = [
        ("BACKGROUND", *_ALL, WARNING_TINT),
        ("LINEBEFORE", *_ALL, 2, "#e69f00"),
        ("LEFTPADDING", *_ALL, 8),
        ("RIGHTPADDING", *_ALL, 6),
        ("TOPPADDING", (0, 0), (0, 0), 4),
        ("BOTTOMPADDING", (0, -1), (0, -1), 4),
    ]
    return _splittable(rows, [width], *style, padding=1.5, spaceAfter=8)


def facts(block: Facts, width: float) -> Any:
    each = (width + GUTTER) / block.columns - GUTTER
    longest = max(fonts.width(name, BODY) for name, _ in block.items)
    name_width = min(longest + 12, 0.3 * each)
    size = BODY if block.columns > 1 else SMALL
    cells = [[words(name, size, MUTED, rightIndent=6), words(text, size)] for name, text in block.items]
    rows, widths = _flowed(cells, [name_width, each - name_width], block.columns)
    return _splittable(rows, widths, padding=1.5, spaceAfter=9)


def values(block: Values, width: float) -> Any:
    """In three columns if that leaves every row on one line, or else in two."""
    size, color = (SMALL - 0.5, MUTED) if block.quiet else (BODY, INK)
    bold = not block.quiet
    unit_width = min(max(fonts.width(unit, size) for _, _, unit in block.rows) + 5, width / 8)
    needs = [(fonts.width(name, size) + 4, fonts.width(value, size, bold) + 2) for name, value, _ in block.rows]
    fits = max(map(sum, needs)) + unit_width <= (width + GUTTER) / 3 - GUTTER
    columns = 3 if fits and len(block.rows) > 4 else 2
    each = (width + GUTTER) / columns - GUTTER
    cells = []
    for (name, value, unit), (_, value_width) in zip(block.rows, needs, strict=True):
        value_width = min(value_width, 0.55 * each)
        row = [
            words(name, size, color),
            words(value, size, bold=bold, alignment=TA_RIGHT),
            words(unit, size, MUTED, leftIndent=3.5),
        ]
        widths = [each - value_width - unit_width, value_width, unit_width]
        rule = ("LINEBELOW", *_ALL, 0.3, RULE)
        cells.append([_splittable([row], widths, rule, padding=1.0 if block.quiet else 1.8)])
    rows, widths = _flowed(cells, [each], columns)
    if not block.title:
        return _splittable(rows, widths, spaceAfter=7)
    title = [words(block.title, SMALL, color, bold=True), *[""] * (len(widths) - 1)]
    return _splittable([title, *rows], widths, repeatRows=1, spaceAfter=11)


def table(block: Table, width: float) -> Any:
    total = sum(column.share for column in block.columns)
    # Text that follows numbers is indented, or the two would touch.
    follows = [False, *(column.numeric for column in block.columns[:-1])]
    aligned = [
        {"alignment": TA_RIGHT} if column.numeric else {"leftIndent": 10 * after_numbers}
        for column, after_numbers in zip(block.columns, follows, strict=True)
    ]
    size = BODY - 0.5
    rows = [
        [_paragraph(fonts.markup(c.title, True), size, INK, **a) for c, a in zip(block.columns, aligned, strict=True)]
    ]
    rows += [[words(text, size, **style) for text, style in zip(row, aligned, strict=True)] for row in block.rows]
    rules: list[Any] = [("LINEBELOW", (0, 1), (-1, -1), 0.3, RULE), ("LINEBELOW", (0, 0), (-1, 0), 0.6, MUTED)]
    if block.has_total:
        rules += [("BACKGROUND", (0, -1), (-1, -1), TINT), ("LINEABOVE", (0, -1), (-1, -1), 0.6, MUTED)]
    widths = [width * column.share / total for column in block.columns]
    return _splittable(rows, widths, *rules, padding=1.6, repeatRows=1, spaceAfter=11)


def side_by_side(block: SideBySide, width: float) -> Any:
    shares = [sum(column.share for column in each.columns) for each in block.tables]
    room = width - GUTTER * (len(shares) - 1)
    cells: list[Any] = []
    widths: list[float] = []
    for each, share in zip(block.tables, shares, strict=True):
        cells += [table(each, room * share / sum(shares)), ""]
        widths += [room * share / sum(shares), GUTTER]
    return _splittable([cells[:-1]], widths[:-1], spaceAfter=11)


def signature(block: Signature, width: float) -> Any:
    each = (width + GUTTER) / len(block.fields) - GUTTER
    filled, widths = _flowed([[words(text)] for _, text in block.fields], [each], len(block.fields))
    names, _ = _flowed([[words(name, SMALL, MUTED)] for name, _ in block.fields], [each], len(block.fields))
    lines = [("LINEBELOW", (place, 0), (place, 0), 0.6, MUTED) for place in range(0, len(widths), 2)]
    style = [("VALIGN", (0, 0), (-1, 0), "BOTTOM"), *lines]
    return grid([*filled, *names], widths, *style, padding=1.5, minRowHeights=[26, 0])


def _paragraph(markup: str, size: float, color: str, **style: Any) -> Any:
    font = {"fontName": fonts.main_font(), "fontSize": size, "leading": 1.35 * size, "textColor": color}
    return platypus.Paragraph(markup, ParagraphStyle("", allowWidows=0, **font, **style))


def _splittable(rows: Sequence[Sequence[Any]], widths: Sequence[float], *style: Any, **options: Any) -> Any:
    """A table that breaks between rows, and within a row only if that is a good part of a page tall."""
    return grid(rows, widths, *style, splitInRow=100, **options)


def _flowed(cells: Sequence[list[Any]], widths: list[float], columns: int) -> tuple[list[list[Any]], list[float]]:
    """Rows and widths of a table whose entries run down one column and on into the next."""
    height = math.ceil(len(cells) / columns)
    cells = [*cells, *[[""] * len(widths)] * (height * columns - len(cells))]
    rows = [[cell for entry in cells[row::height] for cell in (*entry, "")][:-1] for row in range(height)]
    return rows, ([*widths, GUTTER] * columns)[:-1]
