"""Judge each interval, join those in AF into episodes, and set them beside the AF that the review marks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hrvstudio.plugin import (
    CannotAnalyze,
    Feature,
    Intervals,
    Parameters,
    Progress,
    Result,
    Segment,
    Span,
    SpanKind,
    Table,
    Trace,
    format_duration,
    progress_part,
)
from hrvstudio_plugins.af.detector import af_decisions, af_probability
from hrvstudio_plugins.af.episodes import AF, Floats, Judged, Ranges, stretches
from hrvstudio_plugins.af.figures import draw

# Read on both sides, beyond the shortest episode, so that a window is judged as it is within the whole.
_CONTEXT_S = 300.0
_LONGEST_INTERVAL_S = 10.0
_LEAST_INTERVALS = 20
# The detector keeps a sure episode that is a little short. However long the limit, its edges are only this doubtful.
_EDGE_DOUBT_S = 6.0
_HUMAN_INTERVAL_S = (0.27, 2.0)


def analyze(segment: Segment, parameters: Parameters, progress: Progress) -> Result:
    progress(0.0)
    shortest_s, by_beat = parameters["shortest_s"], parameters["method"] == "beats"
    context_s = _CONTEXT_S + shortest_s
    end_s = min(segment.end_s + context_s, segment.snapshot.recording.duration_s)
    wide = replace(segment.with_lead_in(context_s), end_s=max(end_s, segment.end_s))
    intervals = _usable(wide)
    progress(0.0)
    own = _usable(segment)

    if by_beat:
        judged = _judge_beats(intervals, shortest_s, progress_part(progress, 0.0, 0.95))
        needs = f"{_LEAST_INTERVALS} intervals with no long break"
    else:
        from hrvstudio_plugins.af.windows import NEEDS, judge_windows

        judged = judge_windows(intervals, wide, shortest_s, progress_part(progress, 0.0, 0.95))
        needs = NEEDS
    progress(0.95)
    episodes = judged.episodes().clipped(segment.start_s, segment.end_s)
    time = judged.time.clipped(segment.start_s, segment.end_s)
    beats = judged.between(segment.start_s, segment.end_s)
    if not len(beats.times_s):
        raise CannotAnalyze(f"needs at least {needs}, and got no such stretch among {len(own):,} intervals")
    progress(0.95)

    marked = Ranges.from_spans(span for span in segment.rhythms if span.label == AF)
    recorded = Ranges.from_intervals(intervals.times_s, intervals.values_s).clipped(segment.start_s, segment.end_s)
    progress(0.96)
    unjudged = own.without(~np.isin(own.times_s, beats.times_s), f"not judged, which takes at least {needs}")
    progress(0.97)
    figures = draw(segment, beats, episodes, time, marked, recorded)
    progress(0.99)
    return Result(
        [
            *_proposed(beats, episodes, time),
            *_confirmed(segment, marked, recorded),
            Feature("judged_s", time.total_s, "s", "Time judged"),
        ],
        figures=figures,
        tables=[
            _episode_table(judged, episodes, marked),
            Table("beats", {"time_s": beats.times_s, "probability": beats.probability, "af": beats.af.astype(int)}),
        ],
        spans=[Span(SpanKind.RHYTHM, start_s, end_s, AF) for start_s, end_s in episodes.pairs()],
        trace=Trace("Probability of AF", *beats.broken_probability()),
        warnings=list(_warnings(segment, beats, time, by_beat)),
        exclusions=unjudged.exclusions,
        lead_in_s=segment.start_s - wide.start_s,
        lead_out_s=wide.end_s - segment.end_s,
    )


def _usable(segment: Segment) -> Intervals:
    intervals = segment.intervals(normal_only=False)
    return intervals.without(intervals.values_s > _LONGEST_INTERVAL_S, f"longer than {_LONGEST_INTERVAL_S:g} s")


def _judge_beats(intervals: Intervals, shortest_s: float, progress: Progress) -> Judged:
    count = len(intervals)
    probability, af = np.full(count, np.nan), np.zeros(count, dtype=bool)
    for stretch in stretches(intervals.times_s, intervals.values_s):
        values_s = intervals.values_s[stretch]
        if len(values_s) >= _LEAST_INTERVALS:
            part = progress_part(progress, stretch.start / count, stretch.stop / count)
            probability[stretch] = af_probability(values_s, part)
            af[stretch] = af_decisions(values_s, probability[stretch], shortest_s)
    progress(1.0)
    judged = Judged(intervals.times_s, intervals.values_s, probability, af)[np.isfinite(probability)]
    return judged.without_episodes_under(shortest_s - _EDGE_DOUBT_S)


def _proposed(beats: Judged, episodes: Ranges, time: Ranges) -> Iterator[Feature]:
    in_af_s = time.shared_s(episodes).sum()
    yield Feature("burden_pct", min(100 * in_af_s / time.total_s, 100), "%", "Proposed AF burden")
    yield Feature("episodes", len(episodes), label="Proposed episodes")
    yield Feature("longest_s", episodes.longest_s, "s", "Longest proposed episode")
    yield Feature("time_s", in_af_s, "s", "Time in proposed AF")
    for name, words, chosen, reason in (
        ("rate_in_bpm", "in", beats.af, "no AF is proposed"),
        ("rate_out_bpm", "out of", ~beats.af, "every judged beat is in proposed AF"),
    ):
        rate_bpm = 60 / beats.values_s[chosen].mean() if chosen.any() else None
        yield Feature(name, rate_bpm, "bpm", f"Mean rate {words} proposed AF", reason=reason)


def _confirmed(segment: Segment, marked: Ranges, recorded: Ranges) -> Iterator[Feature]:
    burden_pct = min(100 * recorded.shared_s(marked).sum() / recorded.total_s, 100)
    for name, value, unit, label in (
        ("confirmed_burden_pct", burden_pct, "%", "Confirmed AF burden"),
        ("confirmed_episodes", len(marked), "", "Confirmed episodes"),
        ("confirmed_longest_s", marked.longest_s, "s", "Longest confirmed episode"),
    ):
        reason = "no rhythm is marked here, by the reviewer or in the file"
        yield Feature(name, value if len(segment.rhythms) else None, unit, label, reason=reason)


def _episode_table(judged: Judged, episodes: Ranges, marked: Ranges) -> Table:
    # An episode that the segment's end cuts may hold only part of one interval.
    first = np.searchsorted(judged.times_s, episodes.starts_s, "right")
    stop = np.maximum(np.searchsorted(judged.times_s, episodes.ends_s, "right"), first + 1)

    def means(values: Floats) -> Floats:
        return np.array([values[start:end].mean() for start, end in zip(first, stop, strict=True)])

    return Table(
        "episodes",
        {
            "start_s": episodes.starts_s,
            "end_s": episodes.ends_s,
            "duration_s": episodes.durations_s,
            "mean_rate_bpm": 60 / means(judged.values_s),
            "mean_probability": means(judged.probability),
            "confirmed_pct": np.round(100 * marked.shared_s(episodes) / episodes.durations_s, 6),
        },
    )


def _warnings(segment: Segment, beats: Judged, time: Ranges, by_beat: bool) -> Iterator[str]:
    if time.total_s < 0.9 * segment.duration_s:
        yield (
            f"the proposed burden is a share of the {format_duration(time.total_s)} that could be judged, "
            f"out of {format_duration(segment.duration_s)}"
        )
    median_s = float(np.median(beats.values_s))
    if not _HUMAN_INTERVAL_S[0] <= median_s <= _HUMAN_INTERVAL_S[1]:
        yield f"the median rate is {60 / median_s:.0f} bpm, outside the adult human rates that the model learned from"
    if not by_beat:
        yield "the multifractal method judges whole 5-minute windows: it misses short episodes, and ectopy can fool it"
