"""Shapes, templates and labels, on beats drawn from closed forms and on recordings."""

import numpy as np
import pytest

from hrvstudio.formats.demo.holter import simulate_holter
from hrvstudio.formats.registry import read_recording
from hrvstudio.heartbeat import annotating
from hrvstudio.heartbeat.classes import propose_labels
from hrvstudio.heartbeat.likeness import SHIFTS, Models
from hrvstudio.heartbeat.shape_kernels import WINDOW_S
from hrvstudio.heartbeat.shapes import QRS, beat_shapes
from hrvstudio.heartbeat.templates import find_templates, split_template
from hrvstudio.model.recording import Channel, ChannelKind


def ignore(_):
    pass


def bump(t, at, width):
    return np.exp(-0.5 * ((t - at) / width) ** 2)


WAVES = {
    "N": lambda t: 0.12 * bump(t, -0.16, 0.02) + bump(t, 0, 0.01) - 0.3 * bump(t, 0.03, 0.01) + bump(t, 0.25, 0.04) / 4,
    "V": lambda t: -1.4 * bump(t, 0, 0.03) + 0.5 * bump(t, 0.22, 0.06),
    "L": lambda t: 0.12 * bump(t, -0.19, 0.02) + bump(t, -0.02, 0.02) + bump(t, 0.03, 0.02) - bump(t, 0.26, 0.05) / 3,
    "/": lambda t: bump(t, -0.06, 0.002) - 1.2 * bump(t, 0, 0.035) + 0.5 * bump(t, 0.26, 0.06),
    "f": lambda t: bump(t, 0, 0.01) - 0.3 * bump(t, 0.03, 0.01) + bump(t, 0.25, 0.04) / 4,
}
WAVES["S"] = lambda t: WAVES["f"](t) - 0.08 * bump(t, -0.13, 0.02)


def channel(samples, rate_hz=250):
    return Channel("ECG", rate_hz, "mV", ChannelKind.ECG, len(samples), lambda first, stop: samples[first:stop])


def rhythm(kinds):
    early = np.isin(list(kinds), ["V", "S"])
    return 1 + 0.8 * np.arange(len(kinds)) - 0.28 * early + np.random.default_rng(0).normal(0, 0.005, len(kinds))


def draw(kinds, times_s, rate_hz=250):
    t = np.arange(int((times_s[-1] + 1) * rate_hz)) / rate_hz
    samples = np.random.default_rng(1).normal(0, 0.01, len(t)) + 0.3 * np.sin(t)
    for kind, time_s in zip(kinds, times_s, strict=True):
        near = slice(*np.searchsorted(t, [time_s - 0.5, time_s + 0.5]))
        samples[near] += WAVES[kind](t[near] - time_s)
    return samples


def classify(channels, times_s):
    shapes = beat_shapes(channels, times_s, ignore)
    templates = find_templates(shapes, ignore)
    return templates, propose_labels(shapes, times_s, templates)


MIXED = "NNNNNNVNNNNNNNSNNNNN" * 8


@pytest.mark.parametrize("rate_hz", [125, 360, 2000])
def test_a_shape_is_the_smoothed_beat_centred_and_without_its_baseline(rate_hz):
    t = np.arange(10 * rate_hz) / rate_hz
    samples = 5 + 0.2 * t + bump(t, 5.003, 0.012)
    wave = beat_shapes([channel(samples, rate_hz)], np.array([5.03]), ignore).waves(slice(None))[0, 0]
    assert wave / wave.max() == pytest.approx(bump(WINDOW_S, 0, np.hypot(0.012, 0.006)), abs=0.03)


def test_distances_agree_with_a_plain_loop():
    from scipy.signal import detrend

    generator = np.random.default_rng(0)
    waves, models = generator.normal(size=(2, 3, 2, 64)).astype(np.float32)
    trust = generator.uniform(size=(3, 2)).astype(np.float32)
    distances = Models(models).distances(waves, trust)[:, list(SHIFTS).index(3)]
    for beat, model in np.ndindex(3, 3):
        x, m = detrend(waves[beat][:, QRS]), detrend(np.roll(models[model], 3, axis=1)[:, QRS])
        expected = trust[beat] @ ((x - m) ** 2).sum(axis=1) / (trust[beat] @ (x**2 + m**2).sum(axis=1))
        assert distances[beat, model] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("rate_hz", "gain", "leads"), [(125, 1, 1), (128, -1000, 2), (500, 1e-6, 12), (2000, -1, 1)])
def test_labels_and_templates_depend_on_neither_rate_nor_gain_nor_the_place_of_the_mark(rate_hz, gain, leads):
    times_s = rhythm(MIXED)
    samples = gain * draw(MIXED, times_s, rate_hz)
    marks_s = times_s + np.where(np.array(list(MIXED)) == "V", 0.05, -0.03)
    templates, proposal = classify([channel(samples * (-1) ** lead, rate_hz) for lead in range(leads)], marks_s)
    assert "".join(proposal.labels) == MIXED
    assert templates.tolist() == [int(kind == "V") for kind in MIXED]
    assert ((proposal.confidence > 1 / 3) & (proposal.confidence <= 1)).all()


@pytest.mark.parametrize(
    "kinds",
    ["LLLLLLLLVL" * 12, "NV" * 60, "NVVNV" * 25, "/" * 100, "/" * 80 + "N" * 30, "N" * 80 + "/" * 50],
    ids=["bundle branch block", "bigeminy", "mostly ventricular", "paced", "mostly paced", "partly paced"],
)
def test_only_ventricular_beats_are_v_whatever_dominates(kinds):
    times_s = rhythm(kinds)
    labels = classify([channel(draw(kinds, times_s))], times_s)[1].labels
    assert np.mean((labels == "V") == (np.array(list(kinds)) == "V")) > 0.97


def test_irregularity_in_atrial_fibrillation_is_not_s():
    times_s = 1 + np.cumsum(0.7 * np.random.default_rng(0).lognormal(0, 0.22, 500))
    assert np.mean(classify([channel(draw("f" * 500, times_s))], times_s)[1].labels == "N") > 0.98


def test_dead_and_noisy_leads_do_not_spoil_a_good_one():
    times_s = rhythm(MIXED)
    good = draw(MIXED, times_s)
    noise = np.random.default_rng(2).normal(size=len(good))
    leads = [channel(samples) for samples in (good * np.nan, good * 0 + 3, noise, good)]
    assert ((classify(leads, times_s)[1].labels == "V") == [kind == "V" for kind in MIXED]).all()


def test_beats_without_signal_stay_normal_with_no_confidence():
    times_s = rhythm(MIXED)
    samples = draw(MIXED, times_s)
    samples[int(250 * (times_s[20] - 0.4)) : int(250 * (times_s[30] - 0.4))] = np.nan
    proposal = classify([channel(samples)], times_s)[1]
    assert np.flatnonzero(proposal.confidence == 0).tolist() == list(range(20, 30))
    assert "".join(proposal.labels) == MIXED[:20] + "N" * 10 + MIXED[30:]


@pytest.mark.parametrize("times_s", [[], [0.0], [0.0, 3.999], [0.0, 1.0, 3.999], [-5.0, 0.0, 1.0, 4.0, 900.0]])
@pytest.mark.parametrize("samples", [np.sin(np.arange(1000.0) / 5), np.zeros(1000), np.full(1000, np.nan), np.empty(0)])
def test_few_beats_and_beats_at_the_edges_get_a_row_each(times_s, samples):
    templates, proposal = classify([channel(samples)], np.array(times_s))
    assert len(templates) == len(proposal.labels) == np.isfinite(proposal.confidence).sum() == len(times_s)


def test_noise_is_gathered_in_a_few_templates():
    shapes = beat_shapes([channel(np.random.default_rng(0).normal(size=200_000))], np.arange(1, 790, 0.8), ignore)
    counts = np.bincount(find_templates(shapes, ignore))
    assert len(counts) <= 40
    assert (np.diff(counts) <= 0).all()


def test_a_split_moves_the_rarer_shape_and_leaves_identical_beats_together():
    times_s = rhythm(MIXED)
    shapes = beat_shapes([channel(draw(MIXED, times_s))], times_s, ignore)
    assert split_template(shapes, np.arange(5, 100)).tolist() == [kind == "V" for kind in MIXED[5:100]]
    for members in ([], [3], [3, 3, 3]):
        assert split_template(shapes, np.array(members, dtype=np.int64)).tolist() == [False] * len(members)


def test_templates_may_be_merged_or_numbered_with_gaps():
    times_s = rhythm(MIXED)
    shapes = beat_shapes([channel(draw(MIXED, times_s))], times_s, ignore)
    assert "".join(propose_labels(shapes, times_s, 7 + 3 * find_templates(shapes, ignore)).labels) == MIXED
    with pytest.raises(ValueError, match="as many times"):
        propose_labels(shapes, times_s[1:], np.zeros(len(shapes), np.int64))


def test_the_demo_is_labelled_as_it_was_simulated():
    demo = simulate_holter(duration_s=3600)  # four episodes of fibrillation, which hold some false S
    labels = classify(demo.channels, demo.beats.times_s)[1].labels
    for simulated, proposed, least in (("N", "N", 0.98), ("V", "V", 0.9), ("A", "S", 0.8)):
        assert np.mean(labels[demo.beats.labels == simulated] == proposed) > least


def test_a_real_record_with_bundle_branch_block_keeps_its_ventricular_beats_apart(data):
    recording = read_recording(data / "mitdb" / "109.hea")
    labels = classify(recording.channels, recording.beats.times_s)[1].labels
    assert np.mean(labels[recording.beats.labels == "L"] == "N") > 0.99
    assert np.mean(labels[recording.beats.labels == "V"] == "V") > 0.85


def test_beats_labelled_in_parts_get_the_labels_of_the_whole(monkeypatch):
    holter, fractions = simulate_holter(duration_s=1800), []
    whole = annotating.classify(holter.channels, holter.beats.times_s, ignore)
    monkeypatch.setattr(annotating, "_MOST_LABELLED_AT_ONCE", 800)
    parts = annotating.classify(holter.channels, holter.beats.times_s, fractions.append)
    assert (whole.labels == "V").sum() > 5
    assert (parts.labels == "V").tolist() == (whole.labels == "V").tolist()
    assert (parts.labels == whole.labels).mean() > 0.998
    assert parts.confidence.min() > 0
    assert np.diff(fractions).min() > -1e-9
    assert fractions[-1] == pytest.approx(1)
