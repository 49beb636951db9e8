"""CHA2DS2-VASc for many patients, from the columns of a table."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hrvstudio.study.categories import labels_of, yes_or_no
from hrvstudio.study.cha2ds2_vasc import FACTORS, HIGHEST_SCORE, OLDEST_YEARS, score
from hrvstudio.study.tables import Column, is_missing, number

READY_MADE = re.compile(r"cha2?ds2?_?vasc(_score)?")
_EARLIER = "(prior|previous|past|history_of|history|hx)"
_CONDITIONS = {
    "heart_failure": "(congestive_)?heart_failure|c?hf|lv_dysfunction",
    "hypertension": "(arterial_)?hypertension|htn|ht",
    "diabetes": "diabetes(_mellitus)?|diabetic|dm|t2dm",
    "prior_stroke": "(stroke|cva|tia|thromboembolism)(_(or_)?(stroke|tia|te|thromboembolism))*",
    "vascular_disease": "vascular(_disease)?|mi|myocardial_infarction|pad|peripheral_arter(y|ial)_disease"
    "|aortic_plaque",
}
_HEADINGS = {
    "age": re.compile(r"age(_(in_)?(years|yrs?|y))?"),
    "female": re.compile(r"sex|gender|(is_|sex_)?(fe)?male(_sex)?"),
    **{name: re.compile(rf"({_EARLIER}_)?({words})(_{_EARLIER})?") for name, words in _CONDITIONS.items()},
}
_SEXES = {"f": True, "female": True, "w": True, "woman": True, "m": False, "male": False, "man": False}
# With fewer, the table was not meant to give the score, and its absence needs no word.
_FEWEST_FACTORS = 4
# With fewer, a risk factor may agree with the outcome by chance.
_FEWEST_ROWS_OF_A_COPY = 10


@dataclass(frozen=True)
class RiskScores:
    values: Sequence[float | None] = ()
    """One for each row, or none at all."""
    reasons: Sequence[str] = ()
    """Why each missing value is missing."""
    sentence: str = ""
    """Where the scores came from, or why there are none. Empty if the table does not ask for them."""


class _Unknown(Exception):
    """A cell that the score needs does not say what it must."""


def risk_scores(columns: Mapping[str, Column], outcome: Column) -> RiskScores:
    """The outcome is never a risk factor: the score would then predict it by containing it."""
    others = [column for column in columns.values() if column.key != outcome.key]
    if ready := next((column for column in others if READY_MADE.fullmatch(column.key)), None):
        values = [_ready(cell) for cell in ready.cells]
        reasons = [
            _doubt(ready, row, f"a score from 0 to {HIGHEST_SCORE}") if value is None else ""
            for row, value in enumerate(values)
        ]
        return RiskScores(values, reasons, f"CHA2DS2-VASc is the column {ready.name} of {ready.source}, as it is.")
    found = {factor: _columns_of(factor, others) for factor in _HEADINGS}
    lacking = [factor for factor, its in found.items() if not its]
    if len(found) - len(lacking) < _FEWEST_FACTORS:
        return RiskScores()
    suspects = [(factor, outcome) for factor in lacking if _HEADINGS[factor].fullmatch(outcome.key)]
    suspects += [(factor, each) for factor in _CONDITIONS for each in found[factor] if _restates(each, outcome)]
    if suspects:
        factor, column = suspects[0]
        return RiskScores(
            sentence=f"CHA2DS2-VASc was not computed: its risk factor {column.name} is the outcome or a copy of it, "
            "so the score would contain what it is to predict. Give the state before the recording in a column "
            f"prior_{factor.removeprefix('prior_')}, or the score in a column cha2ds2_vasc."
        )
    if lacking:
        names = ", ".join("sex" if factor == "female" else factor for factor in lacking)
        return RiskScores(sentence=f"CHA2DS2-VASc was not computed: there is no column for {names}.")
    scored = [_score_row(found, row) for row in range(len(outcome.cells))]
    used = ", ".join(column.name for its in found.values() for column in its)
    return RiskScores([each[0] for each in scored], [each[1] for each in scored], f"CHA2DS2-VASc is from {used}.")


def _columns_of(factor: str, columns: Sequence[Column]) -> list[Column]:
    fitting = [column for column in columns if _HEADINGS[factor].fullmatch(column.key)]
    if factor not in _CONDITIONS:
        return sorted(fitting, key=lambda column: "male" not in column.key)[:1]
    # Beside `prior_stroke`, a plain `stroke` is what happened later.
    earlier = {re.sub(f"^{_EARLIER}_|_{_EARLIER}$", "", each.key) for each in fitting if re.search(_EARLIER, each.key)}
    later = earlier | ({"stroke", "cva"} if earlier and factor == "prior_stroke" else set())
    return [column for column in fitting if column.key not in later]


def _restates(column: Column, outcome: Column) -> bool:
    if re.search(_EARLIER, column.key) or len(column.cells) < _FEWEST_ROWS_OF_A_COPY:
        return False
    pairs = {pair for pair in zip(labels_of(column.cells), labels_of(outcome.cells), strict=True) if all(pair)}
    return len(pairs) == len({one for one, _ in pairs}) == len({other for _, other in pairs}) > 1


def _score_row(found: Mapping[str, Sequence[Column]], row: int) -> tuple[float | None, str]:
    try:
        age_years = number(found["age"][0].cells[row])
        if age_years is None or not 0 <= age_years <= OLDEST_YEARS:
            raise _Unknown(_doubt(found["age"][0], row, "an age in years"))
        return score(age_years, [factor.name for factor in FACTORS if _has(found[factor.name], row)]), ""
    except _Unknown as reason:
        return None, str(reason)


def _has(columns: Sequence[Column], row: int) -> bool:
    if columns[0].key in ("sex", "gender"):
        is_female = _SEXES.get(columns[0].cells[row].casefold())
        if is_female is None:
            raise _Unknown(_doubt(columns[0], row, "F or M (for 1 and 0, head the column `female`)"))
        return is_female
    answers = [yes_or_no(column.cells[row]) for column in columns]
    if None in answers and not any(answers):
        raise _Unknown(_doubt(columns[answers.index(None)], row, "yes or no"))
    return any(answers) != ("male" in columns[0].key.split("_"))


def _ready(cell: str) -> float | None:
    value = number(cell)
    return value if value in range(HIGHEST_SCORE + 1) else None


def _doubt(column: Column, row: int, expected: str) -> str:
    cell = column.cells[row]
    return f"{column.name} is not given" if is_missing(cell) else f"{column.name} is {cell!r}, not {expected}"
