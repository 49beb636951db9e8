"""Agreement in words and tables."""

from __future__ import annotations

import html
from collections.abc import Iterable

import numpy as np

from hrvstudio import text
from hrvstudio.heartbeat.agreement import TOLERANCE_S, Agreement
from hrvstudio.model import BeatClass


def summary(title: str, agreement: Agreement) -> str:
    matched, here, there = len(agreement.matched_here), len(agreement.only_here), len(agreement.only_there)
    parts = [f"{text.count(matched, 'beat')} matched", f"{here:,} only here", f"{there:,} only there"]
    if agreement.compares_classes:
        parts.append(f"{len(agreement.other_class):,} of another class")
    if differences := agreement.rhythm_differences:
        parts.append(f"another rhythm for {text.duration(sum(span.duration_s for span in differences))}")
    doubt = (
        "\nSo few match that it may be another recording, or start at another time." if matched < here + there else ""
    )
    return f"Compared with {title}: {', '.join(parts)}{doubt}"


def page(title: str, agreement: Agreement) -> str:
    """As markup."""
    figures = _table((label, _number(value)) for label, value in agreement.figures().items())
    classes = "<p>The other annotations do not tell kinds of beat apart, so classes are not compared.</p>"
    if agreement.compares_classes:
        counts = agreement.class_table
        used = np.flatnonzero(counts.sum(0) + counts.sum(1)).tolist()
        names = [BeatClass(each).name.capitalize() for each in used]
        rows = [(name, *(f"{counts[row, column]:,}" for column in used)) for name, row in zip(names, used, strict=True)]
        classes = "<h4>Classes of the matched beats</h4>" + _table([("Here ↓  There →", *names), *rows])
    return (
        f"<h3>Compared with {html.escape(title)}</h3>"
        f"<p>Beats match within {TOLERANCE_S * 1000:.0f} ms. The other annotations are the reference.</p>"
        f"{figures}{classes}"
    )


def _number(value: float | None) -> str:
    """Near-perfect agreement must not round to perfect."""
    if value is None or value == round(value):
        return text.number(value)
    return f"{np.floor(value * 1000) / 1000:,.3f}"


def _table(rows: Iterable[tuple[str, ...]]) -> str:
    lines = (
        f"<tr><td>{html.escape(first)}</td>{''.join(f'<td align=right>{cell}</td>' for cell in cells)}</tr>"
        for first, *cells in rows
    )
    return f"<table cellpadding=3>{''.join(lines)}</table>"
