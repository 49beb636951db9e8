"""Which column of a table holds intervals, and in what unit. What is not certain is refused."""

import re
import unicodedata

import numpy as np

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.formats.delimited.table import Column, Table
from hrvstudio.model import FloatArray

UNITS_PER_SECOND = {"s": 1.0, "ms": 1000.0}
# Below 150 a median could as well be a heart rate in beats a minute.
_USUAL_MEDIAN = {"s": (0.05, 5.0), "ms": (150.0, 5000.0)}
_UNIT_WORDS = dict.fromkeys(("s", "sec", "secs", "second", "seconds"), "s")
_UNIT_WORDS |= dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), "ms")
_INTERVAL_WORD = re.compile(r"(rri?|nni?|ibi)s?(ms)?|(rr|nn)?intervals?|interbeat")
_OTHER_WORD = re.compile(r"hr|bpm|rate|heartrate|pulse|e[ck]g|ppg|[muµ]v|mmhg|samples?")
_SIGNAL_WORD = re.compile(r"e[ck]g|egm|[muµ]v|lead|mlii|ii")


def words(heading: str) -> list[str]:
    return re.findall(r"[a-zµ]+", unicodedata.normalize("NFKC", heading).lower().replace("μ", "µ").replace("r-r", "rr"))


def names_intervals(column: Column) -> bool:
    return any(map(_INTERVAL_WORD.fullmatch, words(column.heading)))


def names_other(column: Column) -> bool:
    return not names_intervals(column) and any(map(_OTHER_WORD.fullmatch, words(column.heading)))


def stated_unit(column: Column) -> str | None:
    return next(
        (_UNIT_WORDS[word] for word in [*words(column.heading), column.parsed.unit] if word in _UNIT_WORDS), None
    )


def asked_unit(wanted: str, file_name: str) -> str:
    if wanted.lower() not in _UNIT_WORDS:
        raise InputError(f"{file_name}: intervals cannot be in {wanted}; give ms or s with --unit")
    return _UNIT_WORDS[wanted.lower()]


def counts_rows(column: Column) -> bool:
    return bool((np.diff(column.values) == 1).all())


def holds_times(column: Column, unit_given: bool) -> bool:
    """Whether the values climb too far or too steadily to be intervals."""
    values = column.values[np.isfinite(column.values)]
    if len(values) < 3 or not rises(column):
        return False
    steadily = len(values) >= 10 or (np.diff(values) > 0).all()
    far = values[-1] >= 2.5 * values[0] or values[0] > 10_000 or column.parsed.clock
    return bool(steadily and far) or (len(values) >= 30 and not unit_given and not names_intervals(column))


def rises(column: Column) -> bool:
    """Whether the values climb as a clock does, allowing for ties and a rare step back."""
    steps = np.diff(column.values[np.isfinite(column.values)])
    return bool(np.sum(steps > 0) > 0.3 * len(steps) and np.sum(steps < 0) <= 0.02 * len(steps))


def choose_column(table: Table, wanted: str | None, labels: Column | None, file_name: str) -> Column:
    """The column of intervals or, failing that, of beat times."""
    numeric = [column for column in table.columns if column.is_numeric]
    if not numeric:
        raise InputError(f"{file_name}: no column holds numbers; save the intervals one to a line, in ms or s")
    titles = [column.title for column in numeric]
    if wanted:
        by_heading = [column for column in numeric if column.heading.casefold() == wanted.strip().casefold()]
        for column in by_heading or [column for column in numeric if str(column.number) == wanted.strip()]:
            return column
        raise AmbiguousInput(
            f"{file_name}: there is no column {wanted} of numbers ({_titles(numeric)})", "column", titles
        )
    named = [column for column in numeric if names_intervals(column)]
    named = [column for column in named if not holds_times(column, True) and not column.parsed.clock] or named
    if len(named) == 1:
        return named[0]
    if len(numeric) == 1:
        return numeric[0]
    if not named:
        rising = [column for column in numeric if rises(column)]
        others = [column for column in numeric if column not in rising]
        times = [column for column in rising if not counts_rows(column)]
        if times and (labels or not others):
            return min(times, key=lambda column: (stated_unit(column) is None, "sample" in column.heading.lower()))
        others = [column for column in others if not names_other(column)] or others
        if rising and len(others) == 1:
            return others[0]
    question = f"{file_name}: it is not clear which column holds the intervals ({_titles(named or numeric)})"
    raise AmbiguousInput(question, "column", titles)


def check_intervals(column: Column, file_name: str) -> None:
    """Refuse what is plainly something else."""
    values = column.values[np.isfinite(column.values)]
    way_out = "save the intervals between beats instead, in ms or s"
    if names_other(column):
        raise InputError(f"{file_name}: the column {column.title} does not hold intervals; {way_out}")
    if not (values > 0).any():
        raise InputError(f"{file_name}: no value is above zero, so there are no intervals; {way_out}")
    if _swings_below_zero(column):
        raise InputError(f"{file_name}: many values are negative, like a signal and unlike intervals; {way_out}")


def holds_signals(table: Table, rate_given: bool) -> bool:
    """Whether the start of a table is plainly that of sampled signals."""
    numeric = [column for column in table.columns if column.is_numeric]
    moving = [column for column in numeric if not rises(column)]
    if not moving or any(map(names_intervals, numeric)) or len(table.line_numbers) < 20:
        return False
    for column in numeric:
        if column not in moving and holds_times(column, False):
            step = np.median(np.diff(column.values[np.isfinite(column.values)]))
            if step < 0.04 or not counts_rows(column):
                # Beats lie far apart, whatever stands beside them.
                named = any(_SIGNAL_WORD.fullmatch(word) for other in moving for word in words(other.heading))
                return bool(step < 0.04 or (named and (step < 40 or step > 1e5)))
    return rate_given or any(
        _swings_below_zero(column)
        or any(map(_SIGNAL_WORD.fullmatch, words(column.heading)))
        or _is_waveform(column.values[column.values > 0])
        for column in moving
    )


def _swings_below_zero(column: Column) -> bool:
    return bool(np.sum(column.values < 0) > max(0.1 * len(column.values), 2))


def choose_unit(column: Column, wanted: str | None, file_name: str) -> tuple[str, str]:
    """The unit, and how it is known."""
    if wanted:
        return asked_unit(wanted, file_name), "as asked"
    median = float(np.median(column.values[column.values > 0]))
    likely = next((unit for unit, (low, high) in _USUAL_MEDIAN.items() if low <= median <= high), None)
    stated = stated_unit(column)
    if stated and 0.05 <= median / UNITS_PER_SECOND[stated] <= 5:
        return stated, "as the heading says"
    if likely and not stated:
        return likely, f"judging by their median of {median:g}"
    question = f"{file_name}: the median value, {median:g}, is no usual interval in {stated or 'ms or s'}"
    raise AmbiguousInput(f"{question}, so the unit is not clear", "unit", ("ms", "s"))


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
