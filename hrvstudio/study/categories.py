"""A column's cells as classes: of the outcome, or of a subgroup."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from hrvstudio.errors import InputError, UsageError
from hrvstudio.study.tables import Column, is_missing, listed, number

_YES = ("1", "yes", "y", "true", "t", "positive", "present", "ja", "oui", "si", "sí", "wahr", "vrai")
_NO = ("0", "no", "n", "false", "f", "negative", "absent", "nein", "non", "falsch", "faux")
_USUALLY_POSITIVE = ("afib", "af", "case")
_USUALLY_NEGATIVE = ("control", "controls", "normal", "healthy", "none", "rest", "baseline")
_MOST_NUMBERED, _MOST_NAMED = 6, 12


def yes_or_no(cell: str) -> bool | None:
    word = _same(cell)
    return True if word in _YES else False if word in _NO else None


def labels_of(cells: Sequence[str]) -> list[str]:
    """Each cell in the commonest spelling of its value, or empty. `Yes` is `yes`; among yes and no alone, so is 1."""
    counts = Counter(cell for cell in cells if not is_missing(cell))
    is_binary = {yes_or_no(cell) for cell in counts} == {True, False}
    first: dict[object, str] = {}
    spelling = {
        cell: first.setdefault(yes_or_no(cell) if is_binary else _same(cell), cell) for cell, _ in counts.most_common()
    }
    return [spelling.get(cell, "") for cell in cells]


def merged_spellings(column: Column) -> list[str]:
    pairs = zip(column.cells, labels_of(column.cells), strict=True)
    merged = [f"{cell} as {label}" for cell, label in pairs if label and cell != label]
    return [f"In {column.name}, spellings of one value were merged: {listed(merged)}."] if merged else []


def in_order(labels: Sequence[str]) -> list[str]:
    """Numbers by size, then words by alphabet. Of two, the one that reads as positive is last."""
    classes = sorted(set(labels) - {""}, key=_rank)
    return sorted(classes, key=_positivity) if len(classes) == 2 else classes


def can_be_classes(classes: Sequence[str]) -> bool:
    return len(classes) <= (_MOST_NUMBERED if _are_numbers(classes) else _MOST_NAMED)


def check_classes(column: Column, classes: Sequence[str]) -> None:
    if not can_be_classes(classes):
        kind = "is continuous" if _are_numbers(classes) else "has too many values to be classes"
        raise InputError(
            f"{column.source}: {column.name} {kind} ({listed(classes, 4)}), and a study compares classes; "
            "add a column that sorts the rows into a few, such as 0 and 1"
        )


def with_positive(labels: Sequence[str], positive: str, column_name: str) -> tuple[list[str], list[str]]:
    """Labels and two classes: the others, then the positive one."""
    classes = in_order(labels)
    meant = [each for each in classes if _same(each) == _same(positive)]
    if not meant and len(classes) == 2 and yes_or_no(positive) is not None:
        meant = [each for each in classes if yes_or_no(each) == yes_or_no(positive)]
    if not meant:
        raise UsageError(f"{column_name} is never {positive!r}; choose the positive class from {listed(classes)}")
    other = next(each for each in classes if each != meant[0]) if len(classes) == 2 else f"not {meant[0]}"
    return [label if label == meant[0] else other for label in labels], [other, meant[0]]


def _same(cell: str) -> str:
    value = number(cell)
    return cell.casefold() if value is None else repr(value).removesuffix(".0")


def _are_numbers(classes: Sequence[str]) -> bool:
    return all(number(each) is not None for each in classes)


def _rank(label: str) -> tuple[bool, float, str]:
    value = number(label)
    return value is None, value or 0.0, re.sub(r"\d+", lambda digits: digits[0].zfill(12), label.casefold())


def _positivity(label: str) -> int:
    word = label.casefold()
    if number(label) is not None:
        return 0
    if yes_or_no(label) or word in _USUALLY_POSITIVE:
        return 1
    return -1 if yes_or_no(label) is False or word in _USUALLY_NEGATIVE or re.match(r"(no|non|not)[\W_]", word) else 0
