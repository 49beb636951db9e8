"""Where no lead can be read."""

from collections.abc import Sequence

import numpy as np

from hrvstudio.heartbeat.detection.filters import BLOCK, Singles, running_maximum
from hrvstudio.heartbeat.detection.leads import RATE_HZ, Lead
from hrvstudio.model import BoolArray, Channel, FloatArray, Span

_SURE = 3.0
_COMPANY = 32
_HALF_GAP = 8
_QUIET = 0.06
_IDLE_VALUES = 16


def noisy_blocks(leads: Sequence[Lead], centres: FloatArray, odds: Singles) -> BoolArray:
    """Stretches of over 4 s without a sure beat, unless some lead is quiet there: a pause must not be hidden."""
    sure = np.zeros(len(leads[0].off), dtype=np.float32)
    convincing = odds > _SURE
    # Three likely beats in step are as good as a sure one.
    intervals = np.diff(centres)
    in_step = (np.abs(np.diff(intervals)) < 0.15 * intervals[1:]) & (intervals[1:] < 2 * RATE_HZ)
    convincing[1:-1] |= in_step & (odds[:-2] + odds[1:-1] + odds[2:] > _SURE)
    sure[centres[convincing].astype(np.int64) // BLOCK] = 1
    # Long noise throws up a convincing bump now and then; beats come in company, if the recording has room for it.
    on = ~np.all([lead.off for lead in leads], axis=0)
    sure *= _sum_around(sure, _COMPANY) >= np.minimum(3, _sum_around(on, _COMPANY) // 10)
    empty = running_maximum(1 - running_maximum(sure, _HALF_GAP), _HALF_GAP - 1) > 0
    quiet = np.any([~lead.off & (np.mean(lead.floors / lead.far_levels, axis=0) < _QUIET) for lead in leads], axis=0)
    loud = _sum_around(on & ~quiet, _HALF_GAP) > _sum_around(on & quiet, _HALF_GAP)
    noisy: BoolArray = empty & loud & on
    return noisy


def is_idle(channels: Sequence[Channel], span: Span) -> bool:
    """Whether, amid a span of noise, every lead only flickers in its converter's last bits, as a detached one does."""
    middle_s = (span.start_s + span.end_s) / 2
    parts = (channel.read(middle_s - 2, middle_s + 2)[1] for channel in channels)
    return all(len(np.unique(values)) <= _IDLE_VALUES for values in parts)


def _sum_around(values: Singles | BoolArray, reach: int) -> FloatArray:
    totals = np.cumsum(np.concatenate((np.zeros(reach + 1), values, np.zeros(reach))))
    return totals[2 * reach + 1 :] - totals[: -2 * reach - 1]
