"""Workbooks (xlsx, xls, ods), read by python-calamine. Formulas give their saved values; nothing is run."""

import datetime
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.contract import Format
from hrvstudio.formats.delimited import columns
from hrvstudio.formats.delimited.reader import could_be_beats
from hrvstudio.formats.delimited.series import is_table, read_series
from hrvstudio.formats.delimited.table import split_table
from hrvstudio.formats.files import MOST_BYTES
from hrvstudio.formats.options import ReadOptions
from hrvstudio.model import Recording

_OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_MOST_CELLS = 30_000_000


def is_spreadsheet(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(128)
    if not start.startswith(b"PK\x03\x04"):
        return start.startswith(_OLD_EXCEL)
    try:
        with zipfile.ZipFile(path) as archive:
            return b"opendocument.spreadsheet" in start or any(name.startswith("xl/") for name in archive.namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return path.suffix.lower() in (".xlsx", ".xlsm", ".ods")


def read_sheets(path: Path) -> dict[str, list[list[str]]]:
    """Each sheet's cells as text, from A1."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_size(path)
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
    except BaseException as error:
        damage = (CalamineError, zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError, OverflowError)
        # A panic in the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, damage) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{path.name}: the workbook is damaged, cut short or locked; save it again, or as CSV"
        ) from error
    return {name: [[_text(cell) for cell in row] for row in rows] for name, rows in sheets.items()}


def _check_size(path: Path) -> None:
    refusal = InputError(
        f"{path.name}: it is over {MOST_BYTES >> 20} MB unpacked or {_MOST_CELLS:,} cells a sheet; save it as CSV"
    )
    if path.stat().st_size > MOST_BYTES:
        raise refusal
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise refusal
        for member in archive.infolist():
            # The library fills the whole rectangle up to the furthest cell.
            cells = re.findall(rb'\br="([A-Z]{1,3})(\d{1,10})"', archive.read(member))
            letters = max((cell[0] for cell in cells), key=lambda name: (len(name), name), default=b"")
            width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            if width * max((int(cell[1]) for cell in cells), default=0) > _MOST_CELLS:
                raise refusal


def _text(cell: object) -> str:
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())


def _sheet_texts(path: Path) -> dict[str, str]:
    return {name: "".join("\t".join(row) + "\n" for row in rows) for name, rows in read_sheets(path).items()}


def _read(path: Path, options: ReadOptions) -> Recording:
    texts = _sheet_texts(path)
    tables = {name: table for name, text in texts.items() if is_table(table := split_table(text, "\t"))}
    sheet, _, column = (options.column or "").rpartition("!")
    if sheet in tables:
        options = replace(options, column=column or None)
    else:
        named = [name for name, table in tables.items() if any(map(columns.names_intervals, table.columns))]
        likely = named or [name for name, table in tables.items() if len(table.line_numbers) >= 10] or list(tables)
        if not likely:
            raise InputError(f"{path.name}: no sheet holds a table of numbers; put the intervals in a column")
        if len(likely) > 1:
            choices = [f"{name}!{each.title}" for name in likely for each in tables[name].columns if each.is_numeric]
            question = f"{path.name}: several sheets could hold the intervals ({', '.join(choices[:12])})"
            raise AmbiguousInput(question, "column", choices)
        sheet = likely[0]
    recording = read_series(tables[sheet], path, options)
    notes = (f"of {len(texts)} sheets, {sheet} was read",) if len(texts) > 1 else ()
    return replace(recording, format="Spreadsheet", notes=recording.notes + notes)


def _survey(files: list[Path]) -> Iterator[tuple[Path, tuple[()]]]:
    for path in files:
        is_workbook = path.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods") and not path.name.startswith("~$")
        if is_workbook and _may_hold_intervals(path):
            yield path, ()


def _may_hold_intervals(path: Path) -> bool:
    """A study's table of subjects does not. A damaged workbook may, so that it gets reported."""
    try:
        return any(could_be_beats(split_table(text, "\t")) for text in _sheet_texts(path).values())
    except (InputError, OSError):
        return True


SPREADSHEET = Format("spreadsheets", is_spreadsheet, _read, _survey)
