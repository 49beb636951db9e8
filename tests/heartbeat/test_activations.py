import numpy as np
import pytest
from scipy import io, signal

from hrvstudio.errors import InputError, UsageError
from hrvstudio.heartbeat.activations import detect_activations
from hrvstudio.review import open_review
from tests.helpers import make_channel

SHAPES = {
    "bipolar": lambda t: (1 - (t / 0.004) ** 2) * np.exp(-((t / 0.004) ** 2) / 2),
    "unipolar": lambda t: -t / 0.006 * np.exp(-((t / 0.006) ** 2) / 2) + 0.3 * np.exp(-(((t - 0.06) / 0.025) ** 2) / 2),
}


def train(cycle_s=0.2, shape="bipolar", rate_hz=1000.0, duration_s=65):
    """Deflections whose size varies fourfold, on noise, hum and a wandering baseline."""
    random = np.random.default_rng(0)
    true_s = 0.1 + np.cumsum(cycle_s * random.uniform(1, 1.2, int(duration_s / cycle_s)))
    true_s = true_s[true_s < duration_s - 0.1]
    times_s = np.arange(duration_s * rate_hz) / rate_hz
    values = random.normal(0, 0.004, len(times_s)) + np.sin(times_s * 2) + 0.004 * np.sin(2 * np.pi * 50 * times_s)
    for time_s in true_s:
        near = slice(*np.searchsorted(times_s, (time_s - 0.1, time_s + 0.2)))
        values[near] += random.uniform(0.4, 1.6) * SHAPES[shape](times_s[near] - time_s)
    return true_s, values


def detect(values, rate_hz=1000.0, **settings):
    return detect_activations(make_channel("CS", values, rate_hz), 0, np.inf, **settings)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("rate_hz", [500.0, 977.0, 4000.0])
@pytest.mark.parametrize("cycle_s", [0.08, 0.18, 1.5])
def test_every_activation_is_timed_more_finely_than_a_sample_at_1_khz(shape, rate_hz, cycle_s):
    true_s, values = train(cycle_s, shape, rate_hz, 32)
    found_s = detect(values, rate_hz)
    assert found_s == pytest.approx(true_s, abs=0.001)
    assert np.std(found_s - true_s) < 0.00015


def test_polarity_gain_and_the_range_asked_for_change_no_time():
    values = train()[1]
    whole_s = detect(values)
    assert detect(-1000 * values) == pytest.approx(whole_s, abs=1e-6)
    part_s = detect_activations(make_channel("CS", values), 28.5, 41)
    assert list(part_s) == list(whole_s[(whole_s >= 28.5) & (whole_s < 41)])


def test_an_activation_on_the_border_of_two_chunks_is_found_once():
    times_s = np.arange(65_000) / 1000
    values = SHAPES["bipolar"]((times_s + 0.1) % 0.2 - 0.1)
    assert detect(values) == pytest.approx(np.arange(1, 325) * 0.2, abs=1e-4)


@pytest.mark.parametrize("rate_hz", [250.0, 1000.0])
def test_flat_and_noise_only_signal_has_none(rate_hz):
    random, count = np.random.default_rng(1), int(300 * rate_hz)
    noise = random.normal(size=count)
    for name, values in {
        "empty": [],
        "flat": np.full(count, 3.0),
        "missing": np.full(count, np.nan),
        "white": noise,
        "brown": np.cumsum(noise),
        "hum": np.sin(2 * np.pi * 50 * np.arange(count) / rate_hz) + 0.02 * noise,
        "flicker": np.round(0.15 * noise),
        "flat, then noise": noise * (np.arange(count) > 45.3 * rate_hz),
    }.items():
        assert not len(detect(values, rate_hz)), name


@pytest.mark.parametrize("spoiler", [np.nan, 0.0, np.random.default_rng(2).normal(0, 20, 5000)])
def test_it_recovers_within_a_second_of_a_gap_a_flat_stretch_or_an_artefact(spoiler):
    true_s, values = train()
    values[20_000:25_000] = spoiler
    found_s = detect(values)
    assert not np.any((found_s > 20.05) & (found_s < 24.95))
    assert found_s[np.abs(found_s - 22.5) > 3.5] == pytest.approx(true_s[np.abs(true_s - 22.5) > 3.5], abs=0.001)


def test_a_longer_shortest_cycle_takes_double_potentials_as_one():
    true_s, values = train(0.4)
    doubled = values + 0.8 * np.roll(values, 100)
    assert np.sum(detect(doubled) > 0.2) >= 2 * len(true_s) - 1
    found_s = detect(doubled, shortest_cycle_s=0.2)
    assert found_s[found_s > 0.2] == pytest.approx(true_s, abs=0.001)


def test_a_slow_channel_and_an_impossible_cycle_are_refused():
    with pytest.raises(InputError, match="CS is sampled at 100 Hz"):
        detect(np.zeros(500), 100.0)
    with pytest.raises(UsageError, match="shortest cycle"):
        detect(np.zeros(500), shortest_cycle_s=0)


@pytest.mark.parametrize("name", ["CS56", "CS78", "CS90"])
def test_the_median_cycle_in_real_af_is_that_of_the_dominant_frequency(data, name):
    channel = next(each for each in open_review(data / "iafdb/iaf1_afw.hea").recording.channels if each.name == name)
    band = signal.butter(2, (40, 250), "bandpass", fs=channel.rate_hz, output="sos")
    hertz, power = signal.welch(np.abs(signal.sosfiltfilt(band, channel.read(0, 154)[1])), 1000, nperseg=4096)
    dominant_hz = hertz[np.argmax(power * ((hertz > 3) & (hertz < 12)))]
    assert np.median(np.diff(detect_activations(channel, 0, 154))) == pytest.approx(1 / dominant_hz, rel=0.05)


def test_real_unipolar_activations_lie_at_the_steepest_fall_and_not_on_pacing_spikes(data):
    path = data / "formats/epicardial/Run0137.mat"
    potentials = io.loadmat(path, squeeze_me=True, struct_as_record=False)["ts"].potvals
    for values in potentials[[10, 70]]:
        steepest = signal.find_peaks(-np.gradient(values), distance=300)[0]
        assert detect(values) == pytest.approx(steepest[:8] / 1000, abs=0.002)
    assert not len(detect(potentials[3]))  # only hum
