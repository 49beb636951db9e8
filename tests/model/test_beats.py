import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.model import BEAT_NAMES, BeatClass, Beats, Edit

labelled = st.dictionaries(st.integers(0, 40), st.sampled_from(sorted(BEAT_NAMES)))


def beats_of(labels):
    return Beats(sorted(labels), [labels[time] for time in sorted(labels)])


def test_n_intervals_are_n_plus_one_normal_beats_from_zero():
    assert Beats.from_intervals([0.5, 0.75]) == Beats([0, 0.5, 1.25], ["N", "N", "N"])


@pytest.mark.parametrize("times", [[1, 1], [2, 1], [0, np.nan], [0, np.inf]])
def test_times_must_be_finite_and_increase(times):
    with pytest.raises(ValueError, match="increasing"):
        Beats(times)


@pytest.mark.parametrize("label", ["+", "", "é", "心"])
def test_a_label_that_is_no_beat_is_refused(label):
    with pytest.raises(ValueError, match="not a beat label"):
        Beats([1], label)


def test_bundle_branch_beats_are_normal_and_escape_beats_are_not():
    counts = Beats(range(6), list("NLRjE/")).class_counts
    assert [counts[kind] for kind in BeatClass] == [3, 1, 1, 0, 1, 0]


@pytest.mark.parametrize("name", ["times_s", "labels", "classes"])
def test_beats_cannot_be_changed_in_place(name):
    array = getattr(Beats([1, 2]), name)
    with pytest.raises(ValueError, match="read-only"):
        array[0] = array[1]


def test_between_includes_both_ends():
    assert Beats([1, 2, 3, 4]).between(2, 3) == slice(1, 3)


@given(labelled.filter(len), st.floats(-5, 45))
def test_nearest_agrees_with_a_search(labels, time_s):
    beats = beats_of(labels)
    assert abs(beats.times_s[beats.nearest(time_s)] - time_s) == min(abs(time - time_s) for time in labels)


@given(labelled, labelled)
def test_an_edit_and_its_inverse_lead_there_and_back(before, after):
    removed, added = dict(before.items() - after.items()), dict(after.items() - before.items())
    edit = Edit("change", beats_of(removed), beats_of(added))
    assert edit.is_empty == (before == after)
    assert beats_of(before).replace(edit.removed_beats, edit.added_beats) == beats_of(after)
    assert beats_of(after).replace(edit.inverse().removed_beats, edit.inverse().added_beats) == beats_of(before)


@pytest.mark.parametrize("removed", [Beats([1.5]), Beats([9]), Beats([1], "V"), Beats([1.2, 1.4])])
def test_only_a_beat_that_is_there_can_be_removed(removed):
    with pytest.raises(ValueError):
        Beats([1, 2]).replace(removed, Beats())
