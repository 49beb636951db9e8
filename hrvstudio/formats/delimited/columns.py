"""Which column of a table holds intervals, and in what unit. What is not certain is refused."""

import re

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.formats.delimited.table import Column, Table
from hrvstudio.model import FloatArray

UNITS_PER_SECOND = {"s": 1.0, "ms": 1000.0}
# Below 150 a median could as well be a heart rate in beats a minute.
_USUAL_MEDIAN = {"s": (0.05, 5.0), "ms": (150.0, 5000.0)}
_UNIT_WORDS = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s")
_UNIT_WORDS |= dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), "ms")
_INTERVAL_WORD = re.compile(r"(rri?|nni?|ibi)s?(ms)?|(rr|nn)?intervals?|interbeat")
_OTHER_WORD = re.compile(r"hr|bpm|rate|heartrate|pulse|e[ck]g|ppg|[muµ]v|mmhg|samples?")


def words(heading: str) -> list[str]:
    return re.findall(r"[a-zµ]+", heading.lower().replace("r-r", "rr"))


def names_intervals(column: Column) -> bool:
    return any(map(_INTERVAL_WORD.fullmatch, words(column.heading)))


def rises(column: Column) -> bool:
    """Whether the values climb as a clock does, allowing for ties and a rare step back."""
    steps = np.diff(column.values[np.isfinite(column.values)])
    return bool(np.sum(steps > 0) > 0.3 * len(steps) and np.sum(steps < 0) <= 0.02 * len(steps))


def choose_column(table: Table, wanted: str | None, file_name: str) -> Column:
    numeric = [column for column in table.columns if column.is_numeric]
    if wanted:
        by_heading = [column for column in table.columns if column.heading.casefold() == wanted.strip().casefold()]
        for column in by_heading or [column for column in table.columns if str(column.number) == wanted.strip()]:
            return column
        raise InputError(
            f"{file_name}: there is no column {wanted}; choose from {_titles(table.columns)} with --column"
        )
    named = [column for column in numeric if names_intervals(column)]
    if len(named) == 1:
        return named[0]
    if not numeric:
        raise InputError(f"{file_name}: no column holds numbers; save the intervals one to a line, in ms or s")
    if len(table.columns) == 1:
        return numeric[0]
    if not named and len(table.columns) == len(numeric) == 2:
        first, second = numeric
        if rises(first) or rises(second):
            return second if rises(first) else first
    raise InputError(
        f"{file_name}: it is not clear which column holds the intervals ({_titles(named or table.columns)}); "
        "choose one with --column"
    )


def check_intervals(column: Column, vouched_for: bool, file_name: str) -> None:
    """Refuse what is plainly something else. A heading or a stated unit vouches for a doubtful column."""
    values = column.values[np.isfinite(column.values)]
    positive = values[values > 0]
    way_out = "save the intervals between beats instead, in ms or s"
    if not names_intervals(column) and any(map(_OTHER_WORD.fullmatch, words(column.heading))):
        raise InputError(f"{file_name}: the column {column.title} does not hold intervals; {way_out}")
    if not len(positive):
        raise InputError(f"{file_name}: no value is above zero, so there are no intervals; {way_out}")
    if len(values) >= 3 and rises(column):
        steadily = len(values) >= 10 or (np.diff(values) > 0).all()
        climbs_far = steadily and (values[-1] >= 2.5 * values[0] or values[0] > 10_000)
        if climbs_far or (len(values) >= 30 and not vouched_for):
            hint = way_out if climbs_far else "if they are intervals, give their unit with --unit"
            raise InputError(f"{file_name}: the values keep rising, like beat times and unlike intervals; {hint}")
    if np.sum(values < 0) > max(0.1 * len(values), 2):
        raise InputError(f"{file_name}: many values are negative, like a signal and unlike intervals; {way_out}")
    if not vouched_for and _is_waveform(positive):
        raise InputError(
            f"{file_name}: the values look like a sampled ECG; if they are intervals, give their unit with --unit"
        )


def choose_unit(column: Column, wanted: str | None, file_name: str) -> tuple[str, str]:
    """The unit, and how it is known."""
    if wanted:
        if wanted.lower() not in _UNIT_WORDS:
            raise InputError(f"{file_name}: intervals cannot be in {wanted}; give ms or s with --unit")
        return _UNIT_WORDS[wanted.lower()], "as asked"
    median = float(np.median(column.values[column.values > 0]))
    likely = next((unit for unit, (low, high) in _USUAL_MEDIAN.items() if low <= median <= high), None)
    stated = next((_UNIT_WORDS[word] for word in words(column.heading) if word in _UNIT_WORDS), None)
    if stated and 0.05 <= median / UNITS_PER_SECOND[stated] <= 5:
        return stated, "as the heading says"
    if likely and not stated:
        return likely, f"judging by their median of {median:g}"
    raise InputError(
        f"{file_name}: the median value, {median:g}, is no usual interval in {stated or 'ms or s'}; "
        "if these are intervals, give their unit with --unit"
    )


def _is_waveform(values: FloatArray) -> bool:
    """Whether the series is quiet but for steep strokes, of several samples each, that recur as QRS complexes do.

    Intervals jump too, but at no steady pace, and a jump is followed by a jump back rather than by more of itself.
    """
    steps = np.diff(values[:20_000])
    if len(steps) < 200 or not (power := float(np.mean(steps**2))):
        return False
    persistence = float(np.mean(steps[1:] * steps[:-1])) / power
    kurtosis = float(np.mean((steps**2 / power) ** 2))
    steep = np.flatnonzero(np.abs(steps) > 0.5 * np.quantile(np.abs(steps), 0.995))
    spacings = np.diff(steep[np.diff(steep, prepend=-100) > 25])
    steady = len(spacings) >= 6 and np.mean(np.abs(spacings / np.median(spacings) - 1) < 0.15) > 0.75
    return kurtosis > 5 and persistence > (0.1 if steady else 0.55)


def _titles(columns: list[Column]) -> str:
    return ", ".join(column.title for column in columns[:12]) + (", ..." if len(columns) > 12 else "")
