"""A sampling rate and gaps from a column of times."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hrvstudio.errors import InputError
from hrvstudio.formats.limits import check_loaded, check_signals
from hrvstudio.model import FloatArray, Span, SpanKind

# Long gaps are filled with blanks, which must not cost far more memory than the samples do.
_MOST_BLANK_VALUES = 50_000_000


@dataclass(frozen=True)
class Timing:
    """In the unit of the times that were measured."""

    period: float = np.nan
    """NaN if the times do not rise."""
    lost: dict[int, float] = field(default_factory=dict)
    """The time lost before each row that follows a jump."""
    doubt: float = 0.0
    """How far the rounding of the times can have moved the period, as a fraction of it."""

    def rate_hz(self, per_second: float) -> tuple[float, str]:
        """A whole number if the rounding of the times allows one, and then the end of a note that says so."""
        measured_hz = float(f"{per_second / self.period:.7g}")
        whole_hz = round(measured_hz, 0)
        if 0 < abs(whole_hz - measured_hz) <= min(self.doubt, 0.01) * measured_hz:
            return whole_hz, f" (its rounded times give {measured_hz:.7g} Hz)"
        return measured_hz, ""


def measure(times_s: FloatArray) -> Timing:
    rows = np.flatnonzero(np.isfinite(times_s))
    steps_s, strides = np.diff(times_s[rows]), np.diff(rows)
    steps_s[(steps_s < -86000) & (steps_s > -86400)] += 86400  # A clock passing midnight.
    if not (steps_s > 0).any() or (steps_s < 0).mean() > 0.05:
        return Timing()
    # Times may be rounded, or stamped once for a packet of samples, so a jump has to outdo the usual step.
    rising_s = (steps_s / strides)[steps_s > 0]
    usual_s = float(np.median(rising_s))
    tolerance_s = max(0.5 * usual_s, 3 * float(np.quantile(rising_s, 0.9, method="lower") - usual_s))
    tolerance_s = max(tolerance_s, 1.1 * float(usual_s - np.quantile(rising_s, 0.01, method="higher")))
    steady = (steps_s >= -tolerance_s) & (steps_s <= usual_s * strides + tolerance_s * 1.001)
    period_s = float(steps_s[steady].sum() / max(strides[steady].sum(), 1))
    lost_s = np.where(steady, 0.0, steps_s - strides * period_s)
    # One mistyped time jumps away and straight back, which is no gap.
    backward_s = np.pad(lost_s.clip(max=0.0), 1)
    lost_s += backward_s[:-2] + backward_s[2:]
    lost = {int(rows[step + 1]): float(lost_s[step]) for step in np.flatnonzero(lost_s > period_s / 2)}
    if not period_s > 0:
        return Timing()
    # Rounded steps differ by one last digit, and the length of each unbroken run is wrong by at most as much.
    digit_s = np.ptp((steps_s - strides * period_s)[steady])
    return Timing(period_s, lost, float(digit_s * (1 + (~steady).sum()) / steps_s[steady].sum()))


def open_gaps(
    path: Path, values: NDArray[np.float32], rate_hz: float, lost_s: dict[int, float]
) -> tuple[NDArray[np.float32], list[Span]]:
    """The samples with blanks for the time lost before some rows, and those gaps."""
    check_signals(path, values.shape[1], rate_hz, len(values) + sum(lost_s.values()) * rate_hz)
    blanks = {row: max(round(lost * rate_hz), 1) for row, lost in lost_s.items() if 0 < row < len(values)}
    if not blanks:
        return values, []
    blank_values = sum(blanks.values()) * values.shape[1]
    if blank_values > max(_MOST_BLANK_VALUES, values.size):
        raise InputError(f"{path.name}: the times jump too far for one recording; export each part by itself")
    check_loaded(path, values.nbytes + 4 * blank_values)
    spread = np.full((len(values) + sum(blanks.values()), values.shape[1]), np.nan, np.float32)
    gaps, first, shift = [], 0, 0
    for row, count in blanks.items():
        spread[first + shift : row + shift] = values[first:row]
        gaps.append(Span(SpanKind.GAP, (row + shift) / rate_hz, (row + shift + count) / rate_hz))
        first, shift = row, shift + count
    spread[first + shift :] = values[first:]
    return spread, gaps
