import numpy as np
import pytest

from hrvstudio.heartbeat.filters import DisplayFilters
from hrvstudio.model import Channel, ChannelKind

BOTH = DisplayFilters(True, 50)


def channel_of(values, rate_hz=250, kind=ChannelKind.ECG):
    values.flags.writeable = False
    return Channel("II", rate_hz, "mV", kind, len(values), lambda first, stop: values[first:stop])


@pytest.mark.parametrize(
    ("filters", "frequency_hz", "least", "most"),
    [
        (DisplayFilters(True), 0.1, 0, 0.01),
        (DisplayFilters(True), 0.3, 0, 0.13),
        (DisplayFilters(True), 0.67, 0.71, 1),
        (DisplayFilters(True), 1, 0.99, 1.01),
        (DisplayFilters(False, 50), 50.1, 0, 0.01),
        (DisplayFilters(False, 60), 60, 0, 0.001),
        (DisplayFilters(False, 60), 50, 0.99, 1.01),
        (BOTH, 47, 0.99, 1.01),
    ],
)
def test_a_sine_is_scaled_as_documented_and_never_shifted(filters, frequency_hz, least, most):
    sine = np.sin(2 * np.pi * frequency_hz * np.arange(10_000) / 250)
    shown, middle = filters.read_samples(channel_of(sine), 2500, 7500), sine[2500:7500]
    gain = shown @ middle / (middle @ middle)
    assert least <= abs(gain) <= most and np.allclose(shown, gain * middle, atol=1e-9)


def test_a_sample_is_the_same_in_any_range_and_missing_ones_do_not_spread():
    random = np.random.default_rng(0)
    values = random.normal(size=8000).cumsum()
    values[[0, 700, 702]] = values[3000:5200] = np.nan
    channel = channel_of(values)
    whole = BOTH.read_samples(channel, 0, 8000)
    assert np.array_equal(np.isnan(whole), np.isnan(values))
    for first, stop in np.sort(random.integers(-200, 8200, (30, 2))).tolist():
        part = BOTH.read_samples(channel, first, stop)
        np.testing.assert_allclose(part, whole[max(first, 0) : max(stop, 0)], atol=1e-8)


def test_a_level_makes_no_swing_at_the_ends_or_at_a_gap():
    values = np.full(3000, 300.0)
    values[1000:1100] = np.nan
    assert np.nanmax(np.abs(BOTH.read_samples(channel_of(values), 0, 3000))) < 1e-8


def test_other_signals_and_slow_rates_are_left_alone():
    values = np.arange(500.0) ** 2
    assert np.array_equal(BOTH.read_samples(channel_of(values, kind=ChannelKind.OTHER), 0, 500), values)
    assert BOTH.for_channel(channel_of(values, 100)) == DisplayFilters(True, 0)
