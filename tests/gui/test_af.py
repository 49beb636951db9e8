"""Finding AF, and deciding its episodes."""

import numpy as np
import pytest
from pypdf import PdfReader

from hrvstudio.model import SpanKind


@pytest.fixture
def paroxysmal(user, tmp_path):
    """Sinus rhythm with three episodes of AF, opened and searched. Gives the episodes' true bounds."""
    random = np.random.default_rng(3)
    parts = []
    for _ in range(3):
        parts.append(850 + 30 * np.sin(np.arange(350) * 1.4) + random.normal(0, 10, 350))
        parts.append(330 + random.gamma(4, 70, 300))
    parts.append(parts[0])
    np.savetxt(tmp_path / "night.txt", np.concatenate(parts), "%.0f")
    user.open(tmp_path / "night.txt")
    user.press("Ctrl+F")
    user.wait_until(lambda: not user.page.results.busy and user.page.queue.findings)
    return np.cumsum([part.round().sum() / 1000 for part in parts])[:6].reshape(3, 2)


def marked(user):
    rhythms = user.review.spans.of_kind(SpanKind.RHYTHM)
    return np.array([(span.start_s, span.end_s) for span in rhythms if span.label == "AFIB"])


def test_finding_the_same_episodes_again_returns_to_their_queue(user, paroxysmal):
    user.choose(user.page.queue_panel.source_box, "Suspicious")
    user.press("Ctrl+F")
    user.wait_until(lambda: not user.busy)
    assert user.page.queue.source.name == "proposed/af" and len(user.page.queue.findings) == 3


def test_episodes_are_accepted_adjusted_and_rejected(user, paroxysmal, tmp_path):
    assert user.page.trace_lane.isVisible() and not len(user.review.spans), "nothing is marked until it is accepted"
    user.press("J", "End")
    assert user.workspace.cursor_s == pytest.approx(paroxysmal[0, 1], abs=5)
    user.press("Home")
    assert user.workspace.cursor_s == pytest.approx(paroxysmal[0, 0], abs=5)
    user.press("A")
    start_s, end_s = user.workspace.selection.range_s
    user.select(end_s, end_s - 40)
    user.press("A", "R")
    assert marked(user) == pytest.approx(np.array([paroxysmal[0], (start_s, end_s - 40)]), abs=5)
    assert not user.page.queue.open_findings

    user.export("Ctrl+E", tmp_path / "report.pdf")
    (outcome,) = user.page.results.outcomes
    assert len(outcome.result.spans) == 3
    printed = " ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages).lower()
    assert "proposed" in printed and ("confirmed" in printed or "marked" in printed)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert not len(user.review.spans)


def test_accepting_all_is_one_step_that_splits_the_rhythm_under_them(user, paroxysmal):
    user.press("Ctrl+A", "Shift+N", "Esc")
    user.click(user.page.queue_panel.accept_all_button)
    assert marked(user) == pytest.approx(paroxysmal, abs=5)
    assert [span.label for span in user.review.spans] == ["N", "AFIB"] * 3 + ["N"]
    user.press("Ctrl+Z")
    assert [span.label for span in user.review.spans] == ["N"]
    user.wait_until(lambda: len(user.page.queue.open_findings) == 3)


def test_the_probability_is_drawn_high_in_af_and_low_outside(user, paroxysmal):
    lane = user.page.trace_lane
    image, area = lane.grab().toImage(), lane.area

    def line_at(time_s, y):
        colours = (image.pixelColor(int(lane.x_of(time_s)), int(y) + step) for step in range(-3, 4))
        return any(colour.blue() > colour.red() + 40 for colour in colours)

    in_af_s, outside_s = paroxysmal[1].mean(), paroxysmal[0, 0] / 2
    assert line_at(in_af_s, area.top()) and not line_at(in_af_s, area.bottom())
    assert line_at(outside_s, area.bottom()) and not line_at(outside_s, area.top())
