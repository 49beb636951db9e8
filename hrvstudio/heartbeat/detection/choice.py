"""Choosing the beats among the candidates: by each lead's vote, then by shape and rhythm among the likely beats."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hrvstudio.heartbeat.detection.candidates import find_candidates, lead_features, lead_shares
from hrvstudio.heartbeat.detection.filters import BLOCK, Singles
from hrvstudio.heartbeat.detection.leads import RATE_HZ, Lead
from hrvstudio.heartbeat.detection.network import Network, log_odds
from hrvstudio.heartbeat.detection.shapes import cut_shapes, likeness
from hrvstudio.heartbeat.lanes import filled, inserted, store
from hrvstudio.model import FloatArray, IntArray
from hrvstudio.native import kernel

REACH = 8 * RATE_HZ
"""Samples within which other beats count as a beat's neighbours."""

_REFRACTORY = 0.19 * RATE_HZ
_SAME_BEAT = 0.12 * RATE_HZ
_HOPELESS = -6.0
_SIDE = 6
_SORTED = 16
"""Lanes that hold the neighbours of both sides in order."""
_CONTEXT_FEATURES = 24


@dataclass(frozen=True, eq=False)
class Candidates:
    """Those that some lead gives a chance. Every array has a row for each."""

    centres: FloatArray
    shapes: Singles
    shares: Singles
    strengths: Singles
    votes: Singles
    """The leads' log odds, weighted by their shares."""
    features: Singles


def gather(leads: Sequence[Lead], network: Network, pulse: Callable[[], None]) -> Candidates:
    block_shares = lead_shares(leads)
    samples, strengths = find_candidates(leads, block_shares)
    shares = block_shares[:, samples // BLOCK]
    odds = np.empty_like(shares)
    looks = np.zeros((len(samples), 8), dtype=np.float32)
    for position, lead in enumerate(leads):
        rows = lead_features(lead, samples)
        odds[position] = np.clip(log_odds(network, rows), -12, 12)
        looks += shares[position, :, None] * rows[:, [0, 1, 2, 3, 17, 19, 20, 34]]
        pulse()
    votes = (shares * odds).sum(axis=0)
    heard = shares > 0.02
    highest, lowest = np.where(heard, odds, -12).max(axis=0), np.where(heard, odds, 12).min(axis=0)
    even = (heard * odds).sum(axis=0) / np.maximum(heard.sum(axis=0), 1)
    features = np.column_stack((np.column_stack((votes, highest, lowest, even)) / 8, looks)).astype(np.float32)
    kept = np.flatnonzero((votes + highest > 2 * _HOPELESS) & heard.any(axis=0))
    centres, shapes = cut_shapes(leads, block_shares, samples[kept])
    order = np.argsort(centres, kind="stable")
    kept = kept[order]
    return Candidates(
        centres[order], shapes[order], shares.T[kept].copy(), strengths[kept], votes[kept], features[kept]
    )


def context_features(candidates: Candidates, odds: Singles) -> Singles:
    """Each candidate as the leads saw it, and beside the beats that `odds` would choose."""
    beats = choose(candidates.centres, odds)
    context = _context(candidates.centres, candidates.shapes, candidates.shares, candidates.strengths, odds, beats)
    return np.hstack((candidates.features, context))


@kernel
def choose(centres: FloatArray, odds: Singles) -> IntArray:
    """The candidates with odds above even and no likelier one within the refractory period."""
    chosen = odds > 0
    for one in range(len(centres)):
        other = one + 1
        while other < len(centres) and centres[other] - centres[one] < _REFRACTORY:
            chosen[other if odds[one] >= odds[other] else one] = False
            other += 1
    return np.flatnonzero(chosen)


@kernel(fastmath=True)
def _context(
    centres: FloatArray, shapes: Singles, shares: Singles, strengths: Singles, odds: Singles, beats: IntArray
) -> Singles:
    rows = np.zeros((len(centres), _CONTEXT_FEATURES), dtype=np.float32)
    alike, intervals, gaps = np.empty(_SORTED, np.float32), np.empty(_SORTED, np.float32), np.empty(2)
    before, after = -1, 0
    for one, centre in enumerate(centres):
        while before + 1 < len(beats) and centres[beats[before + 1]] < centre - _SAME_BEAT:
            before += 1
        while after < len(beats) and centres[beats[after]] <= centre + _SAME_BEAT:
            after += 1
        count = interval_count = 0
        mean_odds = mean_strength = 0.0
        fits = lengths = filled(REACH, _SORTED)
        for side in range(2):
            nearest, direction = (after, 1) if side else (before, -1)
            gaps[side] = REACH
            for step in range(_SIDE):
                position = nearest + direction * step
                if not 0 <= position < len(beats) or abs(centres[beats[position]] - centre) > REACH:
                    break
                other = beats[position]
                fit = likeness(shapes, shares, one, other, 0)
                if fit < 0.8:
                    fit = max(fit, likeness(shapes, shares, one, other, -2), likeness(shapes, shares, one, other, 2))
                fits = inserted(fits, fit)
                count += 1
                mean_odds += min(odds[other], 8) / 8
                mean_strength += strengths[other]
                if step:
                    lengths = inserted(lengths, abs(centres[other] - centres[beats[position - direction]]))
                    interval_count += 1
                else:
                    gaps[side] = abs(centres[other] - centre)
                    rows[one, side] = fit
                    rows[one, 2 + side] = min(odds[other], 8) / 8
                    rows[one, 4 + side] = strengths[one] / (strengths[one] + strengths[other])
        store(alike, (0,), fits)
        store(intervals, (0,), lengths)
        usual = intervals[interval_count // 2] if interval_count else RATE_HZ
        for side in range(2):
            rows[one, 6 + side] = gaps[side] / (gaps[side] + 0.4 * RATE_HZ)
            rows[one, 8 + side] = gaps[side] / (gaps[side] + usual)
            rows[one, 10 + side] = min(abs(gaps[side] / usual - 1), 0.5)
        rows[one, 12] = min((gaps[0] + gaps[1]) / usual, 3) / 2
        rows[one, 13] = min(abs((gaps[0] + gaps[1]) / usual - 1), 0.5)
        rows[one, 14] = usual / (usual + RATE_HZ)
        rows[one, 15] = 1
        if interval_count > 2:
            rows[one, 15] = min((intervals[3 * interval_count // 4] - intervals[interval_count // 4]) / usual, 1)
        if count:
            rows[one, 16], rows[one, 17] = alike[count - 1], alike[count // 2]
            rows[one, 18] = alike[max(count - 3, 0)]
            rows[one, 19] = mean_odds / count
            rows[one, 20] = strengths[one] / (strengths[one] + mean_strength / count)
        rows[one, 21] = count / (2 * _SIDE)
        # The likeliest rival on each side, chosen or not.
        for side in range(2):
            rival, other = -8.0, one + 2 * side - 1
            while 0 <= other < len(centres) and abs(centres[other] - centre) < 0.3 * RATE_HZ:
                rival = max(rival, min(odds[other], 8))
                other += 2 * side - 1
            rows[one, 22 + side] = rival / 8
    return rows
