"""Any table as rows of text, for tables that are no recordings."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from hrvstudio.errors import InputError
from hrvstudio.formats.decoding import decode, is_text
from hrvstudio.formats.files import read_whole
from hrvstudio.formats.spreadsheet import is_spreadsheet, read_sheets


def read_table(path: Path) -> list[list[str]]:
    """The cells of a text table, or of a workbook's fullest sheet, in rows of one length.

    Cells are trimmed and otherwise as typed, so `007` and `1,5` stay. Empty rows and columns go; title rows stay.
    """
    try:
        if is_spreadsheet(path):
            rows = max(
                read_sheets(path).values(), key=lambda rows: sum(bool(cell) for row in rows for cell in row), default=[]
            )
        else:
            rows = _text_rows(path)
    except (OSError, csv.Error) as error:
        raise InputError(f"{path.name}: the table cannot be read ({error}); check the file") from error
    rows = [cells for row in rows if any(cells := [cell.strip() for cell in row])]
    used = sorted({place for row in rows for place, cell in enumerate(row) if cell})
    return [[row[place] if place < len(row) else "" for place in used] for row in rows]


def _text_rows(path: Path) -> list[list[str]]:
    content = read_whole(path)
    if not is_text(content[:8192]):
        raise InputError(f"{path.name}: this is neither text nor a spreadsheet; save the table as CSV or xlsx")
    text = decode(content)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return _rows(text[declared.end() :], declared[1])

    def rows_alike(separator: str) -> int:
        widths = Counter(len(row) for row in _rows(text[:65536], separator) if len(row) > 1)
        return max(widths.values(), default=0)

    return _rows(text, max("\t;,", key=rows_alike))


def _rows(text: str, separator: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
