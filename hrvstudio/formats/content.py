"""Which channels are of the heart, by their units and their content where their names do not say."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hrvstudio.errors import InputError
from hrvstudio.model import Channel, ChannelKind, FloatArray, Recording

_OTHER_SIGNAL = re.compile(
    r"eeg|eog|emg|pleth|ppg|pulse|resp|breath|flow|thor|abdo|press|spo2|sao2|co2|temp|accel|gyro|snore|sound|pcg|trig"
    r"|stim|marker|event|status|(?<![a-z])(abp|art|bp|nibp|cvp|pap|icp|eda|gsr|acc|chin|leg|[lr]oc|hr)(?![a-z])"
)
_OTHER_UNIT = re.compile(r"mm ?hg|cm ?h2o|k?pa|%|bpm|.*/min|deg.*|°.*|m?g|m/s.*|[uμ]s|microsiemens|k?ohms?")
_SCALP_SITE = re.compile(r"((fp|af|f|fc|ft|t|tp|cp|p|po|o)(\d{1,2}|z)|cz)(-\w+)?\.*")
# C1 to C6 are also the chest leads, and A1 or M1 may be anything, so these count only beside other scalp sites.
_PERHAPS_SCALP_SITE = re.compile(r"[acm]\d(-\w+)?\.*")
_UNNAMED = re.compile(r"(ch(an(nel)?)?|sig(nal)?|col(umn)?|electrode|e|)[ _#-]*\d+")
# The largest usual set of surface leads has 18.
_LEAST_ARRAY_CHANNELS = 19
_MOST_INSPECTED = 32
_SAMPLE_S = 8.0
_MOST_SAMPLE_VALUES = 200_000


def settle_kinds(recording: Recording) -> Recording:
    """The recording with the kinds that names left open decided, and notes on each decision."""
    channels = recording.channels
    mislabelled = [c for c in channels if c.kind is not ChannelKind.OTHER and _has_other_unit(c)]
    undecided = _undecided(channels)
    unnamed = [channel for channel in undecided if _UNNAMED.fullmatch(channel.name.lower())]
    array = unnamed if len(unnamed) >= _LEAST_ARRAY_CHANNELS else []
    undecided = [] if array else undecided
    found = [channel for channel in undecided[:_MOST_INSPECTED] if looks_like_ecg(channel)]
    recording = _with_kind(recording, mislabelled, ChannelKind.OTHER, "taken as no ECG, going by the unit")
    recording = _with_kind(recording, array, ChannelKind.ELECTROGRAM, "taken as electrograms of a mapping array")
    recording = _with_kind(recording, found, ChannelKind.ECG, "taken as ECG, going by the waveform")
    if len(undecided) > _MOST_INSPECTED:
        note = f"only the first {_MOST_INSPECTED} channels of unknown kind were searched for an ECG"
        recording = replace(recording, notes=(*recording.notes, note))
    return recording


def require_heart(recording: Recording, chosen: bool) -> Recording:
    """If no channel is of the heart: those that the user chose become ECG, or else a warning says so."""
    if not recording.channels or any(channel.kind is not ChannelKind.OTHER for channel in recording.channels):
        return recording
    if chosen:
        return _with_kind(recording, recording.channels, ChannelKind.ECG, "taken as ECG, having been chosen")
    if len(recording.beats):
        return recording
    warning = f"there are no beats, and no ECG was found in {_listed(recording.channels)}; name one with --channel"
    return replace(recording, warnings=(*recording.warnings, warning))


def looks_like_ecg(channel: Channel) -> bool:
    """Whether two of five short samples, or the only one there is, show a train of sharp, like complexes."""
    size = min(round(_SAMPLE_S * channel.rate_hz), channel.sample_count, _MOST_SAMPLE_VALUES)
    if channel.rate_hz < 50 or size < 2 * channel.rate_hz:
        return False
    count = min(5, channel.sample_count // size)
    needed = 2 if count > 2 else 1
    for part in range(count):
        first = int((channel.sample_count - size) * (part + 0.5) / count)
        try:
            needed -= _shows_complexes(channel.read_samples(first, first + size), channel.rate_hz)
        except InputError:
            # Damage is reported to whoever reads that stretch; the rest of the recording may be of use.
            continue
        if not needed:
            return True
    return False


def _shows_complexes(values: FloatArray, rate_hz: float) -> bool:
    present = np.abs(values) < 1e30
    if present.mean() < 0.9 or len(np.unique(values[present][:4000])) < 10:
        return False
    values = np.where(present, values - np.median(values[present]), 0.0)
    step = max(int(rate_hz // 200), 1)
    values, rate_hz = values[: len(values) // step * step].reshape(-1, step).mean(axis=1), rate_hz / step
    # A mean over 20 ms takes out mains hum; less the mean over 100 ms, it leaves the band of the QRS complex.
    smooth = _moving_mean(values, 0.02 * rate_hz)
    band = smooth - _moving_mean(smooth, 0.1 * rate_hz)
    envelope = _moving_mean(np.abs(band), 0.08 * rate_hz)
    reach = round(0.2 * rate_hz)
    around = np.lib.stride_tricks.sliding_window_view(envelope, 2 * reach + 1)
    peaks = np.flatnonzero((around.argmax(axis=1) == reach) & (around[:, reach] > 0.4 * np.percentile(envelope, 97)))
    if len(peaks) < max(2, 0.4 * len(values) / rate_hz):
        return False
    if np.median(envelope[peaks + reach]) < 3.5 * np.percentile(envelope, 35):
        return False
    # Between the pulses of a trigger there is next to nothing, where an ECG has its P and T waves.
    if np.median(envelope[peaks + reach]) > 200 * np.median(envelope):
        return False
    windows = peaks[:, None] + np.arange(2 * reach + 1)
    # A pulse wave is as regular, but little of its height lies in that band.
    if np.median(np.ptp(band[windows], axis=1)) <= 0.4 * np.median(np.ptp(smooth[windows], axis=1)):
        return False
    spectra = np.fft.rfft(band[windows] / (np.linalg.norm(band[windows], axis=1, keepdims=True) + 1e-300))
    likeness = np.fft.irfft(spectra[:, None] * spectra.conj(), windows.shape[1]).max(axis=2)
    np.fill_diagonal(likeness, 0.0)
    return bool(np.median(likeness.max(axis=1)) > 0.88)


def _moving_mean(values: FloatArray, width: float) -> FloatArray:
    size = max(round(width), 1)
    padded = np.pad(values, (size // 2, (size - 1) // 2), mode="edge")
    return np.asarray(np.convolve(padded, np.full(size, 1 / size), "valid"), dtype=np.float64)


def _has_other_unit(channel: Channel) -> bool:
    return bool(_OTHER_UNIT.fullmatch(channel.unit.strip().casefold()))


def _undecided(channels: Sequence[Channel]) -> list[Channel]:
    """The channels of which neither name nor unit says what they are."""
    on_scalp = any(_SCALP_SITE.fullmatch(channel.name.lower()) for channel in channels)
    return [
        channel
        for channel in channels
        if channel.kind is ChannelKind.OTHER
        and not _has_other_unit(channel)
        and not _OTHER_SIGNAL.search(name := channel.name.lower())
        and not (on_scalp and (_SCALP_SITE.fullmatch(name) or _PERHAPS_SCALP_SITE.fullmatch(name)))
    ]


def _with_kind(recording: Recording, which: Sequence[Channel], kind: ChannelKind, reason: str) -> Recording:
    if not which:
        return recording
    changed = set(which)
    channels = tuple(replace(channel, kind=kind) if channel in changed else channel for channel in recording.channels)
    note = f"{_listed(which)} {'was' if len(which) == 1 else 'were'} {reason}"
    return replace(recording, channels=channels, notes=(*recording.notes, note))


def _listed(channels: Sequence[Channel]) -> str:
    return ", ".join(channel.name for channel in channels) if len(channels) <= 4 else f"{len(channels)} channels"
