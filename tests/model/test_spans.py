import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.model import Span, SpanKind, Spans

span = st.builds(
    lambda kind, start, length: Span(kind, start, start + length),
    st.sampled_from(SpanKind),
    st.integers(0, 30),
    st.integers(1, 10),
)
span_lists = st.lists(span, max_size=8)


def seconds(spans):
    return {second for span in spans for second in range(int(span.start_s), int(span.end_s))}


@pytest.mark.parametrize(("start_s", "end_s"), [(1, 1), (2, 1), (0, math.inf), (math.nan, 1)])
def test_a_span_must_end_after_it_starts(start_s, end_s):
    with pytest.raises(ValueError, match="end after"):
        Span(SpanKind.GAP, start_s, end_s)


@given(span_lists)
def test_overlaps_are_covered_once(spans):
    assert Spans(spans).covered_s == len(seconds(spans))


@given(span_lists, span)
def test_queries_agree_with_sets_of_seconds(spans, query):
    shared = seconds(spans) & seconds([query])
    assert seconds(Spans(spans).clipped(query.start_s, query.end_s)) == shared
    assert Spans(spans).touches(np.array([query.start_s]), np.array([query.end_s])).tolist() == [bool(shared)]
    assert (query in Spans(spans)) == (query in spans)


@given(span_lists, span_lists, span_lists)
def test_replace_takes_out_only_the_spans_named(kept, removed, added):
    assert Spans(kept + removed).replace(removed, added) == Spans(kept + added)


def test_only_a_span_that_is_there_can_be_removed():
    with pytest.raises(ValueError, match="not there"):
        Spans([Span(SpanKind.SEGMENT, 0, 1, "rest")]).replace([Span(SpanKind.SEGMENT, 0, 1, "tilt")], [])


def test_only_rhythm_codes_are_spelt_out():
    assert Span(SpanKind.RHYTHM, 0, 1, "AFIB").title == "Atrial fibrillation"
    assert Span(SpanKind.SEGMENT, 0, 1, "AFIB").title == "AFIB"
