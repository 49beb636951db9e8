"""One simulated lead, synthesised a range at a time. Each sample depends only on its own number."""

from __future__ import annotations

import numpy as np

from hrvstudio.formats.demo import waves
from hrvstudio.formats.demo.day import Day
from hrvstudio.formats.demo.rhythm import Heartbeats
from hrvstudio.model import FloatArray, IntArray, Span

_BLOCK_SAMPLES = 2**15
# The baseline is so slow that straight lines of this many samples follow it to well under a microvolt.
_BASELINE_STEP = 16
_QTC_S = 0.405
_F_WAVE_HZ = 6.2
_F_WAVE_MV = (0.035, 0.07)
# Two loops of noise whose lengths are coprime, so that their sum does not repeat within weeks.
_NOISE_LOOPS = (20011, 30011)


class Lead:
    def __init__(self, generator: np.random.Generator, number: int, day: Day, beats: Heartbeats, rate_hz: float):
        self._number, self._day, self._beats, self._rate_hz = number, day, beats, rate_hz
        self._shapes_mv = waves.beat_shapes_mv(number, rate_hz)
        self._offsets = np.arange(self._shapes_mv.shape[-1]) - round(waves.BEFORE_S * rate_hz)
        self._qt_choices = _qt_choices(beats.samples / rate_hz)
        # Breathing turns the heart's axis, so one lead grows as the other shrinks.
        breath = np.sin(np.interp(beats.samples / rate_hz, day.grid_s, day.breath_phase_rad))
        self._gains = 1 + (0.045, -0.06)[number] * breath + generator.normal(0, 0.012, len(breath))
        loops = (
            np.convolve(generator.standard_normal(length + 2), (0.2, 0.65, 0.2), "valid") for length in _NOISE_LOOPS
        )
        # Each runs on for a block past its end, so that a block's noise is one slice.
        self._loops = [np.resize(loop, len(loop) + _BLOCK_SAMPLES) for loop in loops]
        self._knots = generator.standard_normal(_NOISE_LOOPS[0])

    def __call__(self, first: int, stop: int) -> FloatArray:
        starts = range(first, stop, _BLOCK_SAMPLES)
        return np.concatenate([self._block(start, min(start + _BLOCK_SAMPLES, stop)) for start in starts])

    def _block(self, first: int, stop: int) -> FloatArray:
        times_s = np.arange(first, stop, dtype=np.float64) / self._rate_hz
        one, other = (
            loop[first % length :][: stop - first] for loop, length in zip(self._loops, _NOISE_LOOPS, strict=True)
        )
        hiss = one + other
        values_mv: FloatArray = self._complexes(first, stop) + 0.007 * hiss + self._baseline(first, stop)
        for episode in self._day.fibrillation:
            if (fade := _fade(times_s, episode, 0.15)) is not None:
                values_mv += fade * self._f_waves(times_s)
        for stretch in self._day.noise:
            if (fade := _fade(times_s, stretch, 0.6)) is not None:
                muscle = 0.16 * hiss * (0.4 + np.abs(self._wander(times_s * 1.3)))
                values_mv += fade * (muscle + 0.55 * self._wander(times_s * 2.1) + 0.25 * self._wander(times_s * 11))
        return np.round(values_mv, 3)

    def _baseline(self, first: int, stop: int) -> FloatArray:
        times_s = np.arange(first // _BASELINE_STEP, stop // _BASELINE_STEP + 2) * _BASELINE_STEP / self._rate_hz
        breath = np.sin(np.interp(times_s, self._day.grid_s, self._day.breath_phase_rad))
        knots_mv = 0.025 * breath + 0.045 * self._wander(times_s / 4)
        lines_mv: FloatArray = knots_mv[:-1, None] + np.outer(
            np.diff(knots_mv), np.arange(_BASELINE_STEP) / _BASELINE_STEP
        )
        return lines_mv.ravel()[first % _BASELINE_STEP :][: stop - first]

    def _complexes(self, first: int, stop: int) -> FloatArray:
        beats, width = self._beats, len(self._offsets)
        near = slice(*np.searchsorted(beats.samples, (first - self._offsets[-1], stop - self._offsets[0])))
        shapes_mv = self._shapes_mv[beats.origins[near], self._qt_choices[near]] * self._gains[near, None]
        places = beats.samples[near, None] + self._offsets - first + width
        summed = np.bincount(places.ravel(), shapes_mv.ravel(), stop - first + width)
        return summed[width : width + stop - first].astype(np.float64)

    def _f_waves(self, times_s: FloatArray) -> FloatArray:
        """A sawtooth that drifts in rate and height (after Stridh and Sörnmo 2001)."""
        phase = 2 * np.pi * _F_WAVE_HZ * times_s + 1.6 * self._wander(times_s * 2.3)
        sawtooth = np.sin(phase) + 0.35 * np.sin(2 * phase) + 0.12 * np.sin(3 * phase)
        f_waves_mv: FloatArray = _F_WAVE_MV[self._number] * (0.85 + 0.3 * self._wander(times_s * 3.1)) * sawtooth
        return f_waves_mv

    def _wander(self, positions: FloatArray) -> FloatArray:
        """A smooth random curve that takes a new value at each whole position."""
        whole = positions.astype(np.int64)
        part = positions - whole
        left, right = self._knots[whole % len(self._knots)], self._knots[(whole + 1) % len(self._knots)]
        curve: FloatArray = left + (right - left) * part * part * (3 - 2 * part)
        return curve


def _qt_choices(times_s: FloatArray) -> IntArray:
    """Fridericia's cube-root law, on a cycle length that mostly remembers the last 30 beats."""
    last_s = np.diff(times_s, prepend=times_s[0] - 0.8)
    recent_s = np.convolve(np.pad(last_s, (29, 0), "edge"), np.full(30, 1 / 30), "valid")
    qt_s = _QTC_S * np.cbrt(0.75 * recent_s + 0.25 * last_s)
    return np.searchsorted(waves.QT_CHOICES_S[:-1], qt_s).astype(np.int64)


def _fade(times_s: FloatArray, span: Span, ramp_s: float) -> FloatArray | None:
    """1 inside a span and 0 outside, with ramps just inside its ends; None if the times miss it."""
    if times_s[-1] <= span.start_s or times_s[0] >= span.end_s:
        return None
    return np.clip(np.minimum(times_s - span.start_s, span.end_s - times_s) / ramp_s, 0.0, 1.0)
