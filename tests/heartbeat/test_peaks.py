import numpy as np
import pytest

from hrvstudio.heartbeat.peaks import snap
from hrvstudio.model import Channel, ChannelKind

PEAKS_S = np.arange(1.0, 10.0)
OTHERS_S = np.delete(PEAKS_S, 4)
TIMES_S = np.arange(11_000) / 1000


def wave(at_s, width_s):
    return np.exp(-(((TIMES_S[:, None] - at_s) / width_s) ** 2)).sum(axis=1)


def channel_of(values, kind=ChannelKind.ECG):
    return Channel("II", 1000, "mV", kind, len(values), lambda first, stop: values[first:stop])


ECG = wave(PEAKS_S, 0.012) - 0.8 * wave(PEAKS_S + 0.04, 0.012) + 1.2 * wave(PEAKS_S + 0.25, 0.05)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("offset_s", [0, 0.04, -0.008], ids=["on R", "on S", "before R"])
def test_a_beat_is_marked_as_its_neighbours_are_and_not_on_a_taller_t_wave(sign, offset_s):
    for click_s in (4.9, 5.0, 5.12):
        assert snap(channel_of(3 + sign * ECG), click_s, OTHERS_S + offset_s) == pytest.approx(5 + offset_s, abs=1e-3)


def test_a_beat_of_another_shape_is_marked_at_its_own_peak():
    values = wave(OTHERS_S, 0.012) - 2 * wave(5.0, 0.03)
    assert snap(channel_of(values), 5.06, OTHERS_S) == pytest.approx(5.0)


def test_a_complex_that_has_a_beat_gets_no_second_one():
    assert snap(channel_of(ECG), 5.1, np.sort([*OTHERS_S, 5.03])) == 5.03


def test_an_activation_is_told_from_a_larger_one_80_ms_on():
    channel = channel_of(wave(5.0, 0.003) - 3 * wave(5.08, 0.003), ChannelKind.ELECTROGRAM)
    assert [snap(channel, click_s, np.empty(0)) for click_s in (5.02, 5.06)] == pytest.approx([5.0, 5.08])


@pytest.mark.parametrize("values", [np.zeros(11_000), np.full(11_000, np.nan), np.zeros(3)])
def test_without_a_signal_the_beat_stays_where_it_was_put(values):
    assert snap(channel_of(values), 5.05, OTHERS_S) == 5.05
