import numpy as np
import pytest
from PySide6.QtGui import QColor

from hrvstudio.gui import theme
from hrvstudio.review import open_review
from tests.heartbeat.test_artefacts import sinus


@pytest.fixture
def spoilt_file(tmp_path):
    path = tmp_path / "strap.txt"
    np.savetxt(path, 1000 * np.insert(sinus(), [50, 100, 100, 200, 200, 250], [1.6, 0.3, 0.5, 0.55, 1.05, 60]), "%.0f")
    return path


def propose(user, count=4):
    user.press("C")
    user.wait_until(lambda: not user.page.queue.searching and len(user.page.queue.findings) == count, 10)
    return user.page.queue


def preview_pixels(lane, time_s):
    image, wanted = lane.grab().toImage(), QColor(theme.current().danger).getRgb()[:3]
    left = round(float(lane.x_of(time_s))) - 6
    colors = [image.pixelColor(x, y).getRgb()[:3] for x in range(left, left + 13) for y in range(image.height())]
    return int(np.sum(np.abs(np.array(colors) - wanted).max(axis=1) < 50))


def test_c_lists_the_proposals_most_suspicious_first_and_changes_nothing(user, spoilt_file):
    user.open(spoilt_file)
    reasons = [finding.reason for finding in propose(user).findings]
    assert reasons == ["No beats for 1 min", "Extra beat", "Missed beat", "Ectopic beat"]
    assert user.page.queue_panel.source_box.currentText() == "Interval corrections"
    assert user.page.queue_panel.isVisible() and not user.review.history


def test_a_proposal_is_previewed_until_it_is_decided(user, ecg_file):
    review = open_review(ecg_file)
    missed_s = review.beats.times_s[20]
    user.open(ecg_file)
    user.press(*["Right"] * 21, "Del")
    assert missed_s not in user.review.beats.times_s
    lanes = (user.page.tachogram, user.page.strip)
    assert not any(preview_pixels(lane, missed_s) for lane in lanes)
    user.menu("Beats", "Propose interval corrections")
    queue = user.page.queue
    user.wait_until(lambda: queue.findings, 10)
    row = next(row for row, finding in enumerate(queue.findings) if abs(finding.time_s - missed_s) < 2)
    user.click_row(user.page.queue_panel.list, row)
    proposed_s = queue.current.accept.added_beats.times_s[0]
    assert all(preview_pixels(lane, proposed_s) > 5 for lane in lanes)
    user.press("R")
    user.click_row(user.page.queue_panel.list, row)
    assert not any(preview_pixels(lane, proposed_s) for lane in lanes)


def test_a_accepts_one_and_undo_brings_the_proposal_back(user, spoilt_file):
    user.open(spoilt_file)
    count, queue = len(user.review.beats), propose(user)
    user.press("J", "J", "A")
    assert len(open_review(spoilt_file).beats) == count - 1 and queue.current.reason == "Missed beat"
    user.press("A")
    assert len(user.review.beats) == count
    user.wait_until(lambda: len(queue.findings) == 2, 10)
    user.press("Ctrl+Z", "Ctrl+Z")
    user.wait_until(lambda: len(queue.open_findings) == 4, 10)
    assert user.review.beats == user.review.recording.beats


def test_accept_all_is_one_step_and_ends_the_warning(user, spoilt_file):
    user.open(spoilt_file)
    assert any("4 suspect intervals" in warning for warning in user.run("hrv")["hrv"].warnings)
    propose(user)
    user.click(user.page.queue_panel.accept_all_button)
    assert len(user.review.history) == 1 and len(user.review.spans) == 1 and "Q" in user.review.beats.labels
    assert not any("suspect" in warning for warning in user.run("hrv")["hrv"].warnings)
    user.press("Ctrl+Z")
    assert user.review.beats == user.review.recording.beats and not len(user.review.spans)


def test_a_rejection_is_remembered_after_reopening_and_accept_all_respects_it(user, spoilt_file):
    user.open(spoilt_file)
    propose(user)
    user.press("J", "J", "R", "Ctrl+W")
    user.open(spoilt_file)
    queue = propose(user)
    assert [finding.reason for finding in queue.decided] == ["Extra beat"]
    user.click(user.page.queue_panel.accept_all_button)
    assert len(user.review.beats) == len(user.review.recording.beats) + 1
