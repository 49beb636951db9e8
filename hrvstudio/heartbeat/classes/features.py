"""What sets a beat apart from the patient's own dominant beats. Nothing here depends on a lead's sign or gain."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from hrvstudio.heartbeat.classes.timing import Timing
from hrvstudio.heartbeat.likeness import Models, average
from hrvstudio.heartbeat.shapes import QRS, Shapes, Waves, energy, level, spread
from hrvstudio.model.arrays import FloatArray, IntArray

_P_WAVE = slice(2, 19)
_T_WAVE = slice(38, 58)
_DESCRIBED_BEATS = 100
_FAMILY_DISTANCE = 0.12
_NEIGHBOURS = np.array([-8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6, 7, 8])
_OF_TEMPLATES = ("before", "after", "after_to_before", "distance", "width", "slowness", "p_likeness", "t_change")


class Features:
    """The features of a recording's beats, of which there must be one."""

    def __init__(self, shapes: Shapes, times_s: FloatArray, templates: IntArray, pulse: Callable[[], None]) -> None:
        self._shapes = shapes
        self._timing = Timing(times_s)
        pulse()
        counts = np.bincount(templates)
        self._templates = (np.cumsum(counts > 0) - 1)[templates]
        shares = counts[counts > 0] / len(templates)
        pulse()
        samples, averages = [], []
        for number in range(len(shares)):
            members = np.flatnonzero(self._templates == number)
            samples.append(members[spread(len(members), _DESCRIBED_BEATS)])
            averages.append(average(shapes, samples[-1]))
            pulse()
        waves = np.stack(averages)
        trust = np.tile(shapes.trust[spread(len(shapes), 1000)].mean(axis=0), (len(waves), 1))
        self._apart = Models(waves).distances(waves, trust).min(axis=1)
        pulse()
        family_shares = np.maximum((self._apart < _FAMILY_DISTANCE) @ shares, shares)
        early = np.array([np.median(self._timing.measures(sample)["before"]) for sample in samples])

        # The dominant beats are common, on time and narrow: in bigeminy the commonest alone may be ventricular.
        merit = (
            0.7 * np.log(family_shares)
            + 0.3 * np.log(shares)
            + 5 * np.minimum(early + 0.03, 0)
            - 1.5 * _breadths(waves, trust)["slowness"]
        )
        dominant = int(np.argmax(np.where(family_shares >= min(0.1, family_shares.max()), merit, -np.inf)))
        usual = (family_shares > 0.1) & (shares > 0.02) & (early > -0.05)
        usual[dominant] = True
        self._dominant = Models(waves[dominant][None])
        self._usual = Models(waves[usual])

        described = []
        for sample in samples:
            described.append(self._of_beats(sample))
            pulse()
        self._of_templates = {
            **{f"template_{name}": np.array([np.median(one[name]) for one in described]) for name in _OF_TEMPLATES},
            **{f"average_{name}": values for name, values in self._against_dominant(waves, trust).items()},
            "family_share": np.log(family_shares + 0.02),
        }

    def of(self, beats: IntArray) -> dict[str, FloatArray]:
        """Each feature's value at each of the beats."""
        own = self._templates[beats]
        apart = self._apart[own[:, None], self._templates[self._timing.around(beats, _NEIGHBOURS)]]
        return {
            **self._of_beats(beats),
            **{name: values[own] for name, values in self._of_templates.items()},
            "unlike_neighbours": np.sqrt(np.clip(apart, 0, 0.6)).mean(axis=1),
            "unlike_adjacent": np.sqrt(np.clip(apart[:, 7:9], 0, 0.6)).mean(axis=1),
            "disorder": np.minimum(self._timing.disorder(beats), 0.1),
            "trust": self._shapes.trust[beats].max(axis=1).astype(np.float64),
        }

    def _of_beats(self, beats: IntArray) -> dict[str, FloatArray]:
        waves, trust = self._shapes.waves(beats), self._shapes.trust[beats]
        return {**self._timing.measures(beats), **self._against_dominant(waves, trust)}

    def _against_dominant(self, waves: Waves, trust: Waves) -> dict[str, FloatArray]:
        distances = self._dominant.distances(waves, trust)[:, :, 0]
        model = self._dominant.shifted[distances.argmin(axis=1), 0]
        weights = trust / (trust.sum(axis=1, keepdims=True) + 1e-12)

        def power(part: Waves) -> Waves:
            total: Waves = (energy(part) * weights).sum(axis=1) + 1e-6
            return total

        def correlation(one: Waves, other: Waves) -> Waves:
            cosine: Waves = (power(one + other) - power(one - other)) / (4 * np.sqrt(power(one) * power(other)))
            return cosine

        qrs, model_qrs = level(waves[:, :, QRS]), level(model[:, :, QRS])
        p_wave, model_p_wave = level(waves[:, :, _P_WAVE]), level(model[:, :, _P_WAVE])
        change = waves - model
        breadths, model_breadths = _breadths(waves, trust), _breadths(model, trust)
        measures = {
            "distance": _compressed(distances.min(axis=1)),
            "distance_to_usual": _compressed(self._usual.distances(waves, trust).min(axis=(1, 2))),
            "unlikeness": _compressed(1 - correlation(qrs, model_qrs)),
            "size": np.clip(np.log(power(qrs) / power(model_qrs)), -2, 2),
            "p_likeness": correlation(p_wave, model_p_wave),
            "p_change": np.log(power(p_wave - model_p_wave) / (power(p_wave) + power(model_p_wave)) + 0.1),
            "t_change": np.log(np.minimum(power(change[:, :, _T_WAVE]) / power(model_qrs), 4) + 0.03),
            **{name: np.clip(breadths[name] - model_breadths[name], -0.5, 1) for name in breadths},
            "own_width": breadths["width"],
        }
        return {name: values.astype(np.float64) for name, values in measures.items()}


def _breadths(waves: Waves, trust: Waves) -> dict[str, Waves]:
    """Two logarithmic measures of a QRS complex's duration that need no onset or offset."""
    slopes = np.einsum("blk,bl->bk", np.diff(waves[:, :, QRS]) ** 2, trust) + 1e-9
    size = (energy(level(waves[:, :, QRS])) * trust).sum(axis=1) + 1e-9
    return {
        "slowness": 0.5 * np.log(size / slopes.mean(axis=1)),
        "width": np.log(np.sqrt(slopes).sum(axis=1) ** 2 / slopes.sum(axis=1)),
    }


def _compressed(distances: Waves) -> Waves:
    logarithms: Waves = np.log(np.clip(distances, 0, 0.8) + np.float32(0.03))
    return logarithms
