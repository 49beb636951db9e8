"""Annotated ECGs from the MIT-BIH Arrhythmia Database, and synthetic trouble to add to them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from scipy import fft

from hrvstudio.model import BoolArray, Channel, ChannelKind, FloatArray

NOISES = ("muscle", "motion", "baseline", "mains")


@dataclass(frozen=True)
class Ecg:
    signals: FloatArray
    """By lead and sample."""
    rate_hz: float
    beats_s: FloatArray
    """With the waves of ventricular flutter."""
    flutter_s: FloatArray
    """A row of start and end for each episode of ventricular flutter."""

    @property
    def channels(self) -> list[Channel]:
        return [
            Channel("ECG", self.rate_hz, "mV", ChannelKind.ECG, len(lead), lambda a, b, lead=lead: lead[a:b])
            for lead in self.signals
        ]

    def in_flutter(self, times_s: FloatArray) -> BoolArray:
        return np.searchsorted(self.flutter_s.ravel(), times_s) % 2 == 1

    def heights(self) -> FloatArray:
        """Each lead's median QRS height, peak to peak."""
        around = np.arange(-round(0.06 * self.rate_hz), round(0.06 * self.rate_hz))
        samples = (self.beats_s[:, None] * self.rate_hz).astype(int) + around
        return np.median(np.ptp(self.signals.take(samples, axis=1, mode="clip"), axis=2), axis=1)


def read_ecg(folder: Path, name: str) -> Ecg:
    path = str(folder / "mitdb" / name)
    record, notes = wfdb.rdrecord(path), wfdb.rdann(path, "atr")
    times_s, symbols = notes.sample / record.fs, np.array(notes.symbol)
    beats_s = times_s[np.isin(symbols, list("NLRBAaJSVrFejnE/fQ?!"))]
    flutter_s = times_s[np.isin(symbols, ["[", "]"])].reshape(-1, 2)
    return Ecg(np.ascontiguousarray(record.p_signal.T), record.fs, beats_s, flutter_s)


def band_noise(random: np.random.Generator, source: FloatArray, rate_hz: float, low: float, high: float) -> FloatArray:
    """`source` times white noise, in a band with second-order slopes, at unit power."""
    size = fft.next_fast_len(len(source), real=True)
    hz = fft.rfftfreq(size, 1 / rate_hz)
    spectrum = fft.rfft(source * random.standard_normal(len(source)), size)
    values = fft.irfft(spectrum * hz**2 / (hz**2 + low**2) / (1 + (hz / high) ** 2), size)[: len(source)]
    return values / (values.std() + 1e-12)


def noise(random: np.random.Generator, kind: str, count: int, rate_hz: float) -> FloatArray:
    """One of `NOISES`, at unit power."""
    steady = np.ones(count)
    if kind == "muscle":
        return band_noise(random, steady, rate_hz, 15, 100)
    if kind == "motion":  # a rumble with about one jolt a second
        return band_noise(random, 0.05 + (random.random(count) < 1 / rate_hz), rate_hz, 1, 6)
    if kind == "baseline":
        return band_noise(random, steady, rate_hz, 0.1, 0.4)
    return np.sqrt(2) * np.sin(2 * np.pi * random.choice([50.1, 59.9]) * np.arange(count) / rate_hz)
