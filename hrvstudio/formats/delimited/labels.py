"""A column of beat labels, as WFDB letters or in words."""

from collections import Counter

import numpy as np

from hrvstudio import text
from hrvstudio.formats.delimited.columns import words
from hrvstudio.formats.delimited.table import Column, Table
from hrvstudio.model.arrays import LabelArray
from hrvstudio.model.beats import BEAT_NAMES

_HEADINGS = {"label", "labels", "annotation", "annotations", "ann", "symbol", "class", "type", "beattype"}
_SYNONYMS = {
    "N": "normal sinus nsr norm",
    "V": "v pvc vpc ves veb vpb ventricular",
    "S": "s pac apc sves sveb svpb apb atrial supraventricular",
    "F": "fusion",
    "/": "paced pace",
    "Q": "q x artifact artefact noise unknown unclassified ectopic abnormal",
}
_WORDS = {word: label for label, synonyms in _SYNONYMS.items() for word in synonyms.split()}
_WORDS |= {name.lower(): label for label, name in BEAT_NAMES.items()}
_NOT_BEATS = frozenset('+~|"[]!()ptuT*D=^@')


def find_column(table: Table) -> Column | None:
    """The column that mostly holds labels, or is headed as if it did."""
    for column in table.columns:
        if not column.is_numeric and 2 * sum(_label(cell) is not None for cell in column.cells[:500]) > len(
            column.cells[:500]
        ):
            return column
    for column in table.columns:
        heading = set(words(column.heading)) - {"beat"}
        if (
            len(table.columns) > 1
            and heading
            and heading <= _HEADINGS
            and (not column.is_numeric or _are_codes(column))
        ):
            return column
    return None


def translate(column: Column, warnings: list[str]) -> LabelArray:
    """A WFDB label for each row, empty where it marks no beat. Unknown labels become Q, with a warning."""
    counts = Counter(cell.strip() for cell in column.cells)
    known = {cell: _label(cell) for cell in counts}
    if "n" in counts and "N" not in counts and 2 * counts["n"] > len(column.cells):
        known |= {cell: _label(cell.upper()) for cell in counts}
        warnings.append("the labels are in lower case, and were read as capitals: n is a normal beat")
    if "" in counts and "N" not in known.values():
        known[""] = "N"
        warnings.append(f"{text.count(counts[''], 'beat')} with no label taken as normal, since none is labelled so")
    if unknown := [cell for cell, label in known.items() if label is None]:
        warnings.append(
            f"{text.count(sum(counts[cell] for cell in unknown), 'beat')} marked unclassifiable for a label "
            f"not known ({', '.join(repr(cell[:20]) for cell in unknown[:6])}); use WFDB letters such as N, S and V"
        )
    final = {cell: "Q" if label is None else label for cell, label in known.items()}
    return np.array([final[cell.strip()] for cell in column.cells], dtype="U1")


def _are_codes(column: Column) -> bool:
    return len(set(column.cells[:500])) <= min(10, len(column.cells) // 2)


def _label(cell: str) -> str | None:
    cell = cell.strip().removeprefix("'")
    if cell in BEAT_NAMES:
        return cell
    return "" if cell in _NOT_BEATS else _WORDS.get(cell.lower().removesuffix(" beat"))
