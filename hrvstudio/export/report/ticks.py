"""Where an axis has its ticks, and what they say."""

from __future__ import annotations

import math
from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from hrvstudio import text
from hrvstudio.analysis.figures import Axis

Ticks = Sequence[tuple[float, str]]

_TIME_STEPS_S = (
    *(0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 4, 6, 12, 24, 48, 168)),
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def axis_ticks(axis: Axis, limits: tuple[float, float], most: int, start_of_day_s: float | None) -> tuple[str, Ticks]:
    """The axis's title, and its ticks in order: those it names, or else at most about `most` round ones."""
    low, high = sorted(limits)
    title = axis.title
    ticks: Ticks
    if len(axis.ticks):
        ticks = sorted(axis.ticks)
    elif axis.time:
        unit, ticks = _times(low, high, most, start_of_day_s)
        title = f"{axis.label} ({unit})"
    elif axis.log and high / low >= 5:
        ticks = _logarithmic(low, high, most)
    else:
        ticks = _linear(low, high, most)
    slack = 0.0 if axis.log else 1e-9 * (high - low)
    return title, [
        tick for tick in ticks if low - slack - 1e-9 * abs(low) <= tick[0] <= high + slack + 1e-9 * abs(high)
    ]


def _linear(low: float, high: float, most: int) -> Ticks:
    values = [float(value) for value in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)]
    decimals = max(-math.floor(math.log10(values[1] - values[0]) + 1e-6), 0)
    form = f"z,.{decimals}f" if decimals <= 5 and max(-low, high) < 1e7 else "z.8g"
    return [(value, format(round(value, decimals), form).replace("-", "−")) for value in values]


def _logarithmic(low: float, high: float, most: int) -> Ticks:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    plain = low >= 1e-4 and high < 1e6
    ticks: Ticks = ()
    for factors in ((1, 2, 5), (1, 3), (1,)):
        ticks = [
            (
                value,
                f"{value:,g}"
                if plain
                else f"{factor}×".removeprefix("1×") + "10" + str(power).translate(_SUPERSCRIPTS),
            )
            for power in powers
            for factor in factors
            if low * (1 - 1e-9) <= (value := factor * 10.0**power) <= high * (1 + 1e-9)
        ]
        if len(ticks) <= most + 1:
            break
    return ticks[:: max(math.ceil(len(ticks) / (most + 1)), 1)]


def _times(low_s: float, high_s: float, most: int, start_of_day_s: float | None) -> tuple[str, Ticks]:
    wanted_s = (high_s - low_s) / most
    step_s = next((step for step in _TIME_STEPS_S if step >= wanted_s), math.ceil(wanted_s / 86400) * 86400)
    offset_s = start_of_day_s or 0.0
    numbers = range(math.ceil((low_s + offset_s) / step_s), math.floor((high_s + offset_s) / step_s + 1e-9) + 1)
    times_s = [number * step_s - offset_s for number in numbers]
    decimals = max(-math.floor(math.log10(step_s)), 0)
    # Whole minutes need no seconds.
    end = -3 if step_s >= 60 else None
    if start_of_day_s is None:
        if step_s >= 86400:
            return "days", [(time_s, f"{time_s / 86400:.0f}") for time_s in times_s]
        if step_s < 60 and high_s <= 120:
            return "s", _linear(low_s, high_s, most)
        return "h:mm:ss"[:end], [(time_s, text.elapsed(time_s, decimals)[:end]) for time_s in times_s]
    ticks = []
    for time_s in times_s:
        day, since_midnight_s = divmod(round(time_s + offset_s), 86400)
        is_new_day = since_midnight_s == 0 and high_s - low_s > 1.25 * 86400
        ticks.append((time_s, f"day {day + 1}" if is_new_day else text.clock(time_s, offset_s, decimals)[:end]))
    return "clock", ticks
