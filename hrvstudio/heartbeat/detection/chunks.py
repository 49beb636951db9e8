"""The detector from end to end, a chunk at a time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hrvstudio.errors import UsageError
from hrvstudio.heartbeat.detection.choice import REACH, choose, context_features, gather
from hrvstudio.heartbeat.detection.leads import BLOCK_S, RATE_HZ, STRIDE, read_lead
from hrvstudio.heartbeat.detection.network import STAGES, log_odds, shipped_networks
from hrvstudio.heartbeat.detection.shapes import align
from hrvstudio.heartbeat.detection.unreadable import is_idle, noisy_blocks
from hrvstudio.model import BoolArray, Channel, FloatArray, Span, SpanKind, Spans

CHUNK_BLOCKS = 800 * STRIDE
MARGIN_BLOCKS = 32 * STRIDE
"""65 s, the sum of how far the levels, the two looks at the context, the alignment and the noise rule reach."""

_LEAST_RATE_HZ = 50.0


def detect_in_chunks(
    channels: Sequence[Channel], start_s: float, end_s: float, progress: Callable[[float], None]
) -> tuple[FloatArray, tuple[Span, ...]]:
    _check(channels, start_s, end_s)
    start_s = max(start_s, 0.0)
    end_s = min(end_s, max(channel.sample_count / channel.rate_hz for channel in channels))
    if end_s <= start_s:
        progress(1.0)
        return np.empty(0), ()
    first, stop = STRIDE * math.floor(start_s / BLOCK_S / STRIDE), STRIDE * math.ceil(end_s / BLOCK_S / STRIDE)
    # Many or fast leads get shorter chunks, which bounds memory and the time between two reports of progress.
    load = max(len(channels) / 3, max(channel.rate_hz for channel in channels) / 500, 1)
    size = STRIDE * math.ceil(CHUNK_BLOCKS / min(load, 8) / STRIDE)
    parts = []
    for block in range(first, stop, size):
        pulse = partial(progress, (block - first) / (stop - first))
        parts.append(_detect_chunk(channels, block, min(size, stop - block), pulse))
    times_s, off, noisy = (np.concatenate(part) for part in zip(*parts, strict=True))
    found = _spans(off, first, "lead off")
    for span in _spans(noisy, first, "noise"):
        progress(1.0)
        found.append(replace(span, label="lead off") if is_idle(channels, span) else span)
    spans = Spans(found).clipped(start_s, end_s)
    times_s = times_s[(times_s >= start_s) & (times_s < end_s)]
    progress(1.0)
    return times_s[~spans.touches(times_s - 1e-6, times_s + 1e-6)], tuple(spans)


def _check(channels: Sequence[Channel], start_s: float, end_s: float) -> None:
    if not channels:
        raise UsageError("there is no ECG lead to detect beats in; choose at least one")
    if not start_s <= end_s:
        raise UsageError(f"beats cannot be detected from {start_s:g} s to {end_s:g} s; give the earlier time first")
    for channel in channels:
        if not channel.rate_hz >= _LEAST_RATE_HZ:
            raise UsageError(
                f"{channel.name} is sampled at {channel.rate_hz:g} Hz, and detecting beats needs at least "
                f"{_LEAST_RATE_HZ:g} Hz; choose another lead"
            )


def _detect_chunk(
    channels: Sequence[Channel], first_block: int, block_count: int, pulse: Callable[[], None]
) -> tuple[FloatArray, BoolArray, BoolArray]:
    """The chunk's beats, and which of its blocks are off and noisy."""
    leads = []
    for channel in channels:
        pulse()
        leads.append(read_lead(channel, first_block - MARGIN_BLOCKS, block_count + 2 * MARGIN_BLOCKS))
    networks = shipped_networks()
    candidates = gather(leads, networks[STAGES[0]], pulse)
    odds = candidates.votes
    for stage in STAGES[1:]:
        odds = log_odds(networks[stage], context_features(candidates, odds))
        pulse()
    beats = choose(candidates.centres, odds)
    centres = align(candidates.centres[beats], candidates.shapes[beats], candidates.shares[beats], REACH)
    times_s = centres / RATE_HZ + (first_block - MARGIN_BLOCKS) * BLOCK_S
    inside = (times_s >= first_block * BLOCK_S) & (times_s < (first_block + block_count) * BLOCK_S)
    core = slice(MARGIN_BLOCKS, -MARGIN_BLOCKS)
    off = np.logical_and.reduce([lead.off[core] for lead in leads])
    return times_s[inside], off, noisy_blocks(leads, centres, odds[beats])[core]


def _spans(blocks: BoolArray, first_block: int, label: str) -> list[Span]:
    edges_s = (np.flatnonzero(np.diff(blocks, prepend=False, append=False)) + first_block) * BLOCK_S
    return [Span(SpanKind.EXCLUDED, start_s, end_s, label) for start_s, end_s in edges_s.reshape(-1, 2).tolist()]
