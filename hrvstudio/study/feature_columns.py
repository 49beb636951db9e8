"""Which columns of a table are features, and their values."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase
from itertools import chain

import numpy as np

from hrvstudio.errors import InputError, UsageError
from hrvstudio.study.cohort import FloatArray
from hrvstudio.study.risk_columns import READY_MADE
from hrvstudio.study.tables import Column, Table, decimal_mark, is_missing, listed, number

SUBJECT_LIKE = re.compile(r"(subject|subj|patient|participant|person|animal|volunteer)(_?(id|no|nr|number|code))?|p?id")
BOOKKEEPING = re.compile(r"recording|segment|start_s|end_s|rhythm|rhythm_.*|warnings|unnamed_\d+")
# These follow a recording's length or equipment, from which a classifier would learn where it was made.
_HOW_MEASURED = re.compile(
    r"hrv_nn_count|af_judged_s|multifractal_last_level|pointprocess_ks_band"
    r"|recurrence_(from_channels|dimension|states|networks)"
)


def read_features(
    table: Table, patterns: Sequence[str], taken: Collection[str]
) -> tuple[dict[str, FloatArray], list[str]]:
    """The values of the features that fit a pattern, and notes. `taken` are the keys of columns that have a role."""
    columns = [
        column
        for key, column in table.columns.items()
        if key not in taken and not any(kind.fullmatch(key) for kind in (BOOKKEEPING, SUBJECT_LIKE, READY_MADE))
    ]
    words = [column for column in columns if _is_text(column)]
    columns = [column for column in columns if column not in words]
    if not columns:
        raise InputError(f"{table.name}: no column holds a feature; give the CSV that `hrvstudio analyze` writes")
    mark = decimal_mark(chain.from_iterable(column.cells for column in columns))
    for pattern in patterns:
        if not any(_fits(column, pattern) for column in columns):
            raise UsageError(f"{table.name} has no feature that fits {pattern!r}; it has {listed(_families(columns))}")
    chosen = [column for column in columns if not patterns or any(_fits(column, pattern) for pattern in patterns)]
    notes = []
    if words and not patterns:
        notes.append(f"Not features, for holding text: {listed(column.name for column in words)}.")
    named = {pattern.casefold() for pattern in patterns}
    if aside := [each.name for each in chosen if _HOW_MEASURED.fullmatch(each.name) and each.name not in named]:
        notes.append(f"Not features, for describing the measurement and not the heart: {listed(aside)}.")
    return {column.name: _numbers(column, mark, table) for column in chosen if column.name not in aside}, notes


def _fits(column: Column, pattern: str) -> bool:
    """A pattern is a name, with `*` and `?` as in a shell, or the name's start up to an underscore."""
    name, pattern = column.name.casefold(), pattern.casefold()
    return name == pattern or fnmatchcase(name, pattern) or fnmatchcase(name, f"{pattern}_*")


def _families(columns: Sequence[Column]) -> list[str]:
    return [f"{column.name.partition('_')[0]}_*" if "_" in column.name else column.name for column in columns]


def _is_text(column: Column) -> bool:
    given = [cell for cell in column.cells[:: len(column.cells) // 200 + 1] if not is_missing(cell)]
    return 2 * sum(number(cell) is None for cell in given) > len(given)


def _numbers(column: Column, table_mark: str, table: Table) -> FloatArray:
    mark = decimal_mark(column.cells) or table_mark
    values = np.full(len(column.cells), np.nan)
    for row, cell in enumerate(column.cells):
        if is_missing(cell):
            continue
        value = number(cell, mark or ".")
        if value is None or (not mark and "," in cell):
            fault = "is no number" if value is None else "could have a decimal comma or a thousands comma"
            raise InputError(
                f"{table.name}: {column.name} of {table.cells('recording')[row]} is {cell!r}, which {fault}; "
                "correct it, or empty the cell"
            )
        values[row] = value
    return np.where(np.isfinite(values), values, np.nan)
