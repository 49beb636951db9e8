import datetime
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

import hrvstudio
from hrvstudio.heartbeat.holter import Holter
from hrvstudio.model import Snapshot, Span, SpanKind
from tests.helpers import make_recording


def holter_of(intervals_s, **parts):
    return Holter(Snapshot.from_recording(make_recording(intervals_s, **parts)))


def slow_groups(times_s, labels, wanted, lost):
    groups = []
    for place, (time_s, label) in enumerate(zip(times_s, labels, strict=True)):
        if label in wanted and not lost(time_s, time_s):
            if place and groups and groups[-1][-1] == times_s[place - 1] and not lost(times_s[place - 1], time_s):
                groups[-1].append(time_s)
            else:
                groups.append([time_s])
    return groups


def assert_groups(ectopy, groups):
    runs = [group for group in groups if len(group) > 2]
    assert len(ectopy.beats) == sum(map(len, groups))
    assert ectopy.singles.times_s.tolist() == [group[0] for group in groups if len(group) == 1]
    assert ectopy.couplets.times_s.tolist() == [group[0] for group in groups if len(group) == 2]
    assert ectopy.runs.values.tolist() == [len(run) for run in runs]
    assert ectopy.run_rates_bpm.values == pytest.approx([60 * (len(run) - 1) / (run[-1] - run[0]) for run in runs])


@given(
    st.lists(st.tuples(st.sampled_from([0.25, 0.5, 1.0, 2.0, 3.5]), st.sampled_from("NVVVAAF")), max_size=60),
    st.lists(
        st.tuples(st.sampled_from([SpanKind.GAP, SpanKind.EXCLUDED]), st.integers(0, 200), st.integers(1, 12)),
        max_size=3,
    ),
)
def test_counts_equal_a_slow_twin(beats, holes):
    spans = [Span(kind, start / 4, (start + length) / 4) for kind, start, length in holes]
    labels = ["V", *(label for _, label in beats)]
    holter = holter_of([each for each, _ in beats], labels=labels, spans=[*spans, Span(SpanKind.RHYTHM, 3, 9, "AFIB")])
    counts, times_s = holter.whole, holter.snapshot.beats.times_s.tolist()

    def lost(start_s, end_s):
        return any(span.start_s < end_s and span.end_s > start_s for span in spans)

    pairs = [pair for pair in pairwise(times_s) if not lost(*pair)]
    eights = [pair for pair in zip(times_s, times_s[8:], strict=False) if not lost(*pair)]
    assert counts.analysed_s == pytest.approx(sum(end - start for start, end in pairs))
    assert counts.af_s == pytest.approx(sum(max(min(end, 9) - max(start, 3), 0) for start, end in pairs))
    assert counts.pauses().times_s.tolist() == [start for start, end in pairs if end - start >= 2]
    assert counts.rates_bpm.times_s.tolist() == [start for start, _ in eights]
    assert counts.rates_bpm.values == pytest.approx([480 / (end - start) for start, end in eights])
    assert_groups(counts.ventricular, slow_groups(times_s, labels, "V", lost))
    assert_groups(counts.supraventricular, slow_groups(times_s, labels, "A", lost))


def test_hours_follow_the_clock_and_add_up():
    random = np.random.default_rng(1)
    labels = random.choice(list("NVA"), 9001)
    recording = make_recording(
        random.uniform(0.3, 2.1, 9000), labels=labels, spans=[Span(SpanKind.RHYTHM, 500, 5000, "AFIB")]
    )
    holter = Holter(Snapshot.from_recording(replace(recording, start_time=datetime.time(23, 50))))
    starts_s, hours = zip(*holter.hours(), strict=True)
    assert starts_s == (0, 600, 4200, 7800)
    assert [hour.af_s for hour in hours] == pytest.approx([100, 3600, 800, 0])
    for count in (
        lambda counts: len(counts.beats),
        lambda counts: counts.analysed_s,
        lambda counts: len(counts.pauses()),
        lambda counts: len(counts.ventricular.runs),
        lambda counts: len(counts.supraventricular.couplets),
    ):
        assert sum(map(count, hours)) == pytest.approx(count(holter.whole))


def test_a_recording_across_years_lists_only_hours_with_beats():
    assert [start_s for start_s, _ in holter_of([1, 3600e6, 1]).hours()] == [0, 3600e6]


@pytest.mark.parametrize("record", ["106", "200", "205", "208", "209", "223", "232", "233"])
def test_counts_equal_those_of_mitdb_annotations(data, record):
    marks = wfdb.rdann(str(data / "mitdb" / record), "atr")
    times_s, labels = zip(
        *((at / 360, s) for at, s in zip(marks.sample, marks.symbol, strict=True) if s in "NLRAaJSVFejEQ"), strict=True
    )
    snapshot = hrvstudio.open_recording(data / "mitdb" / record).snapshot
    counts = Holter(snapshot).whole

    def lost(start_s, end_s):
        return bool(snapshot.spans.unusable.overlapping(start_s, end_s))

    assert_groups(counts.ventricular, slow_groups(times_s, labels, "VE", lost))
    assert_groups(counts.supraventricular, slow_groups(times_s, labels, "AaJSej", lost))
    assert len(counts.pauses()) == sum(
        round(end - start, 9) >= 2 and not lost(start, end) for start, end in pairwise(times_s)
    )
    if record in ("106", "205", "223", "233"):  # here the annotators marked every run, and nothing else, as tachycardia
        assert len(counts.ventricular.runs) == sum(note.startswith("(VT") for note in marks.aux_note)
