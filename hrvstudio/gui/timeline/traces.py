"""Samples for drawing, kept in blocks, so that scrolling reads and filters only what comes into view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Channel, FloatArray

_RAW_BLOCK, _FILTERED_BLOCK = 1024, 4096
_KEPT_SAMPLES = 2**21


class Traces:
    """Holds at most 32 MB."""

    def __init__(self) -> None:
        self._raw = lru_cache(_KEPT_SAMPLES // _RAW_BLOCK)(Channel.read_samples)
        self._filtered = lru_cache(_KEPT_SAMPLES // _FILTERED_BLOCK)(self._filter)
        self._shown: dict[tuple[Channel, DisplayFilters], Channel] = {}

    def shown(self, channel: Channel, filters: DisplayFilters) -> Channel:
        """The channel as it is drawn."""
        if (channel, filters) not in self._shown:
            self._shown[channel, filters] = self._through(channel, filters.for_channel(channel))
        return self._shown[channel, filters]

    def _through(self, channel: Channel, filters: DisplayFilters) -> Channel:
        if filters == DisplayFilters():
            return _in_blocks(channel, partial(self._raw, channel), _RAW_BLOCK)
        return _in_blocks(channel, partial(self._filtered, channel, filters), _FILTERED_BLOCK)

    def _filter(self, channel: Channel, filters: DisplayFilters, first: int, stop: int) -> FloatArray:
        return filters.read_samples(self.shown(channel, DisplayFilters()), first, stop).copy()


def _in_blocks(channel: Channel, read: Callable[[int, int], FloatArray], size: int) -> Channel:
    # Each channel's blocks start elsewhere, so that scrolling does not need a new one for all of them at once.
    phase = sum(channel.name.encode(errors="replace")) * 1237 % size

    def source(first: int, stop: int) -> FloatArray:
        start = first - (first + phase) % size
        blocks = [read(each, each + size) for each in range(start, stop, size)]
        return np.concatenate(blocks)[first - max(start, 0) :][: stop - first]

    return replace(channel, source=source)
