"""Channels from samples that a reader already holds as one array."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hrvstudio.formats.channels import distinct, kind_of
from hrvstudio.formats.limits import check_signals
from hrvstudio.model import Channel, FloatArray

_MILLIVOLTS = {
    "v": 1e3,
    "volt": 1e3,
    "mv": 1.0,
    "millivolt": 1.0,
    "uv": 1e-3,
    "μv": 1e-3,
    "microvolt": 1e-3,
    "nv": 1e-6,
}


def millivolts_per(unit: str) -> float | None:
    """How many millivolts a unit is, or None if it is no voltage."""
    return _MILLIVOLTS.get(unit.strip().casefold().removesuffix("s"))


def channels_from_matrix(
    values: NDArray[Any],
    names: Sequence[str],
    rate_hz: float,
    units: str | Sequence[str],
    path: Path = Path("the recording"),
) -> tuple[Channel, ...]:
    """A channel for each column, with voltages in mV. The array is kept, not copied; `path` is named in errors."""
    sample_count, channel_count = values.shape
    check_signals(path, channel_count, rate_hz, sample_count)
    names = distinct([name.strip() or f"Channel {column + 1}" for column, name in enumerate(names)])
    units = [units] * channel_count if isinstance(units, str) else units
    channels = []
    for column, name, unit in zip(range(channel_count), names, units, strict=True):
        scale = millivolts_per(unit)
        source = partial(_read, values, column, scale or 1.0)
        channels.append(Channel(name, float(rate_hz), "mV" if scale else unit, kind_of(name), sample_count, source))
    return tuple(channels)


def _read(values: NDArray[Any], column: int, scale: float, first: int, stop: int) -> FloatArray:
    with np.errstate(over="ignore", invalid="ignore"):
        samples = np.array(values[first:stop, column], dtype=np.float64) * scale
    samples[np.isinf(samples)] = np.nan
    return samples
