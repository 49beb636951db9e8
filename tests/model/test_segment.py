from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.model import Span, SpanKind
from tests.helpers import make_channel, make_segment
from tests.model.test_spans import seconds, span, span_lists


def unusable(spans):
    return seconds(span for span in spans if span.kind in (SpanKind.GAP, SpanKind.EXCLUDED))


@given(st.dictionaries(st.integers(0, 40), st.sampled_from("NNNV")), span_lists, span, st.booleans())
def test_intervals_agree_with_a_loop_over_the_beats(labels, spans, extent, normal_only):
    times = sorted(labels)
    segment = make_segment(
        times_s=times, labels=[labels[time] for time in times], spans=spans, start_s=extent.start_s, end_s=extent.end_s
    )
    inside = [(first, last) for first, last in pairwise(times) if extent.start_s < last <= extent.end_s]
    kept = [
        (last, last - first)
        for first, last in inside
        if not unusable(spans) & set(range(first, last)) and (labels[first] + labels[last] == "NN" or not normal_only)
    ]
    intervals = segment.intervals(normal_only)
    assert list(zip(intervals.times_s, intervals.values_s, strict=True)) == kept
    assert sum(int(sentence.split()[0]) for sentence in intervals.exclusions) == len(inside) - len(kept)


@given(span_lists, span)
def test_usable_ranges_are_the_segment_less_gaps_and_exclusions(spans, extent):
    ranges = make_segment(spans=spans, start_s=extent.start_s, end_s=extent.end_s).usable_ranges()
    assert seconds(Span(SpanKind.SEGMENT, *pair) for pair in ranges) == seconds([extent]) - unusable(spans)


def test_an_ectopic_beat_breaks_the_series_into_runs():
    intervals = make_segment([1] * 6, labels=list("NNNVNNN")).intervals()
    assert intervals.adjacent.tolist() == [True, False, True]
    assert intervals.runs() == [slice(0, 2), slice(2, 4)]
    assert intervals.exclusions == ("2 intervals left out: not between two normal beats",)


def test_equal_intervals_stay_equal_through_a_day():
    assert set(make_segment(np.full(108_000, 0.8)).intervals().values_s) == {0.8}


def test_exclusions_count_only_the_time_inside_the_segment():
    spans = [Span(SpanKind.EXCLUDED, 0, 30), Span(SpanKind.EXCLUDED, 20, 40), Span(SpanKind.GAP, 50, 55)]
    assert make_segment([1] * 99, spans=spans, start_s=10).exclusions == ("5 s in 1 gap", "30 s in 2 excluded spans")


def test_a_lead_in_stops_at_the_start_of_the_recording():
    assert make_segment([1] * 99, start_s=10).with_lead_in(60).start_s == 0


def test_a_channel_is_read_as_far_as_it_exists():
    channel = make_channel("I", np.arange(100), rate_hz=10)
    times_s, values = channel.read(0.3, 0.6)
    assert values.tolist() == [3, 4, 5]
    assert times_s == pytest.approx([0.3, 0.4, 0.5])
    assert len(channel.read(-5, 50)[1]) == 100
    assert len(channel.read(20, 30)[1]) == 0
