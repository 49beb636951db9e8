"""From a raw ECG to reviewed beats."""

import numpy as np
import pytest

from hrvstudio.cli.main import main
from hrvstudio.heartbeat.annotating import DETECTOR
from hrvstudio.model import BeatClass, SpanKind
from hrvstudio.review import edits, open_review


@pytest.fixture
def raw_file(ecg_file):
    """With its leads off from 100 to 130 s, and no annotations. Also gives the true beat times."""
    true_s = open_review(ecg_file).beats.times_s
    ecg_file.with_suffix(".atr").unlink()
    samples = np.fromfile(ecg_file.with_suffix(".dat"), "<i2")
    samples[2 * 250 * 100 : 2 * 250 * 130] = 0
    samples.tofile(ecg_file.with_suffix(".dat"))
    return ecg_file, true_s


def wait_for_work(user):
    user.wait_until(lambda: not user.page.work_bar.busy)


def wait_for_queue(user):
    user.wait_until(lambda: not user.page.queue.searching)


def test_a_raw_ecg_gets_its_beats_on_opening_and_the_command_agrees(user, raw_file, tmp_path):
    path, true_s = raw_file
    assert main(["beats", str(path), "-o", str(tmp_path / "beats.csv")]) == 0
    assert not open_review(path).history, "the command saves nothing"
    user.open(path)
    wait_for_work(user)
    found_s = user.review.beats.times_s
    for beat_s in true_s[(true_s < 98) | (true_s > 132)]:
        assert np.abs(found_s - beat_s).min() < 0.05
    assert not ((found_s > 101) & (found_s < 129)).any()
    assert "could not be read" in user.banner and user.review.history[0].author == DETECTOR
    assert np.loadtxt(tmp_path / "beats.csv", delimiter=",", skiprows=1, usecols=0) == pytest.approx(found_s)

    user.press("Ctrl+Z", "Ctrl+W")
    user.open(path)
    assert not user.page.work_bar.busy and not len(user.review.beats), "what was undone stays undone"


@pytest.mark.parametrize(("key", "labels"), [("A", ["lead off"]), ("R", [])])
def test_a_proposed_exclusion_is_confirmed_or_rejected(user, raw_file, key, labels):
    user.open(raw_file[0])
    wait_for_work(user)
    user.click(user.window.banner.offer_button)
    wait_for_queue(user)
    user.press("J")
    assert user.workspace.selection.range_s == pytest.approx((100, 130), abs=3)
    user.press(key)
    assert [span.label for span in user.review.spans.of_kind(SpanKind.EXCLUDED)] == labels


def test_detection_can_be_cancelled(user, raw_file):
    user.open(raw_file[0])
    wait_for_work(user)
    user.press("Ctrl+Z", "Ctrl+D")
    user.dialog().accept()
    user.click(user.page.work_bar.cancel_button)
    assert not user.page.work_bar.busy and not len(user.review.beats)


def test_a_selection_is_detected_again_on_a_chosen_lead(user, ecg_file):
    user.open(ecg_file)
    original = user.review.beats
    user.workspace.edit(lambda snapshot: edits.delete_beats(snapshot, original.times_s[original.between(60, 90)]))
    user.select(55, 95)
    user.press("Ctrl+D")
    user.dialog()
    user.press("Down")
    user.leave_dialog()
    wait_for_work(user)
    beats = user.review.beats
    assert "on II" in user.banner and beats.times_s == pytest.approx(original.times_s, abs=0.03)
    assert beats[beats.between(0, 54)] == original[original.between(0, 54)]


def test_labels_are_proposed_for_beats_that_have_none(user):
    user.open_demo()
    true = user.review.beats
    user.workspace.edit(lambda snapshot: edits.relabel_beats(snapshot, true.times_s, "N"))
    user.select(38_000, 38_600)
    user.press("Ctrl+L")
    wait_for_work(user)
    inside = true.between(*user.workspace.selection.range_s)
    ventricular = true.classes[inside] == BeatClass.VENTRICULAR
    assert ventricular.sum() > 10 and (user.review.beats.labels[inside][ventricular] == "V").mean() > 0.9
    assert (user.review.beats.labels[: inside.start] == "N").all()


def test_activations_on_an_electrogram_give_cycle_lengths(user, data):
    user.open(data / "iafdb" / "iaf1_afw.hea")
    wait_for_work(user)
    assert np.median(np.diff(user.review.beats.times_s)) > 0.5
    user.press("Ctrl+D")
    user.dialog().setTextValue("Activations, on CS90")
    user.leave_dialog()
    wait_for_work(user)
    assert "activations on CS90" in user.banner and 0.1 < np.median(np.diff(user.review.beats.times_s)) < 0.3


def test_the_queue_puts_the_most_suspicious_first_and_keeps_its_progress(user, ecg_file):
    user.open(ecg_file)
    queue, times_s = user.page.queue, user.review.beats.times_s
    user.workspace.edit(lambda snapshot: edits.relabel_beats(snapshot, times_s[[40, 120, 200]], "V"))
    user.press("J")
    user.wait_until(lambda: queue.current)
    scores = [finding.score for finding in queue.findings]
    assert scores == sorted(scores, reverse=True)
    assert {finding.time_s for finding in queue.findings if finding.reason == "Looks normal"} == set(
        times_s[[40, 120, 200]]
    )
    first, second, third = (finding.time_s for finding in queue.findings[:3])
    assert user.workspace.selection.beat_s == first

    user.press("A")
    assert user.workspace.selection.beat_s == second and user.review.edit_count == 1
    user.press("K", "J", "Q")
    assert user.workspace.selection.beat_s == third and "Q" in user.review.beats.labels

    user.press("Ctrl+W")
    user.open(ecg_file)
    user.press("J")
    user.wait_until(lambda: user.page.queue.current)
    assert {finding.time_s for finding in user.page.queue.decided} == {first, second}
    assert user.workspace.selection.beat_s not in (first, second)
    user.menu("Review", "Start this queue again")
    wait_for_queue(user)
    assert not user.page.queue.decided
