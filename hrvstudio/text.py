"""Times, counts and values as people read them, the same on screen and on paper."""

import math
from collections.abc import Sequence


def elapsed(time_s: float, decimals: int = 0) -> str:
    """A time as `h:mm:ss`, with as many decimals as asked."""
    whole, fraction = divmod(round(abs(time_s) * 10**decimals), 10**decimals)
    text = f"{'-' if time_s < 0 else ''}{whole // 3600}:{whole // 60 % 60:02d}:{whole % 60:02d}"
    return f"{text}.{fraction:0{decimals}d}" if decimals else text


def clock(time_s: float, start_of_day_s: float, decimals: int = 0) -> str:
    """The time of day, `time_s` into a recording that began `start_of_day_s` after midnight."""
    return elapsed(round(start_of_day_s + time_s, decimals) % 86400, decimals).zfill(8 + bool(decimals) + decimals)


def duration(length_s: float) -> str:
    """A length of time in its two largest units: `45 s`, `5 min 20 s`, `23 h 58 min`."""
    if length_s < 59.5:
        return f"{length_s:.2g} s" if length_s < 10 else f"{length_s:.0f} s"
    minutes, seconds = divmod(round(length_s), 60)
    if minutes < 60:
        return f"{minutes} min {seconds} s" if seconds else f"{minutes} min"
    hours, minutes = divmod(round(length_s / 60), 60)
    return f"{hours} h {minutes} min" if minutes else f"{hours} h"


def count(number: int, noun: str) -> str:
    """`1 beat`, `2,980 beats`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def some(names: Sequence[str]) -> str:
    """A list of names, cut short if it is long: `a, b, c and 9 more`."""
    return ", ".join(names) if len(names) <= 4 else f"{', '.join(names[:3])} and {len(names) - 3} more"


def number(value: float | None) -> str:
    """A value to four significant digits, without an exponent where that reads well; a dash if missing."""
    if value is None or not math.isfinite(value):
        return "–"
    if abs(value) >= 1e9 or 0 < abs(value) < 1e-4:
        return f"{value:.3e}"
    if abs(value) >= 1000 or value == round(value):
        return f"{value + 0.0:,.0f}"
    return f"{value:.{3 - math.floor(math.log10(abs(value)))}f}"
