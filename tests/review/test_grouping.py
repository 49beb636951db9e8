import sqlite3
from contextlib import closing

import numpy as np
import pytest

from hrvstudio.errors import ReviewError
from hrvstudio.model import Beats, Channel, ChannelKind, Edit, Recording, Regrouping
from hrvstudio.review import Review, edits, open_review
from hrvstudio.review.grouping import Grouping, merge, regroupings_in_force, split
from hrvstudio.review.store import UnusableReview

TIMES_S = 1.0 + np.arange(120)
KINDS = np.array([0, 0, 1, 0, 2, 1] * 20)


def quiet(fraction):
    pass


def review_of(present=slice(None)):
    """Narrow, wide inverted and biphasic complexes: 60, 40 and 20 of them."""
    lag_s = np.arange(-75, 75) / 250
    waves = [
        np.exp(-((lag_s / 0.015) ** 2)),
        -np.exp(-((lag_s / 0.05) ** 2)),
        80 * lag_s * np.exp(-((lag_s / 0.03) ** 2)),
    ]
    signal = np.random.default_rng(0).normal(0, 0.005, 122 * 250)
    for time_s, kind in zip(TIMES_S, KINDS, strict=True):
        signal[int(time_s * 250) - 75 :][:150] += waves[kind]
    channel = Channel("II", 250, "mV", ChannelKind.ECG, len(signal), lambda first, stop: signal[first:stop])
    return Review(Recording("three", "test", 122, Beats(TIMES_S[present]), channels=(channel,)))


def afresh(review):
    return Grouping.from_signal(review.recording.channels, review.beats.times_s, quiet)


def templates(review, grouping):
    grouping = grouping.including(review.beats.times_s, quiet)
    return grouping.templates(review.beats, regroupings_in_force(review.history), quiet)


def members(review, grouping):
    return [template.beats.times_s.tolist() for template in templates(review, grouping)]


def of_kind(*kinds):
    return TIMES_S[np.isin(KINDS, kinds)].tolist()


def test_a_split_by_shape_parts_what_a_merge_joined():
    review = review_of()
    grouping = afresh(review)
    assert members(review, grouping) == [of_kind(0), of_kind(1), of_kind(2)]
    review.apply(merge(templates(review, grouping)[::2]))
    assert members(review, grouping) == [of_kind(0, 2), of_kind(1)]
    review.apply(grouping.split_by_shape(templates(review, grouping)[0]))
    assert members(review, grouping) == [of_kind(0), of_kind(2), of_kind(1)]


def test_deleted_beats_leave_and_the_order_stays():
    review = review_of()
    grouping = afresh(review)
    review.apply(edits.delete_beats(review.snapshot, of_kind(0)[1:]))
    assert members(review, grouping) == [of_kind(0)[:1], of_kind(1), of_kind(2)]


@pytest.mark.parametrize("reopened", [False, True])
def test_added_and_moved_beats_join_their_like_even_after_a_merge(reopened):
    review = review_of(~np.isin(TIMES_S, [5, 6, 7]))
    grouping = afresh(review)
    review.apply(merge(templates(review, grouping)[1:]))
    for time_s in (5, 6, 7):
        review.apply(edits.add_beat(review.snapshot, time_s))
    review.apply(edits.move_beat(review.snapshot, 3, 3.02))
    found = members(review, afresh(review) if reopened else grouping)
    assert found == [of_kind(0), [3.02, *of_kind(1, 2)[1:]]]


def test_a_regrouping_holds_however_the_beats_are_clustered():
    review = review_of()
    grouping = afresh(review)
    review.apply(merge(templates(review, grouping)[1:]))
    other = Grouping(grouping.channels, grouping.shapes, 2 - grouping.found, grouping.times_s, grouping.rows)
    assert members(review, other) == [of_kind(1, 2), of_kind(0)]


@pytest.mark.parametrize("seed", range(5))
def test_any_regroupings_undo_and_redo_through_the_same_templates(seed):
    review, random = review_of(), np.random.default_rng(seed)
    grouping = afresh(review)
    states = [members(review, grouping)]
    for _ in range(8):
        listed = templates(review, grouping)
        largest = max(listed, key=lambda template: len(template.beats))
        if len(listed) > 1 and random.random() < 0.4:
            review.apply(merge([listed[n] for n in random.choice(len(listed), 2, replace=False)]))
        elif random.random() < 0.3:
            review.apply(edits.delete_beats(review.snapshot, random.choice(largest.beats.times_s, 1)))
        else:
            review.apply(split(largest, random.permutation(len(largest.beats)) < 3))
        states.append(members(review, grouping))
        assert sorted(np.concatenate(states[-1])) == list(review.beats.times_s) and states[-1] != states[-2]
    for step, expected in [(review.undo, each) for each in states[-2::-1]] + [
        (review.redo, each) for each in states[1:]
    ]:
        step()
        assert members(review, grouping) == expected


def test_a_template_of_one_shape_is_not_split():
    review = review_of(slice(1))
    grouping = afresh(review)
    with pytest.raises(ReviewError, match="have one shape"):
        grouping.split_by_shape(templates(review, grouping)[0])


def test_regroupings_and_their_undoing_are_read_back_and_damage_is_told(rr_file):
    review = open_review(rr_file)
    times_s = review.beats.times_s
    review.apply(Edit("split", regrouping=Regrouping((times_s[:3], times_s[3:5]))))
    review.apply(Edit("merge", regrouping=Regrouping((times_s[:5],))))
    review.undo()
    (kept,) = regroupings_in_force(open_review(rr_file).history)
    assert [list(group) for group in kept.groups_s] == [list(times_s[:3]), list(times_s[3:5])]
    with closing(sqlite3.connect(review.path)) as database, database:
        database.execute("UPDATE steps SET regrouped_times = X''")
    with pytest.raises(UnusableReview, match="damaged"):
        open_review(rr_file)
