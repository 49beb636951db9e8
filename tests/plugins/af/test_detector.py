from itertools import product

import numpy as np
import pytest

from hrvstudio_plugins.af.detector import af_decisions, af_probability, episodes, network


def probability_of(values_s):
    return af_probability(values_s, lambda fraction: None)


def detect(values_s):
    return af_decisions(values_s, probability_of(values_s))


def sinus(count, seed=0, depth=0.03):
    beats = np.arange(count)
    noise = np.random.default_rng(seed).normal(0, 0.008, count)
    return 0.85 * (1 + depth * np.sin(2 * np.pi * beats / 4.7) + 0.04 * np.sin(beats / 7) + noise)


def fibrillation(count, seed=0):
    """A refractory time and then a random wait."""
    return 0.36 + np.random.default_rng(seed).gamma(4, 0.075, count)


def with_premature_beats(places, pause):
    values_s = sinus(600)
    values_s[places] *= 0.62
    values_s[places + 1] *= pause
    return values_s


def with_detection_errors(values_s):
    rng = np.random.default_rng(1)
    beats_s = np.cumsum(values_s)
    false_s = rng.uniform(0, beats_s[-1], len(beats_s) // 25)
    return np.diff(np.sort(np.concatenate([beats_s[rng.random(len(beats_s)) > 0.04], false_s])))


SCATTERED = np.cumsum(np.random.default_rng(2).integers(2, 7, 130))
NOT_AF = {
    "sinus rhythm": sinus(600),
    "sinus arrhythmia": sinus(600, depth=0.15),
    "bigeminy": with_premature_beats(np.arange(0, 598, 2), 1.38),
    "trigeminy": with_premature_beats(np.arange(0, 598, 3), 1.38),
    "frequent ventricular beats": with_premature_beats(SCATTERED, 1.38),
    "frequent atrial beats": with_premature_beats(SCATTERED, 1.1),
    "missed and false beats": with_detection_errors(sinus(600)),
    "Wenckebach block": np.tile([0.92, 0.85, 1.43], 200),
    "pacing": np.full(600, 1.0),
    "flutter at 2:1": np.random.default_rng(3).normal(0.42, 0.004, 600),
}


@pytest.mark.parametrize("rhythm", NOT_AF)
def test_other_rhythms_are_not_af(rhythm):
    assert not detect(NOT_AF[rhythm]).any()


@pytest.mark.parametrize("rate_hz", [125, 200, 360, 1000])
def test_the_sampling_rate_does_not_decide(rate_hz):
    def sampled(values_s):
        return np.diff(np.round(np.cumsum(values_s) * rate_hz)) / rate_hz

    assert detect(sampled(fibrillation(200))).mean() > 0.97
    assert not detect(sampled(sinus(200))).any()


def test_af_is_found_through_missed_and_false_beats():
    assert detect(with_detection_errors(fibrillation(600))).mean() > 0.97


@pytest.mark.parametrize("seed", range(5))
def test_an_episode_of_half_a_minute_is_found_with_its_edges_within_a_few_beats(seed):
    episode_s = fibrillation(100, seed)
    episode_s = episode_s[: np.searchsorted(np.cumsum(episode_s), 30) + 1]
    found = np.flatnonzero(detect(np.concatenate([sinus(200 + seed), episode_s, sinus(200)]))) - 200 - seed
    assert abs(found[0]) <= 4
    assert abs(found[-1] + 1 - len(episode_s)) <= 4
    assert np.all(np.diff(found) == 1)


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 5, 9, 33, 2049])
def test_a_run_of_any_length_gets_a_probability_and_a_decision_for_each_interval(count):
    values_s = fibrillation(count)
    probability = probability_of(values_s)
    assert probability.shape == af_decisions(values_s, probability).shape == (count,)
    assert np.all((probability >= 0) & (probability <= 1))


def test_absurd_intervals_give_finite_probabilities():
    assert np.isfinite(probability_of(np.tile([0.0, 1e-9, 0.8, 1e6], 30))).all()


def test_chunks_leave_no_seam():
    values_s = np.random.default_rng(0).lognormal(-0.3, 0.04, 5001)
    inputs = network.network_inputs(values_s)
    whole = np.mean([network.log_odds(inputs, each) for each in network.read_weights(network.WEIGHTS_FILE)], axis=0)
    np.testing.assert_allclose(probability_of(values_s), 1 / (1 + np.exp(-whole[:5001])), atol=1e-5)


def test_progress_rises_to_one():
    fractions = []
    af_probability(sinus(10_000), fractions.append)
    assert len(fractions) > 2
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


@pytest.mark.parametrize("seed", range(20))
def test_the_path_is_the_best_of_all_paths(seed):
    evidence = np.random.default_rng(seed).normal(0, 2, 9)
    paths = np.array(list(product([False, True], repeat=9)))
    scores = paths @ evidence - 1.5 * np.diff(paths).sum(axis=1)
    np.testing.assert_array_equal(episodes._best_path(evidence, 1.5), paths[scores.argmax()])


def decide(*stretches, **options):
    """Decisions for (seconds, probability) stretches of one beat a second."""
    probability = np.concatenate([np.full(count, value) for count, value in stretches])
    return af_decisions(np.ones(len(probability)), probability, **options)


@pytest.mark.parametrize(
    ("duration_s", "probability", "kept"), [(30, 0.85, True), (27, 0.85, False), (27, 0.99, True), (20, 0.99, False)]
)
def test_an_episode_a_little_under_the_limit_stays_only_if_it_is_sure(duration_s, probability, kept):
    assert decide((50, 0.01), (duration_s, probability), (50, 0.01)).sum() == kept * duration_s


def test_the_shortest_episode_can_be_set():
    stretches = (50, 0.01), (20, 0.99), (50, 0.01)
    assert decide(*stretches, shortest_s=10).sum() == 20
    assert not decide(*stretches, shortest_s=60).any()


def test_a_brief_or_doubtful_break_is_bridged_and_a_clear_one_is_not():
    assert decide((60, 0.99), (3, 0.001), (60, 0.99)).all()
    assert decide((60, 0.99), (20, 0.35), (60, 0.99)).all()
    assert (~decide((60, 0.99), (15, 0.001), (60, 0.99))).sum() == 15


def test_unequal_lengths_are_refused():
    with pytest.raises(ValueError, match="got 2 for 3"):
        af_decisions(np.ones(3), np.ones(2))
