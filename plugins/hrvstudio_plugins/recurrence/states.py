"""The states of each network: complete ones only, scaled to unit SD."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio_plugins.recurrence import LEAST_STATES
from hrvstudio_plugins.recurrence.distances import Floats
from hrvstudio_plugins.recurrence.sources import Source

_FLOAT_ROUNDING = 8 * float(np.finfo(np.float64).eps)


@dataclass(frozen=True, eq=False)
class States:
    values: Floats
    """A row for each state."""
    start_s: float
    resolution: float
    """Distances closer than this differ only by rounding."""
    incomplete: int
    """States passed over for a missing sample."""
    unused_channels: tuple[str, ...]
    """Channels that are flat, or mostly missing, in this network."""


def read_networks(source: Source, starts: Sequence[int], size: int) -> Iterator[States]:
    """The networks that have `size` states or, if none has, the largest. No state is in two of them."""
    position, any_whole = 0, False
    largest: States | None = None
    for start in starts:
        if (first := max(start, position)) >= len(source):
            break
        states, used = _read_network(source, first, size)
        if states is None:
            continue
        if len(states.values) == size:
            position, any_whole = first + used, True
            yield states
        elif largest is None or len(states.values) > len(largest.values):
            largest = states
    if largest is not None and not any_whole:
        yield largest


def _read_network(source: Source, first: int, size: int) -> tuple[States | None, int]:
    """The network, and how many of the source's states it took."""
    values = source.read(first, first + size)
    if not np.isfinite(values).all():
        # Moments grow with the number of states, so incomplete ones are made up for from those that follow.
        values = source.read(first, first + 2 * size)
    several = len(source.channels) > 1
    kept = np.isfinite(values).mean(axis=0) > 0.5 if several else np.ones(values.shape[1], dtype=bool)
    rows = np.flatnonzero(np.isfinite(values[:, kept]).all(axis=1))[:size]
    if len(rows) < LEAST_STATES:
        return None, 0
    values = values[rows]
    if several:
        kept[kept] = np.ptp(values[:, kept], axis=0) > 0
        values = values[:, kept]
    constant = not values.size or np.ptp(values) == 0
    if constant and source.channels:
        return None, 0
    # The coordinates of an embedding are one signal, and share its SD. Constant intervals coincide at any scale.
    deviation = 1.0 if constant else values.std(axis=0 if several else None)
    rounding = (source.rounding + _FLOAT_ROUNDING * np.abs(values).max(axis=0)) / deviation
    used = int(rows[-1]) + 1
    return States(
        values / deviation,
        source.start_s(first + int(rows[0])),
        math.hypot(*rounding),
        used - len(rows),
        tuple(source.channels[column] for column in np.flatnonzero(~kept)),
    ), used
