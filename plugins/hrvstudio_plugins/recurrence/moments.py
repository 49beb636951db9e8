"""Spectral moments M_k = trace(A^k) / N of nested networks, in whole numbers and with no eigenvalues.

Links are added threshold by threshold while B = A^2 is kept up to date. A new link (u, v) adds 2 to trace(A^2),
6 B[u,v] to trace(A^3), and 10 B[u].B[v] + 10 B[u,v] + 5 (A[u].B[u] + A[v].B[v]) to trace(A^5).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from hrvstudio.plugin import Progress, kernel, progress_part
from hrvstudio_plugins.recurrence.distances import Floats, pair_distances

Integers = NDArray[np.int64]
Nodes = NDArray[np.uint16]

# Up to here entries of A^2 fit 16 bits, those of A^3 are exact in float32, and trace(A^5) fits 64 bits.
_MOST_STATES = 4096
_STEPS_PER_CALL = 4_000_000
_PRODUCTS_PER_CALL = 500_000_000
# Updating B for one neighbour takes about as long as this many terms of the two matrix products.
_PRODUCTS_PER_STEP = 60


def network_moments(
    states: Floats, thresholds: Floats | Callable[[Floats], Floats], progress: Progress = lambda fraction: None
) -> tuple[Floats, Floats]:
    """The thresholds, and a row of M2, M3 and M5 for each. Rows of `states` link when strictly nearer than it.

    `thresholds` never decrease; a function makes them from the distances of all pairs.
    """
    count = len(states)
    if not 2 <= count <= _MOST_STATES or not np.isfinite(states).all():
        raise ValueError(f"a network needs 2 to {_MOST_STATES} finite states")
    # Numbering does not change a trace, and this one keeps linked states close in memory.
    distances = pair_distances(states[np.argsort(states[:, 0])], progress_part(progress, 0.0, 0.2))
    limits = np.array(thresholds(distances) if callable(thresholds) else thresholds, dtype=np.float64)
    if not len(limits) or not (np.diff(limits) >= 0).all():
        raise ValueError("thresholds must be in rising order")
    progress(0.2)
    links, ends = _links_by_threshold(distances, count, limits)
    return limits, _traces(links, ends, count, progress_part(progress, 0.2, 1.0)) / count


def _traces(links: Nodes, ends: Integers, count: int, progress: Progress) -> Integers:
    # An odd number of cache lines a row, or a column of B would fall into a few cache sets.
    square = np.zeros((count, 32 * ((count + 31) // 32 | 1)), np.int16)
    most_neighbours = int(np.bincount(links.ravel(), minlength=1).max())
    neighbours, degrees = np.empty((count, most_neighbours), np.uint16), np.zeros(count, np.int64)
    running, traces = np.zeros(3, np.int64), np.empty((len(ends), 3), np.int64)
    done = 0
    for row, end in enumerate(ends.tolist()):
        if (end - done) * (end + done) // count * _PRODUCTS_PER_STEP > count**3:
            _list_neighbours(links[done:end], neighbours, degrees)
            part = progress_part(progress, done / len(links), end / len(links))
            running[:] = _multiply_out(links[:end], square, part)
        else:
            step = _STEPS_PER_CALL // (most_neighbours + count // 32 + 1)
            for first in range(done, end, step):
                progress(first / len(links))
                _add_links(links[first : min(first + step, end)], neighbours, degrees, square, running)
        traces[row], done = running, end
    return traces


def _multiply_out(links: Nodes, square: NDArray[np.int16], progress: Progress) -> tuple[int, int, int]:
    """The traces by matrix products, for a threshold that adds very many links at once. Fills `square` anew."""
    count = len(square)
    adjacency = np.zeros((count, count), np.float32)
    _mark_links(links, adjacency)
    third = fifth = 0
    step = max(_PRODUCTS_PER_CALL // count**2, 1)
    for first in range(0, count, step):
        progress(first / count)
        rows = adjacency[first : first + step] @ adjacency
        cube = (rows @ adjacency).astype(np.int64)
        square[first : first + step, :count] = rows
        third += int(np.trace(cube, first))
        fifth += int(np.sum(cube * rows.astype(np.int64)))
    return 2 * len(links), third, fifth


@kernel
def _links_by_threshold(distances: Floats, count: int, thresholds: Floats) -> tuple[Nodes, Integers]:
    """Pairs grouped by the first threshold that links them, and where each group ends: a counting sort."""
    top = thresholds[-1]
    total = 0
    for pair in range(len(distances)):
        total += distances[pair] < top
    found, groups = np.empty((total, 2), np.uint16), np.empty(total, np.int32)
    places, near = np.zeros(len(thresholds) + 1, np.int64), np.empty(count, np.uint16)
    start = link = 0
    for u in range(count - 1):
        row = distances[start : start + count - u - 1]
        start += len(row)
        # Neither loop branches on a distance, which no processor could predict.
        hits = 0
        for i in range(len(row)):
            near[hits] = i
            hits += row[i] < top
        for i in near[:hits]:
            distance, group = row[i], 0
            for k in range(len(thresholds)):
                group += thresholds[k] <= distance
            found[link, 0], found[link, 1], groups[link] = u, u + 1 + i, group
            places[group + 1] += 1
            link += 1
    places = np.cumsum(places)
    links = np.empty_like(found)
    for link in range(total):
        place = places[groups[link]]
        links[place, 0], links[place, 1] = found[link, 0], found[link, 1]
        places[groups[link]] += 1
    return links, places[:-1]


@kernel
def _add_links(links: Nodes, neighbours: Nodes, degrees: Integers, square: NDArray[np.int16], traces: Integers) -> None:
    count, width = square.shape
    for link in range(len(links)):
        u, v = links[link, 0], links[link, 1]
        shared = np.int64(square[u, v])
        # B[u].B[v] is at most degree(u) degree(v) N; a 32-bit sum is several times as fast where it is safe.
        walks = np.int64(0)
        if degrees[u] * degrees[v] * count < 2**31:
            narrow = np.int32(0)
            for i in range(width):
                narrow = np.int32(narrow + np.int32(square[u, i]) * np.int32(square[v, i]))
            walks += narrow
        else:
            for i in range(width):
                walks += np.int64(square[u, i]) * np.int64(square[v, i])
        # The second pass reads B[u] after the first has raised it once for each shared neighbour.
        closed = -shared
        for own, other in ((v, u), (u, v)):
            for i in range(degrees[own]):
                w = neighbours[own, i]
                closed += square[own, w]
                # Read from the column: its cache misses overlap as loads, but would queue up as stores.
                paths = square[w, other] + 1
                square[other, w] = square[w, other] = paths
        for own, other in ((v, u), (u, v)):
            neighbours[own, degrees[own]] = other
            degrees[own] += 1
            square[own, own] += 1
        traces[0] += 2
        traces[1] += 6 * shared
        traces[2] += 10 * walks + 10 * shared + 5 * closed


@kernel
def _list_neighbours(links: Nodes, neighbours: Nodes, degrees: Integers) -> None:
    for link in range(len(links)):
        u, v = links[link, 0], links[link, 1]
        neighbours[u, degrees[u]], neighbours[v, degrees[v]] = v, u
        degrees[u] += 1
        degrees[v] += 1


@kernel
def _mark_links(links: Nodes, adjacency: NDArray[np.float32]) -> None:
    for link in range(len(links)):
        adjacency[links[link, 0], links[link, 1]] = adjacency[links[link, 1], links[link, 0]] = 1
