import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import welch

from hrvstudio.formats import simulate_holter
from hrvstudio.model import Segment, Snapshot, SpanKind


@pytest.fixture(scope="module")
def demo():
    return simulate_holter()


def segment(demo, name):
    (span,) = (span for span in demo.spans.of_kind(SpanKind.SEGMENT) if span.label == name)
    return Segment(name, span.start_s, span.end_s, Snapshot.from_recording(demo))


def mean_beat_mv(demo, times_s):
    """Lead II from 0.3 s before the beat to 0.5 s after it."""
    return np.mean([demo.channels[0].read(time_s - 0.3, time_s + 0.5)[1] for time_s in times_s[:300]], axis=0)


def test_the_demo_is_a_labelled_two_lead_day(demo):
    assert (demo.name, demo.simulated, demo.duration_s, demo.files) == ("Simulated Holter (demo)", True, 86400, ())
    assert [(channel.rate_hz, channel.sample_count) for channel in demo.channels] == [(250, 21_600_000)] * 2
    rhythms = demo.spans.of_kind(SpanKind.RHYTHM)
    assert [0, *rhythms.ends_s] == [*rhythms.starts_s, 86400]
    assert {span.label for span in rhythms} == {"N", "AFIB", "B"}
    labels = "".join(demo.beats.labels)
    assert all(pattern in labels for pattern in ("NAN", "NVVN", "NVNVNVNVNV"))


def test_a_sample_is_the_same_whatever_the_range():
    whole = simulate_holter(3, 600).channels[1].read_samples(0, 150_000)
    channel = simulate_holter(3, 600).channels[1]
    for first in np.random.default_rng(0).integers(150_000, size=300).tolist():
        stop = first + 1 + first % 997
        np.testing.assert_array_equal(channel.read_samples(first, stop), whole[first:stop])


@given(st.integers(0, 2**32), st.floats(30, 2000))
def test_any_seed_and_duration_give_possible_beats(seed, duration_s):
    recording = simulate_holter(seed, duration_s)
    intervals_s = np.diff(recording.beats.times_s)
    assert 0.25 < intervals_s.min() < intervals_s.max() < 3
    assert recording.beats.times_s[-1] < duration_s


def test_ventricular_pauses_are_compensatory_and_atrial_ones_are_shorter(demo):
    times_s, labels = demo.beats.times_s, "".join(demo.beats.labels)
    for pattern, expected in (("NNVN", 2.0), ("NNAN", 1.79)):
        at = np.array([position for position in range(len(labels)) if labels.startswith(pattern, position)])
        cycles = (times_s[at + 3] - times_s[at + 1]) / (times_s[at + 1] - times_s[at])
        assert np.median(cycles) == pytest.approx(expected, abs=0.03)


def test_sleep_is_slower_and_has_a_longer_qt(demo):
    awake, asleep = segment(demo, "Morning rest").intervals(), segment(demo, "Sleep").intervals()
    assert asleep.values_s.mean() > 1.1 * awake.values_s.mean()
    t_peaks = [mean_beat_mv(demo, series.times_s)[100:].argmax() for series in (awake, asleep)]
    assert t_peaks[1] >= t_peaks[0] + 3


def test_sinus_rhythm_has_a_slow_and_a_respiratory_peak(demo):
    series = segment(demo, "Sleep").intervals()
    even_s = np.interp(np.arange(series.times_s[0], series.times_s[-1], 0.25), series.times_s, series.values_s)
    frequencies_hz, power = welch(even_s, 4, nperseg=400)
    slow, trough, breath = (power[np.abs(frequencies_hz - centre) < 0.015].mean() for centre in (0.095, 0.16, 0.23))
    assert min(slow, breath) > 3 * trough


def test_fibrillation_is_irregular_and_has_no_p_wave(demo):
    sinus, fibrillation = segment(demo, "Morning rest").intervals(), segment(demo, "AF episode").intervals()
    assert np.diff(fibrillation.values_s).std() > 5 * np.diff(sinus.values_s).std()
    with_p, without_p = (mean_beat_mv(demo, series.times_s[series.values_s > 0.7]) for series in (sinus, fibrillation))
    assert np.ptp(with_p[15:60]) > 0.1 > 0.04 > np.ptp(without_p[15:60])


def test_excluded_spans_are_noisy(demo):
    for span in demo.spans.of_kind(SpanKind.EXCLUDED):
        inside, before = (
            demo.channels[0].read(start_s, start_s + 20)[1] for start_s in (span.start_s, span.start_s - 20)
        )
        assert np.median(np.abs(np.diff(inside))) > 5 * np.median(np.abs(np.diff(before)))
