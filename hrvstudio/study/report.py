"""A study's PDF: a first page that stands alone, each section, and the methods."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterator, Sequence

from hrvstudio import text
from hrvstudio.analysis.contract import Progress
from hrvstudio.export.report import fonts
from hrvstudio.export.report.comparison import plot_rows
from hrvstudio.export.report.document import (
    Block,
    Column,
    Document,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Plot,
    Table,
)
from hrvstudio.export.report.pdf import write_pdf
from hrvstudio.export.report.pdf_blocks import BODY
from hrvstudio.export.report.wording import shortened
from hrvstudio.study.brief import brief
from hrvstudio.study.sections import Cell, Section, Sheet
from hrvstudio.study.study import Study
from hrvstudio.version import DISCLAIMER, NAME, __version__

_MOST_ROWS, _FIRST_ROWS = 30, 15
_FIRST_WARNINGS = 4
_WIDEST_COLUMN = 170.0
_VALIDATIONS = {
    "subject": "by subject: all that is learnt is learnt inside each fold",
    "rows": "by rows (optimistic): a subject's rows may fall on both sides of a split",
    "paper": "as in the papers (optimistic): by rows, after grouping and selection on all the data",
}


def report_pdf(study: Study, progress: Progress) -> bytes:
    blocks = [*_summary(study)]
    for section in study.sections:
        blocks += _section(section)
    document = Document(
        title="Study report",
        subject=f"{shortened(study.cohort.outcome_name, 80)} in {study.design.features.name}",
        subject_kind="Outcome",
        blocks=[*blocks, *_methods(study)],
        mark="" if study.settings.validation == "subject" else "OPTIMISTIC",
    )
    file = io.BytesIO()
    write_pdf(document, file, progress)
    return file.getvalue()


def _summary(study: Study) -> Iterator[Block]:
    yield Heading("In brief", 1)
    for topic, words in brief(study):
        yield Paragraph(words, lead=topic)
    if warnings := [f"{each.title}. {warning}" for each in study.sections[1:] for warning in each.warnings]:
        more = len(warnings) - _FIRST_WARNINGS
        yield Notice(
            warnings[:_FIRST_WARNINGS] + [f"The sections have {text.count(more, 'more warning')}."] * (more > 0)
        )
    # The clearest feature, and the classifier.
    leading = [study.sections[1], *([study.sections[-1]] if study.model else [])]
    figures = [figure for section in leading for figure in section.figures[: 2 // len(leading)]]
    yield from plot_rows([Plot(figure) for figure in figures])


def _section(section: Section) -> Iterator[Block]:
    yield Heading(section.title, 1)
    if section.sentences:
        yield Paragraph(" ".join(section.sentences))
    if section.warnings:
        yield Notice(section.warnings)
    yield from plot_rows([Plot(figure) for figure in section.figures])
    for sheet in section.sheets:
        if sheet.shown and sheet.rows:
            yield from _sheet(sheet)


def _sheet(sheet: Sheet) -> Iterator[Block]:
    rows = sheet.rows if len(sheet.rows) <= _MOST_ROWS else sheet.rows[:_FIRST_ROWS]
    extent = f"The first {len(rows)} of {len(sheet.rows):,} rows of" if len(rows) < len(sheet.rows) else "From"
    yield Heading(sheet.title, 2)
    yield Paragraph(f"{sheet.caption} {extent} {sheet.name}.csv.".strip(), quiet=True)
    cells = {name: [row[sheet.columns.index(name)] for row in rows] for name in sheet.shown}
    texts = {name: _texts(name, its) for name, its in cells.items()}
    columns = [_column(title, cells[name], texts[name]) for name, title in sheet.shown.items()]
    yield Table(columns, list(zip(*texts.values(), strict=True)))


def _texts(column: str, cells: Sequence[Cell]) -> list[str]:
    """Numbers of a like size share their decimals, so that they line up."""
    numbers = [cell for cell in cells if isinstance(cell, int | float) and math.isfinite(cell)]
    sizes = [abs(number) for number in numbers if number]
    write: Callable[[float], str] = text.number
    if column.endswith(("p_value", "q_value")):
        write = "{:#.2g}".format
    elif any(number % 1 for number in numbers) and 0.1 <= max(sizes) < 1e4 and max(sizes) < 100 * min(sizes):
        write = f"{{:,.{3 if max(sizes) < 10 else 1 if min(sizes) >= 1 else 2}f}}".format
    return [
        shortened(cell, 200) if isinstance(cell, str) else "–" if cell is None or math.isnan(cell) else write(cell)
        for cell in cells
    ]


def _column(title: str, cells: Sequence[Cell], texts: Sequence[str]) -> Column:
    """As wide as its widest cell, or its heading's longest word."""
    widths = [fonts.width(word, BODY, True) for word in title.split()] + [fonts.width(each, BODY) for each in texts]
    numeric = not any(isinstance(cell, str) and cell for cell in cells)
    return Column(title, min(max(widths), _WIDEST_COLUMN) + 20, numeric)


def _methods(study: Study) -> Iterator[Block]:
    design, settings, provenance = study.design, study.settings, study.provenance
    facts = [("Features", design.features.name + (f": {', '.join(design.patterns)}" if design.patterns else ""))]
    facts += [("Clinical table", design.clinical.name)] if design.clinical else []
    facts += [("Read from the names", design.from_names)] if design.from_names else []
    facts += [("Validation", f"{settings.folds} folds at most, {_VALIDATIONS[settings.validation]}")]
    facts += [("Significance", f"{settings.alpha:g}, two-sided"), ("Seed", str(settings.seed))]
    if provenance:
        beats = ["detected afresh"] * provenance.detect + ["corrected automatically"] * provenance.correct
        facts += [("Beats", " and ".join(beats) or "with any saved edits, and no automatic correction")]
        if provenance.window_s:
            facts += [("Windows", f"{provenance.window_s:g} s, every {provenance.step_s or provenance.window_s:g} s")]
        for name, parameters in provenance.parameters.items():
            facts += [(f"Analysis {name}", ", ".join(f"{key}={_setting(each)}" for key, each in parameters.items()))]
        facts += [("Features measured by", f"{NAME} {provenance.version}")]
    else:
        facts += [("Analyses", "their settings are not recorded beside the table of features")]
    if study.cohort.scores:
        facts += [("CHA2DS2-VASc", "Lip GYH, Nieuwlaat R, Pisters R, Lane DA, Crijns HJGM. Chest 2010;137:263-272.")]
    yield Heading("Methods and software", 1)
    yield Facts([*facts, ("Software", f"{NAME} {__version__}. {DISCLAIMER}")])


def _setting(value: object) -> str:
    if isinstance(value, list | tuple):
        return "+".join(map(str, value)) or "none"
    return f"{value:g}" if isinstance(value, float) else str(value) or "none"
