import math

import edfio
import numpy as np
import pytest
import wfdb

from benchmarks.ec57 import match
from hrvstudio.errors import UsageError
from hrvstudio.heartbeat.detection import chunks, detect_beats, filters
from hrvstudio.model import Channel, ChannelKind, SpanKind, Spans

RATE_HZ = 250


def channel(values, rate_hz=RATE_HZ):
    return Channel("II", rate_hz, "mV", ChannelKind.ECG, len(values), lambda first, stop: values[first:stop])


def detect(*channels, start_s=0, end_s=math.inf):
    detection = detect_beats(channels, start_s, end_s, lambda _: None)
    assert np.all(np.diff(detection.times_s) > 0)
    assert all(span.kind is SpanKind.EXCLUDED for span in detection.unreadable)
    assert not Spans(detection.unreadable).touches(detection.times_s, detection.times_s).any()
    return detection


def rhythm(duration_s=120, interval_s=0.8):
    times_s = np.cumsum(interval_s * np.random.default_rng(1).uniform(0.95, 1.05, int(2 * duration_s / interval_s)))
    return times_s[times_s < duration_s - 0.5]


def ecg(beats_s, duration_s=120, rate_hz=RATE_HZ, s_wave=0.2, t_wave=0.25, width=1.0, noise=0.005):
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    values = noise * np.random.default_rng(2).standard_normal(len(times_s))
    stretch = math.sqrt(min(np.median(np.diff(beats_s)), 1.2))
    for beat_s, depth in zip(beats_s, np.broadcast_to(s_wave, len(beats_s)), strict=True):
        near = slice(*np.searchsorted(times_s, [beat_s - 0.4, beat_s + 0.7]))
        for height, delay_s, width_s in (
            (0.12, -0.17 * stretch, 0.022),
            (1, 0, 0.011 * width),
            (-depth, 0.03 * width, 0.011 * width),
            (t_wave, 0.29 * stretch, 0.045 * stretch),
        ):
            values[near] += height * np.exp(-0.5 * ((times_s[near] - beat_s - delay_s) / width_s) ** 2)
    return values


def mistakes(reference_s, found_s):
    return len(reference_s) + len(found_s) - 2 * len(match(reference_s, found_s)[0])


def outside(times_s, start_s, end_s):
    return times_s[(times_s < start_s) | (times_s > end_s)]


@pytest.mark.parametrize("rate_hz", [125, 128, 130.05, 360, 2000])
def test_beats_are_timed_to_a_fraction_of_a_sample_at_any_rate(rate_hz):
    beats_s = rhythm()
    detection = detect(channel(ecg(beats_s, rate_hz=rate_hz), rate_hz))
    assert detection.times_s == pytest.approx(beats_s, abs=0.004)
    assert np.std(detection.times_s - beats_s) < 0.0004
    assert detection.unreadable == ()


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 0), (-1e6, 0), (200, 32768)])
def test_polarity_unit_and_offset_do_not_matter(gain, offset):
    values = ecg(rhythm())
    assert detect(channel(gain * values + offset)).times_s == pytest.approx(detect(channel(values)).times_s, abs=1e-5)


@pytest.mark.parametrize("per_minute", [25, 40, 120, 180, 240])
@pytest.mark.parametrize(
    "shape", [{}, {"t_wave": 1.2}, {"width": 2.5, "t_wave": -0.5}], ids=["usual", "tall T", "wide"]
)
def test_slow_and_fast_rhythms_of_any_shape_are_followed(per_minute, shape):
    beats_s = rhythm(interval_s=60 / per_minute)
    assert mistakes(beats_s, detect(channel(ecg(beats_s, **shape))).times_s) <= len(beats_s) // 200


def test_the_fiducial_point_does_not_flip_between_equal_r_and_s_waves():
    beats_s = rhythm()
    values = ecg(beats_s, s_wave=1 + 0.25 * np.sin(2 * np.pi * 0.25 * beats_s))
    assert np.diff(detect(channel(values)).times_s) == pytest.approx(np.diff(beats_s), abs=0.003)


def test_leads_of_different_rates_stand_in_for_each_other():
    beats_s = rhythm()
    first, second = ecg(beats_s), -300 * ecg(beats_s, rate_hz=512)
    first[20 * RATE_HZ : 40 * RATE_HZ] = np.nan
    second[60 * 512 : 90 * 512] = np.random.default_rng(3).normal(0, 3000, 30 * 512)
    detection = detect(channel(first), channel(second, 512), channel(np.zeros(5000)))
    assert detection.times_s == pytest.approx(beats_s, abs=0.005)
    assert detection.unreadable == ()


def test_bursts_of_noise_in_one_lead_do_not_move_the_beats_to_the_other_leads_peak():
    beats_s = rhythm()
    first, second = ecg(beats_s), ecg(beats_s + 0.025, noise=0.02)
    bursts = np.arange(len(first)) // RATE_HZ % 20 > 16
    first += bursts * np.random.default_rng(3).normal(0, 0.4, len(first))
    assert np.diff(detect(channel(first), channel(second)).times_s) == pytest.approx(np.diff(beats_s), abs=0.006)


@pytest.mark.parametrize("value", [0.0, 3.3, np.nan, np.inf])
def test_ten_flat_seconds_are_lead_off(value):
    detection = detect(channel(np.full(10 * RATE_HZ, value)))
    assert len(detection.times_s) == 0
    assert [(span.start_s, span.end_s, span.label) for span in detection.unreadable] == [(0, 10, "lead off")]


@pytest.mark.parametrize("colour", [np.asarray, np.cumsum], ids=["white", "brown"])
def test_an_hour_of_noise_has_no_beats_and_says_so(colour):
    detection = detect(channel(colour(np.random.default_rng(4).standard_normal(3600 * RATE_HZ))))
    assert len(detection.times_s) == 0
    assert [(span.start_s, span.end_s, span.label) for span in detection.unreadable] == [(0, 3600, "noise")]


def test_ecg_after_45_flat_seconds_is_read_from_its_start():
    beats_s = rhythm()
    detection = detect(channel(np.concatenate((np.zeros(45 * RATE_HZ), ecg(beats_s)))))
    assert detection.times_s == pytest.approx(beats_s + 45, abs=0.004)
    assert [(span.label, round(span.start_s), round(span.end_s)) for span in detection.unreadable] == [
        ("lead off", 0, 45)
    ]


@pytest.mark.parametrize("start_s", [0, 50])
def test_the_detector_recovers_at_once_from_an_artefact_of_20_times_the_amplitude(start_s):
    beats_s = rhythm()
    values = ecg(beats_s)
    values[start_s * RATE_HZ : (start_s + 5) * RATE_HZ] += np.random.default_rng(5).normal(0, 20, 5 * RATE_HZ)
    detection = detect(channel(values))
    spoilt = (start_s - 0.5, start_s + 5.5)
    assert mistakes(outside(beats_s, *spoilt), outside(detection.times_s, *spoilt)) == 0
    assert [span.label for span in detection.unreadable] == ["noise"]


@pytest.mark.parametrize("pause_s", [3, 8, 15])
def test_a_pause_is_neither_filled_nor_excluded(pause_s):
    beats_s = outside(rhythm(), 50, 50 + pause_s)
    detection = detect(channel(ecg(beats_s, noise=0.02)))
    assert mistakes(beats_s, detection.times_s) == 0
    assert detection.unreadable == ()


def test_scattered_missing_samples_are_bridged():
    beats_s = rhythm()
    values = ecg(beats_s)
    values[::37] = np.nan
    assert detect(channel(values)).times_s == pytest.approx(beats_s, abs=0.005)


@pytest.mark.parametrize("duration_s", [0, 0.004, 0.5, 3, 10])
def test_short_strips_give_the_beats_that_they_hold(duration_s):
    beats_s = rhythm()
    found_s = detect(channel(ecg(beats_s)[: round(duration_s * RATE_HZ)])).times_s
    assert mistakes(beats_s[beats_s < duration_s], found_s) == 0


def test_requests_that_make_no_sense_are_refused():
    with pytest.raises(UsageError, match="no ECG lead"):
        detect()
    with pytest.raises(UsageError, match="II is sampled at 20 Hz"):
        detect(channel(np.zeros(100), 20))
    with pytest.raises(UsageError, match="earlier time first"):
        detect(channel(np.zeros(100)), start_s=2, end_s=1)


def test_progress_rises_to_one():
    shares = []
    detect_beats([channel(np.zeros(4000 * RATE_HZ))], 0, 4000, shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(set(shares)) > 2


def test_the_running_quantile_equals_its_slow_twin():
    random = np.random.default_rng(6)
    values, valid = random.integers(0, 9, 200).astype(np.float32), random.random(200) < 0.8
    windows = [slice(max(k - 7, 0), k + 8) for k in range(200)]
    expected = [np.quantile(values[window][valid[window]], 0.5, method="lower") for window in windows]
    assert filters.running_quantile(values, valid, 7, 0.5).tolist() == expected


def mitdb(data, name):
    record, notes = wfdb.rdrecord(str(data / "mitdb" / name)), wfdb.rdann(str(data / "mitdb" / name), "atr")
    beats_s = notes.sample[np.isin(notes.symbol, list("NLRAaJSVFejEQ"))] / record.fs
    return [channel(lead, record.fs) for lead in record.p_signal.T], beats_s


@pytest.mark.parametrize("name", ["108", "119", "208"])
def test_the_beats_of_real_records_are_found(data, name):
    channels, beats_s = mitdb(data, name)
    assert mistakes(beats_s, detect(*channels).times_s) < 0.004 * len(beats_s)


def test_ventricular_flutter_is_not_hidden_as_noise(data):
    assert Spans(detect(*mitdb(data, "207")[0]).unreadable).covered_s < 10


def test_the_result_does_not_depend_on_where_chunks_or_the_range_fall(data, monkeypatch):
    noisy = mitdb(data, "203")[0][1]
    whole = detect(noisy)
    monkeypatch.setattr(chunks, "CHUNK_BLOCKS", 104)
    part = detect(noisy, start_s=301.7, end_s=1500.2)
    assert part.times_s == pytest.approx(whole.times_s[(whole.times_s >= 301.7) & (whole.times_s < 1500.2)], abs=1e-6)
    assert Spans(part.unreadable) == Spans(whole.unreadable).clipped(301.7, 1500.2)


def test_a_wearable_has_no_beats_until_its_leads_are_on(data):
    signals = edfio.read_edf(data / "formats" / "edf" / "cortrium_c3.edf").signals[:3]
    detection = detect(*(channel(signal.data, signal.sampling_frequency) for signal in signals))
    assert detection.times_s[0] > 255
    assert sum(span.duration_s for span in detection.unreadable if span.label == "lead off" and span.end_s < 270) > 230
    intervals_s = np.diff(detection.times_s[(detection.times_s > 290) & (detection.times_s < 980)])
    assert intervals_s.sum() > 685
    assert intervals_s.max() < 1.8  # the wearer has a marked sinus arrhythmia
    assert np.sum(intervals_s < 0.6) <= 1  # a jolt of the electrodes at 323 s passes for a beat
