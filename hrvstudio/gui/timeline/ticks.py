"""Round positions on an axis, and their labels."""

from __future__ import annotations

import math

from hrvstudio import text

_TIME_STEPS_S = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def time_ticks(start_s: float, end_s: float, most: float, start_of_day_s: float | None) -> list[tuple[float, str]]:
    """At most about `most` round times, as clock time if the start's is given and else as elapsed time."""
    least_s = (end_s - start_s) / max(most, 1)
    step_s = next((step for step in _TIME_STEPS_S if step >= least_s), 86400 * math.ceil(least_s / 86400))
    offset_s = start_of_day_s or 0.0
    ticks = []
    for number in range(math.ceil((start_s + offset_s) / step_s), math.floor((end_s + offset_s) / step_s) + 1):
        time_s = number * step_s - offset_s
        decimals = int(step_s < 1)
        if start_of_day_s is None:
            label = text.elapsed(time_s, decimals)
        elif number * step_s % 86400 == 0 and end_s - start_s > 1.5 * 86400:
            label = f"Day {number * step_s // 86400 + 1:.0f}"
        else:
            label = text.clock(time_s, offset_s, decimals)[: 5 if step_s >= 60 else None]
        ticks.append((time_s, label))
    return ticks


def value_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    least = (high - low) / max(most, 1)
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    return [(n * step, f"{n * step:.6g}") for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
