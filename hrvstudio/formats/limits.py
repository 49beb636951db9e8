"""The most that any reader takes, well above real use. A header that claims more is refused before anything is read."""

import math
from pathlib import Path

from hrvstudio.errors import InputError

MOST_CHANNELS = 4096
MOST_RATE_HZ = 1e6
MOST_DURATION_S = 366 * 86400.0
MOST_BEATS = 20_000_000
MOST_LOADED_BYTES = 4 * 2**30
"""For formats whose samples must be held in memory, unpacked. The others are read a range at a time, at any size."""


def check_signals(path: Path, channel_count: int, rate_hz: float, sample_count: float) -> None:
    """`sample_count` is that of one channel."""
    if not 0 <= channel_count <= MOST_CHANNELS:
        _refuse(path, f"{channel_count:,} channels", f"{MOST_CHANNELS:,}")
    if not 0 < rate_hz <= MOST_RATE_HZ:
        _refuse(path, f"a sampling rate of {rate_hz:g} Hz", f"{MOST_RATE_HZ:,.0f} Hz")
    if not (math.isfinite(sample_count) and 0 <= sample_count / rate_hz <= MOST_DURATION_S):
        _refuse(path, f"a length of {sample_count / rate_hz / 86400:,.0f} days", f"{MOST_DURATION_S / 86400:.0f} days")


def check_loaded(path: Path, size_bytes: float) -> None:
    if not 0 <= size_bytes <= MOST_LOADED_BYTES:
        _refuse(path, f"{size_bytes / 2**30:,.1f} GB of values", f"{MOST_LOADED_BYTES >> 30} GB")


def _refuse(path: Path, claim: str, limit: str) -> None:
    raise InputError(f"{path.name}: it claims {claim}, and the limit is {limit}; it is damaged, or must be split")
