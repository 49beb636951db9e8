"""The simulated patient's day: what happens when, and the sinus rate and breathing that go with it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from hrvstudio.model import FloatArray, Span, SpanKind

START_HOUR = 8.5
GRID_HZ = 2.0

# Clock hour (past 24 on the second day), heart rate in beats a minute, vagal tone from 0 to 1.
_PROFILE = np.array(
    [
        (8.5, 78, 0.35), (8.9, 68, 0.6), (9.4, 67, 0.6), (9.7, 80, 0.3), (12.5, 77, 0.35), (13.2, 85, 0.25),
        (14.5, 73, 0.45), (17.2, 79, 0.3), (17.4, 110, 0.05), (17.8, 116, 0.03), (18.0, 88, 0.2), (19.5, 80, 0.3),
        (22.3, 69, 0.5), (23.3, 60, 0.85), (26.0, 55, 1.0), (28.5, 54, 1.0), (30.3, 59, 0.8), (30.8, 82, 0.3),
        (32.5, 79, 0.3),
    ]
)  # fmt: skip
# Clock hour of the start, and length in minutes.
_FIBRILLATION = ((11.3, 14), (15.1, 52), (21.2, 6), (28.9, 31))
_BIGEMINY = (19.1, 1.5)
_NOISE = ((10.2, 0.6), (13.6, 1.2), (17.55, 2.5), (22.6, 0.8), (31.1, 1.8))
_SEGMENTS = {"Morning rest": (9.0, 10), "AF episode": (15.3, 20), "Sleep": (26.0, 30)}


@dataclass(frozen=True, eq=False)
class Day:
    duration_s: float
    fibrillation: list[Span]
    bigeminy: Span
    noise: list[Span]
    segments: list[Span]
    grid_s: FloatArray
    """The times of the three series below."""
    mean_rate_bpm: FloatArray
    """With the circadian course only."""
    sinus_rate_bpm: FloatArray
    breath_phase_rad: FloatArray


def plan_day(generator: np.random.Generator, duration_s: float) -> Day:
    """The day's events, squeezed or stretched to the duration; breathing and heartbeats keep their own pace."""
    hour_s = duration_s / 24

    def span(kind: SpanKind, label: str, hour: float, minutes: float) -> Span:
        start_s = (hour - START_HOUR) * hour_s
        return Span(kind, round(start_s, 3), round(start_s + minutes * hour_s / 60, 3), label)

    grid_s = np.arange(int(duration_s * GRID_HZ) + 2) / GRID_HZ
    hours = START_HOUR + grid_s / hour_s
    mean_rate_bpm, vagal = (np.interp(hours, _PROFILE[:, 0], _PROFILE[:, column]) for column in (1, 2))

    # Heart rate has a 1/f spectrum (Kobayashi and Musha 1982), here from a period of an hour down to 25 s.
    frequencies_hz = np.fft.rfftfreq(1 << (len(grid_s) - 1).bit_length(), 1 / GRID_HZ)
    fractal, mayer, drift = (
        _coloured_noise(generator, gains, len(grid_s))
        for gains in (
            (frequencies_hz + 1 / 3600) ** -0.5 / np.sqrt(1 + (frequencies_hz / 0.04) ** 2),
            np.exp(-0.5 * ((frequencies_hz - 0.095) / 0.014) ** 2),
            1 / (1 + (frequencies_hz / 0.02) ** 2),
        )
    )
    breath_phase_rad = 2 * np.pi * np.cumsum(0.29 - 0.06 * vagal + 0.018 * drift) / GRID_HZ
    respiratory = (0.008 + 0.03 * vagal) * (1 - 0.2 * drift) * np.sin(breath_phase_rad)
    sinus_rate_bpm = mean_rate_bpm * np.exp(0.055 * fractal + (0.016 + 0.008 * vagal) * mayer + respiratory)
    return Day(
        duration_s,
        [span(SpanKind.RHYTHM, "AFIB", *episode) for episode in _FIBRILLATION],
        span(SpanKind.RHYTHM, "B", *_BIGEMINY),
        [span(SpanKind.EXCLUDED, "Noise", *stretch) for stretch in _NOISE],
        [span(SpanKind.SEGMENT, name, *stretch) for name, stretch in _SEGMENTS.items()],
        grid_s,
        mean_rate_bpm,
        sinus_rate_bpm,
        breath_phase_rad,
    )


def _coloured_noise(generator: np.random.Generator, gains: FloatArray, count: int) -> FloatArray:
    """Gaussian noise of unit variance with the given amplitude spectrum."""
    noise = np.fft.irfft(gains * generator.standard_normal(2 * len(gains)).view(np.complex128))
    scaled: FloatArray = (noise[:count] - noise.mean()) / noise.std()
    return scaled
