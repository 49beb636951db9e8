"""Sample entropy (Richman and Moorman 2000), counted exactly.

Each value is replaced by its rank, and its tolerance by the range of ranks that match it. Matching patterns
are then points in a box. For m = 2 they are counted without visiting pairs, in time n log² n.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hrvstudio.plugin import Progress, kernel
from hrvstudio_plugins.hrv.time_domain import starts_pattern

_Ranks = NDArray[np.int32]

# Among 2^8 patterns, comparing all pairs with vector instructions is faster than halving again.
_LEAF_BITS = 8
_FEW_PATTERNS = 3000
_PAIRS_PER_CALL = 30_000_000
_BOXES_PER_CALL = 200_000


def sample_entropy(
    values: ArrayLike,
    dimension: int,
    tolerance: float,
    progress: Progress = lambda fraction: None,
    *,
    adjacent: NDArray[np.bool_] | None = None,
) -> float:
    """ln(B / A) of the counts that `count_matches` gives; NaN if no two patterns match."""
    shorter, longer = count_matches(values, dimension, tolerance, progress, adjacent=adjacent)
    return math.log(shorter / longer) if longer else math.nan


def count_matches(
    values: ArrayLike,
    dimension: int,
    tolerance: float,
    progress: Progress = lambda fraction: None,
    *,
    adjacent: NDArray[np.bool_] | None = None,
) -> tuple[int, int]:
    """Of the pairs of patterns of `dimension` + 1 values: B match in all but the last value, and A in all.

    `tolerance` is in the unit of the values, and a distance equal to it is a match. `adjacent` says of each
    value but the last whether the next follows it directly; no pattern spans a break.
    """
    series = np.array(values, dtype=np.float64)
    if series.ndim != 1 or not np.isfinite(series).all() or dimension < 1 or not tolerance >= 0:
        raise ValueError("sample entropy needs a finite series, a dimension from 1 and a tolerance from 0")
    if adjacent is not None and len(adjacent) != max(len(series) - 1, 0):
        raise ValueError("`adjacent` must have one entry for each value but the last")
    is_start = np.zeros(len(series), dtype=bool)
    is_start[:-dimension] = True if adjacent is None else starts_pattern(adjacent, dimension + 1)
    if np.count_nonzero(is_start) < 2:
        return 0, 0
    progress(0.0)
    order = np.argsort(series)
    progress(0.05)
    ranks, lows, highs = _rank(series[order], order, float(tolerance))
    progress(0.07)
    # Row k holds the place of each pattern's k-th value; patterns are in order of their first value.
    places = order[is_start[order]] + np.arange(dimension + 1)[:, None]
    progress(0.1)
    count = _count_by_halving if dimension == 2 and places.shape[1] > _FEW_PATTERNS else _count_pairs
    return count(ranks.take(places), lows.take(places), highs.take(places), progress)


@kernel
def _rank(ordered: NDArray[np.float64], order: NDArray[np.intp], tolerance: float) -> tuple[_Ranks, _Ranks, _Ranks]:
    """For each value its rank, and the ranks low..high-1 of those that match it."""
    size = len(order)
    ranks, lows, highs = np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.int32)
    low = high = 0
    for rank in range(size):
        while ordered[rank] - ordered[low] > tolerance:
            low += 1
        while high < size and ordered[high] - ordered[rank] <= tolerance:
            high += 1
        ranks[order[rank]], lows[order[rank]], highs[order[rank]] = rank, low, high
    return ranks, lows, highs


def _count_pairs(ranks: _Ranks, lows: _Ranks, highs: _Ranks, progress: Progress) -> tuple[int, int]:
    """Compare each pattern with the later ones whose first value matches."""
    size = ranks.shape[1]
    stops = np.searchsorted(ranks[0], highs[0])
    step = max(_PAIRS_PER_CALL // size, 1)
    shorter = longer = 0
    for first in range(0, size, step):
        more_shorter, more_longer = _compare(ranks, lows, highs, stops, first, min(first + step, size))
        shorter, longer = shorter + more_shorter, longer + more_longer
        progress(0.1 + 0.9 * first / size)
    return shorter, longer


@kernel
def _compare(
    ranks: _Ranks, lows: _Ranks, highs: _Ranks, stops: NDArray[np.intp], first: int, stop: int
) -> tuple[int, int]:
    matching = np.empty(ranks.shape[1], np.bool_)
    shorter = longer = 0
    for i in range(first, stop):
        matches = stops[i] - i - 1
        matching[:matches] = True
        for k in range(1, len(ranks)):
            before, matches = matches, 0
            others, low, high = ranks[k, i + 1 : stops[i]], lows[k, i], highs[k, i]
            for j in range(len(others)):
                matching[j] &= (others[j] >= low) & (others[j] < high)
                matches += matching[j]
        shorter += before
        longer += matches
    return shorter, longer


def _count_by_halving(ranks: _Ranks, lows: _Ranks, highs: _Ranks, progress: Progress) -> tuple[int, int]:
    """B is one sweep of the plane of the first two values. A is B less the pairs that the third value parts.

    In such a pair, one pattern's third rank (a point) is below the other's lowest matching rank (a box). The
    two numbers then first differ in one bit, so sorting both by bit after bit meets each such pair just once.
    """
    progress(0.1)
    points = ranks
    boxes = np.stack((lows[0], lows[1], lows[2], highs[0], highs[1]))
    size, rank_count = points.shape[1], int(highs.max())
    # A set of ranks: a bit each, and a Fenwick tree of the counts in each word.
    words, tree = np.zeros(rank_count // 64 + 1, np.uint64), np.zeros(rank_count // 64 + 2, np.int32)
    progress(0.1)
    shorter = longer = (_sweep(points, 0, size, boxes, 0, size, words, tree) - size) // 2
    spare_points, spare_boxes = np.empty_like(points), np.empty_like(boxes)
    bits = range(rank_count.bit_length() - 1, _LEAF_BITS - 1, -1)
    for done, bit in enumerate(bits, 1):
        progress(0.1 + 0.9 * done / (len(bits) + 2))
        longer -= _halve(points, boxes, spare_points, spare_boxes, bit, words, tree)
        points, boxes, spare_points, spare_boxes = spare_points, spare_boxes, points, boxes
    for first in range(0, size, _BOXES_PER_CALL):
        progress(0.1 + 0.9 * (len(bits) + 1 + first / size) / (len(bits) + 2))
        longer -= _count_in_leaves(points, boxes, first, min(first + _BOXES_PER_CALL, size))
    return shorter, longer


@kernel
def _halve(
    points: _Ranks,
    boxes: _Ranks,
    new_points: _Ranks,
    new_boxes: _Ranks,
    bit: int,
    words: NDArray[np.uint64],
    tree: _Ranks,
) -> int:
    """Split each group that shares the higher bits by this one, and count lower points in upper boxes."""
    count = point = box = group = 0
    while point < points.shape[1] or box < boxes.shape[1]:
        group += 1
        point_middle, point_stop = _split(points, new_points, point, group << (bit + 1), bit)
        box_middle, box_stop = _split(boxes, new_boxes, box, group << (bit + 1), bit)
        count += _sweep(new_points, point, point_middle, new_boxes, box_middle, box_stop, words, tree)
        point, box = point_stop, box_stop
    return count


@kernel
def _split(source: _Ranks, target: _Ranks, first: int, limit: int, bit: int) -> tuple[int, int]:
    """Copy the columns whose third rank is under `limit`, those without the bit first, keeping their order."""
    keys = source[2]
    middle = stop = first
    while stop < len(keys) and keys[stop] < limit:
        middle += 1 - ((keys[stop] >> bit) & 1)
        stop += 1
    lower, upper = first, middle
    for i in range(first, stop):
        is_upper = (keys[i] >> bit) & 1
        place = lower + is_upper * (upper - lower)
        for row in range(len(source)):
            target[row, np.uint64(place)] = source[row, np.uint64(i)]
        lower, upper = lower + 1 - is_upper, upper + is_upper
    return middle, stop


@kernel
def _sweep(
    points: _Ranks,
    point: int,
    point_stop: int,
    boxes: _Ranks,
    box: int,
    box_stop: int,
    words: NDArray[np.uint64],
    tree: _Ranks,
) -> int:
    """Points in boxes by the first two values. Both are in order of the first; the set starts and ends empty."""
    count = 0
    oldest = point
    for i in range(box, box_stop):
        while oldest < point_stop and points[0, oldest] < boxes[0, i]:
            if oldest < point:
                _change(words, tree, points[1, oldest], -1)
            oldest += 1
        point = max(point, oldest)
        while point < point_stop and points[0, point] < boxes[3, i]:
            _change(words, tree, points[1, point], 1)
            point += 1
        if oldest < point:
            count += _count_below(words, tree, boxes[4, i]) - _count_below(words, tree, boxes[1, i])
    for i in range(oldest, point):
        _change(words, tree, points[1, i], -1)
    return count


@kernel(inline="always")
def _change(words: NDArray[np.uint64], tree: _Ranks, rank: int, sign: int) -> None:
    words[rank >> 6] ^= np.uint64(1) << np.uint64(rank & 63)
    node = (rank >> 6) + 1
    while node < len(tree):
        tree[np.uint64(node)] += sign
        node += node & -node


@kernel(inline="always")
def _count_below(words: NDArray[np.uint64], tree: _Ranks, rank: int) -> int:
    node = rank >> 6
    count = _count_bits(words[node] & ((np.uint64(1) << np.uint64(rank & 63)) - np.uint64(1)))
    while node > 0:
        count += tree[np.uint64(node)]
        node &= node - 1
    return count


@kernel
def _count_bits(word: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@kernel
def _count_in_leaves(points: _Ranks, boxes: _Ranks, box: int, box_stop: int) -> int:
    count = first = stop = 0
    leaf = -1
    for i in range(box, box_stop):
        if boxes[2, i] >> _LEAF_BITS != leaf:
            leaf = boxes[2, i] >> _LEAF_BITS
            while first < points.shape[1] and points[2, first] >> _LEAF_BITS < leaf:
                first += 1
            while stop < points.shape[1] and points[2, stop] >> _LEAF_BITS <= leaf:
                stop += 1
        x, y, z = points[0, first:stop], points[1, first:stop], points[2, first:stop]
        x_low, y_low, z_low, x_high, y_high = boxes[0, i], boxes[1, i], boxes[2, i], boxes[3, i], boxes[4, i]
        for j in range(len(x)):
            count += (x[j] >= x_low) & (x[j] < x_high) & (y[j] >= y_low) & (y[j] < y_high) & (z[j] < z_low)
    return count
