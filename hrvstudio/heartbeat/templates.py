"""Grouping beats by the shape of their QRS complexes."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hrvstudio.heartbeat.likeness import Models, aligned, average, blocks
from hrvstudio.heartbeat.shapes import QRS, Shapes, Waves, level, spread
from hrvstudio.model.arrays import BoolArray, IntArray

# Distances are those of `Models.distances`: about one minus the correlation, for beats of one size.
_ALIKE = 0.07
_LOOSELY_ALIKE = 0.25
_MOST_MODELS = 38
_ROUNDS = 5
_CANDIDATES = 250
_SEARCHED_BEATS = 60_000
_BEATS_PER_LEAST_MEMBER = 10_000
_SPLIT_BEATS = 1000


def find_templates(shapes: Shapes, progress: Callable[[float], None]) -> IntArray:
    """A template number for each beat, 0 for the largest template. There are at most 40.

    Beats that resemble no template are gathered in two: those nearest to the commonest shape, and the others.
    """
    groups = np.zeros(len(shapes), np.int64)
    waves = _find_models(shapes, lambda done: progress(0.4 * done))
    if waves:
        models = Models(np.stack(waves))
        for block in blocks(len(shapes)):
            distances = models.to_beats(shapes, block)
            nearest, least = distances.argmin(axis=1), distances.min(axis=1)
            leftover = len(waves) + (distances[:, 0] > 1.25 * least)
            groups[block] = np.where(least < _LOOSELY_ALIKE, nearest, leftover)
            progress(0.4 + 0.6 * block.stop / len(shapes))
    progress(1.0)
    numbers = np.argsort(np.argsort(-np.bincount(groups), kind="stable"))
    return numbers[groups]


def split_template(shapes: Shapes, members: IntArray) -> BoolArray:
    """Which of the members go to a new template: the smaller of two groups. None do if all have one shape."""
    moved = np.zeros(len(members), np.bool_)
    if len(members) < 2:
        return moved
    model = average(shapes, members)
    chosen = members[spread(len(members), _SPLIT_BEATS)]
    trust = shapes.trust[chosen]
    points = level(aligned(shapes.waves(chosen), trust, model)[:, :, QRS]) * np.sqrt(trust.mean(axis=0))[:, None]
    side = _two_means(points.reshape(len(chosen), -1))
    if not side.any():
        return moved
    models = Models(np.stack([average(shapes, chosen[~side]), average(shapes, chosen[side])]))
    for block in blocks(len(members)):
        moved[block] = models.to_beats(shapes, members[block]).argmin(axis=1) == 1
    return ~moved if 2 * moved.sum() > len(moved) else moved


def _two_means(points: Waves) -> BoolArray:
    """The cut across the first principal axis that leaves the least variance within the two sides."""
    centred = (points - points[0]).astype(np.float64)
    centred -= centred.mean(axis=0)
    scores = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1]
    ordered = np.sort(scores)
    below = np.arange(1, len(scores))
    cut = np.argmax(np.cumsum(ordered)[:-1] ** 2 / (below * below[::-1]))
    side: BoolArray = scores > ordered[cut] + 1e-5
    return side


def _find_models(shapes: Shapes, progress: Callable[[float], None]) -> list[Waves]:
    """Cover the beats with models, commonest first. Each round looks among the beats that no model fits yet."""
    waves: list[Waves] = []
    left = spread(len(shapes), _SEARCHED_BEATS)
    least_members = 2 + len(left) // _BEATS_PER_LEAST_MEMBER
    for round_number in range(_ROUNDS):
        if not len(left):
            break
        progress(round_number / _ROUNDS)
        candidates = left[spread(len(left), _CANDIDATES)]
        least = max(2, round(least_members * len(candidates) / len(left)))
        found = []
        for members in _dense_groups(shapes, candidates, least, _MOST_MODELS - len(waves)):
            found.append(average(shapes, members))
            progress(round_number / _ROUNDS)
        if not found:
            break
        waves += found
        models = Models(np.stack(found))
        unfitted = np.zeros(len(left), np.bool_)
        for block in blocks(len(left)):
            unfitted[block] = models.to_beats(shapes, left[block]).min(axis=1) > _ALIKE
            progress((round_number + block.stop / len(left)) / _ROUNDS)
        left = left[unfitted]
    return _distinct(waves, shapes.trust[spread(len(shapes), _CANDIDATES)])


def _dense_groups(shapes: Shapes, beats: IntArray, least_members: int, most_groups: int) -> list[IntArray]:
    """Again and again, the beat that most others resemble, with those others."""
    alike = Models(shapes.waves(beats)).to_beats(shapes, beats) < _ALIKE
    groups: list[IntArray] = []
    while len(groups) < most_groups:
        members = alike[:, alike.sum(axis=0).argmax()].copy()
        if members.sum() < least_members:
            break
        groups.append(beats[members])
        alike[members] = False
        alike[:, members] = False
    return groups


def _distinct(waves: list[Waves], trust: Waves) -> list[Waves]:
    """The models that do not repeat an earlier one."""
    if not waves:
        return []
    stack = np.stack(waves)
    distances = Models(stack).distances(stack, np.tile(trust.mean(axis=0), (len(waves), 1))).min(axis=1)
    kept = [0]
    for number in range(1, len(waves)):
        if distances[number, kept].min() > _ALIKE:
            kept.append(number)
    return [waves[number] for number in kept]
