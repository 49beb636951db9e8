"""The blocks of a document as HTML. Their looks are in `resources/report.css`."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from typing import assert_never

from hrvstudio.export.report.document import (
    ECG_GRID,
    INK,
    Block,
    Column,
    EcgStrip,
    Facts,
    Heading,
    Notice,
    PageBreak,
    Paragraph,
    Plot,
    PlotRow,
    SideBySide,
    Signature,
    Table,
    Trace,
    Values,
)
from hrvstudio.export.report.html_text import element, escaped
from hrvstudio.export.report.plots import draw_plot
from hrvstudio.export.report.svg_renderer import to_svg

_log = logging.getLogger(__name__)

# In points, on A4. The browser scales plots to the width that it has.
_WIDTH, _GUTTER = 503.0, 18.0
_LONGEST_IN_THREE_COLUMNS = 32


def block_html(block: Block, key: str, start_of_day_s: float | None) -> str:
    """`key` is an id that no other block has."""
    match block:
        case Heading():
            note = element("p", block.note) if block.note else ""
            title = element(f"h{block.level + 1}", block.text)
            return f'<hgroup id="{key}" class="level{block.level}">{title}{note}</hgroup>'
        case Paragraph():
            lead = f"{element('b', f'{block.lead}.')} " if block.lead else ""
            return _box("p", "quiet" if block.quiet else "", [lead, element("span", block.text)])
        case Notice():
            return _box("aside", "", (element("p", sentence) for sentence in block.sentences))
        case Facts():
            return _facts(block)
        case Values():
            return _values(block)
        case Table():
            return _table(block)
        case SideBySide():
            shares = (f"{sum(column.share for column in table.columns):g}fr" for table in block.tables)
            tables = "".join(map(_table, block.tables))
            return f'<div class="beside" style="grid-template-columns: {" ".join(shares)}">{tables}</div>'
        case PlotRow():
            plots = (_plot(plot, block, f"{key}-{place}", start_of_day_s) for place, plot in enumerate(block.plots))
            return _box("div", "plots", plots)
        case EcgStrip():
            return _box(
                "figure", "ecg", [element("h4", block.title), _paper(block), element("figcaption", block.scale)]
            )
        case Signature():
            lines = (_box("div", "", [element("p", filled), element("small", name)]) for name, filled in block.fields)
            return _box("div", "signature", lines)
        case PageBreak():
            return '</section>\n<section class="new-page">'
    assert_never(block)


def _box(tag: str, kind: str, content: Iterable[str]) -> str:
    attribute = f' class="{kind}"' if kind else ""
    return f"<{tag}{attribute}>{''.join(content)}</{tag}>"


def _facts(block: Facts) -> str:
    pairs = [element("dt", name) + element("dd", text) for name, text in block.items]
    height = max(-(-len(pairs) // block.columns), 1)
    lists = (_box("dl", "", pairs[first : first + height]) for first in range(0, len(pairs), height))
    return _box("div", "facts" if block.columns > 1 else "facts small", lists)


def _values(block: Values) -> str:
    rows = "".join(
        _box("div", "", [element("span", name), element("b", value), element("i", unit)])
        for name, value, unit in block.rows
    )
    longest = max((sum(map(len, row)) for row in block.rows), default=0)
    columns = 3 if len(block.rows) > 4 and longest <= _LONGEST_IN_THREE_COLUMNS + 6 * block.quiet else 2
    title = element("h4", block.title) if block.title else ""
    return _box("div", "values quiet" if block.quiet else "values", [title, _box("div", f"columns{columns}", [rows])])


def _table(block: Table) -> str:
    total = sum(column.share for column in block.columns)
    widths = "".join(f'<col style="width: {100 * column.share / total:.2f}%">' for column in block.columns)
    head = _row("th", block.columns, [column.title for column in block.columns])
    body = _box("tbody", "has-total" if block.has_total else "", (_row("td", block.columns, row) for row in block.rows))
    return f"<table><colgroup>{widths}</colgroup><thead>{head}</thead>{body}</table>"


def _row(tag: str, columns: Sequence[Column], texts: Sequence[str]) -> str:
    cells = (
        element(tag, text, "number" if column.numeric else "") for column, text in zip(columns, texts, strict=True)
    )
    return _box("tr", "", cells)


def _plot(plot: Plot, row: PlotRow, key: str, start_of_day_s: float | None) -> str:
    width = (_WIDTH + _GUTTER) / len(row.plots) - _GUTTER
    try:
        drawing = draw_plot(plot, width, row.axes_height, start_of_day_s)
        picture = to_svg(drawing, plot.figure.title, key)
    except (ValueError, TypeError, ArithmeticError) as error:
        _log.debug("a figure could not be drawn", exc_info=True)
        picture = element("p", f"This figure could not be drawn: {error}", "warning")
    return _box("figure", "", [element("h4", plot.figure.title), picture, element("figcaption", plot.figure.caption)])


def _paper(strip: EcgStrip) -> str:
    """One unit of the drawing is one millimetre."""
    width, height = strip.width_mm, strip.height_mm
    parts = []
    for step_mm, color, weight in ECG_GRID:
        lines = [f"M{x} 0V{height}" for x in range(0, width + 1, step_mm)]
        lines += [f"M0 {y}H{width}" for y in range(0, height + 1, step_mm)]
        parts.append(f'<path stroke="{color}" stroke-width="{weight * 25.4 / 72:.2f}" d="{"".join(lines)}"/>')
    parts += [f'<path stroke="{INK}" stroke-width="0.21" d="{_steps(trace)}"/>' for trace in strip.traces]
    parts += [
        f'<text x="{label.x_mm:.2f}" y="{label.y_mm:.2f}" fill="{escaped(label.color)}" '
        f'text-anchor="{"middle" if label.centred else "start"}">{escaped(label.text)}</text>'
        for label in strip.labels
    ]
    return (
        f'<svg width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}" fill="none" font-size="2.3" '
        f'stroke-linejoin="round" role="img" aria-label="{escaped(strip.title)}">{"".join(parts)}</svg>'
    )


def _steps(trace: Trace) -> str:
    return "".join(f"{'L' if joined else 'M'}{x:.2f} {y:.2f}" for x, y, joined in trace.points())
