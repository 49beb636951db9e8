import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio import text


@pytest.mark.parametrize(
    ("time_s", "decimals", "shown"),
    [(0, 0, "0:00:00"), (3599.6, 0, "1:00:00"), (59.9996, 3, "0:01:00.000"), (-1.5, 1, "-0:00:01.5")],
)
def test_rounding_carries_into_minutes_and_hours(time_s, decimals, shown):
    assert text.elapsed(time_s, decimals) == shown


@given(st.floats(0, 14 * 86400), st.integers(0, 3))
def test_elapsed_time_reads_back(time_s, decimals):
    hours, minutes, seconds = map(float, text.elapsed(time_s, decimals).split(":"))
    assert hours * 3600 + minutes * 60 + seconds == pytest.approx(time_s, abs=0.501 * 10**-decimals)


def test_the_clock_wraps_at_midnight_and_has_two_digits_of_hours():
    assert text.clock(59.7, 86340) == "00:00:00"
    assert text.clock(0.25, 9 * 3600, 2) == "09:00:00.25"


@pytest.mark.parametrize(
    ("length_s", "shown"),
    [(0.25, "0.25 s"), (45, "45 s"), (59.6, "1 min"), (320, "5 min 20 s"), (3599.7, "1 h"), (86280, "23 h 58 min")],
)
def test_a_duration_has_its_two_largest_units(length_s, shown):
    assert text.duration(length_s) == shown


def test_counts_have_plurals_and_separators():
    assert [text.count(n, "beat") for n in (0, 1, 2980)] == ["0 beats", "1 beat", "2,980 beats"]


@pytest.mark.parametrize(
    ("value", "shown"),
    [(None, "–"), (math.nan, "–"), (-0.0, "0"), (12, "12"), (0.012345, "0.01235"), (1234.6, "1,235")],
)
def test_numbers_have_four_digits_and_missing_ones_a_dash(value, shown):
    assert text.number(value) == shown


@given(st.floats(-1e15, 1e15, allow_subnormal=False))
def test_a_number_reads_back_to_four_digits(value):
    assert float(text.number(value).replace(",", "")) == pytest.approx(value, rel=5.01e-4, abs=0)
