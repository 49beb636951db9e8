import numpy as np
import pytest

from hrvstudio.model import Span, SpanKind
from tests.helpers import make_segment


def ranges(windows):
    return [(window.start_s, window.end_s) for window in windows]


def test_only_whole_windows_are_cut_and_each_knows_its_segment():
    segment = make_segment([1.0] * 100, start_s=10, end_s=85)
    assert ranges(segment.windows(30)) == [(10, 40), (40, 70)]
    assert ranges(segment.windows(30, 15)) == [(10, 40), (25, 55), (40, 70), (55, 85)]
    assert ranges(segment.windows(10, 40)) == [(10, 20), (50, 60)]
    assert segment.windows(76) == segment.windows(500, 1) == []
    assert {(window.name, window.window_of) for window in segment.windows(30)} == {("test", segment)}


def test_the_count_is_that_of_whole_number_arithmetic_whatever_the_float_error():
    for start, duration, length, step in np.random.default_rng(0).integers(1, (10**6, 400, 60, 9), (500, 4)).tolist():
        segment = make_segment([1.0], start_s=start / 10, end_s=(start + duration) / 10)
        assert segment.count_windows(length / 10, step / 10) == len(range(0, duration - length + 1, step))


@pytest.mark.parametrize("length_s", [0.7, 2.1, 30])
def test_consecutive_windows_share_no_interval_and_lose_none(length_s):
    segment = make_segment(times_s=np.arange(2101) / 10)
    times_s = np.concatenate([window.intervals().times_s for window in segment.windows(length_s)])
    assert times_s.tolist() == segment.intervals().times_s.tolist()


def test_the_main_rhythm_covers_most_and_is_pure_only_if_it_covers_all():
    marks = [(0, 14, "N"), (14, 17, "AFIB"), (17, 18, "N"), (18, 25.1, "AFIB"), (25.1, 32, "AFIB")]
    segment = make_segment([1.0] * 50, spans=[Span(SpanKind.RHYTHM, *mark) for mark in marks])
    windows = segment.windows(10)
    assert [window.main_rhythm for window in windows] == [("N", 1), ("N", 0.5), ("AFIB", 1), ("AFIB", 0.2), ("", 0)]
    assert [window.is_pure for window in windows] == [True, False, True, False, False]
