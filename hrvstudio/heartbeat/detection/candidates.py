"""Every bump of energy that could be a beat, and what each lead shows around it."""

from collections.abc import Sequence

import numpy as np

from hrvstudio.heartbeat.detection.filters import BLOCK, Singles
from hrvstudio.heartbeat.detection.leads import Lead
from hrvstudio.model import IntArray
from hrvstudio.native import kernel

_LEAST_STRENGTH = 0.1
_APART = 8
_EDGE = 128
# Samples from a candidate at which the envelopes are looked at: its own width, then its P and T waves or its QRS.
_OFFSETS = (-54, -44, -35, -27, -20, -13, -6, 6, 13, 20, 27, 35, 44)
_PER_BAND = len(_OFFSETS) + 4
LEAD_FEATURES = 2 * _PER_BAND + 2


def lead_shares(leads: Sequence[Lead]) -> Singles:
    """By lead and block, each lead's share of the vote."""
    weights = np.array([lead.weights for lead in leads])
    return np.asarray(weights / np.maximum(weights.sum(axis=0), 1e-12), dtype=np.float32)


def find_candidates(leads: Sequence[Lead], shares: Singles) -> tuple[IntArray, Singles]:
    """The candidates' samples, and their strengths: 1 for a typical beat."""
    strength = np.zeros(len(leads[0].wave), dtype=np.float32)
    for lead, share in zip(leads, shares, strict=True):
        for envelope, level in zip(lead.envelopes, lead.levels, strict=True):
            _add(strength, envelope, share / (2 * level))
    samples = _peaks(strength)
    return samples, strength[samples]


@kernel
def _add(total: Singles, envelope: Singles, gains: Singles) -> None:
    # The gain glides from block to block, since a step in it would make a peak.
    for block in range(len(gains)):
        opening = (gains[max(block - 1, 0)] + gains[block]) / np.float32(2)
        closing = (gains[min(block + 1, len(gains) - 1)] + gains[block]) / np.float32(2)
        opening, closing = min(opening, 2 * gains[block]), min(closing, 2 * gains[block])
        slope = np.float32((closing - opening) / BLOCK)
        part, source = total[block * BLOCK :], envelope[block * BLOCK :]
        for k in range(BLOCK):
            part[k] += source[k] * (np.float32(opening) + slope * np.float32(k))


@kernel
def _peaks(strength: Singles) -> IntArray:
    samples = np.empty(len(strength) // 2, dtype=np.int64)
    count = 0
    for sample in range(_EDGE, len(strength) - _EDGE):
        value = strength[sample]
        if (value > _LEAST_STRENGTH) & (value > strength[sample - 1]) & (value >= strength[sample + 1]):
            highest = value
            for other in range(sample - _APART, sample + _APART + 1):
                highest = max(highest, strength[other])
            samples[count] = sample
            count += value == highest
    return samples[:count]


def lead_features(lead: Lead, samples: IntArray) -> Singles:
    """A row for each candidate. Every feature is a ratio a / (a + b), free of unit, scale and polarity."""
    return _features(samples, lead.envelopes, lead.levels, lead.far_levels, lead.floors)


@kernel
def _features(samples: IntArray, envelopes: Singles, levels: Singles, far_levels: Singles, floors: Singles) -> Singles:
    rows = np.empty((len(samples), LEAD_FEATURES), dtype=np.float32)
    tiny = np.float32(1e-18)
    for candidate, sample in enumerate(samples):
        block = sample // BLOCK
        for band in range(2):
            column = band * _PER_BAND
            height = max(envelopes[band, sample - 2], envelopes[band, sample], envelopes[band, sample + 2]) + tiny
            level = min(levels[band, block], np.float32(1e18))
            rows[candidate, column] = height / (height + level)
            rows[candidate, column + 1] = height / (height + far_levels[band, block])
            rows[candidate, column + 2] = height / (height + 5 * floors[band, block])
            rows[candidate, column + 3] = level / (level + 10 * floors[band, block])
            for k, offset in enumerate(_OFFSETS):
                rows[candidate, column + 4 + k] = height / (height + envelopes[band, sample + offset])
        sharp, broad = envelopes[0, sample] + tiny, envelopes[1, sample] + tiny
        rows[candidate, -2] = sharp / (sharp + broad)
        sharp, broad = min(levels[0, block], np.float32(1e18)), min(levels[1, block], np.float32(1e18))
        rows[candidate, -1] = sharp / (sharp + broad)
    return rows
