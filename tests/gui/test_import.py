"""The import dialog, and choosing the ECG leads."""

import numpy as np
import pytest

from hrvstudio.heartbeat.annotating import ecg_leads
from hrvstudio.review import open_review


@pytest.fixture
def two_columns(tmp_path):
    path = tmp_path / "two.csv"
    path.write_text("rr,ibi\n" + "800,900\n810,910\n790,890\n" * 20)
    return path


def answer(user, dialog, **answers):
    for name, value in answers.items():
        user.fill(dialog.fields[name].lineEdit(), value)
    user.wait_until(lambda: not dialog.busy)


def finish(user, dialog):
    before = user.page
    user.click(dialog.open_button)
    assert user.wait_for_page(before)


def test_an_ambiguous_file_is_asked_about_once_with_a_live_preview(user, two_columns):
    user.window.open_path(two_columns)
    dialog = user.dialog()
    answer(user, dialog)
    column = dialog.fields["column"]
    assert (
        not dialog.open_button.isEnabled() and "column" in dialog.message.text() and "--" not in dialog.message.text()
    )
    assert {"rr", "ibi"} <= {column.itemText(row) for row in range(column.count())}
    for name, first_ms in (("rr", 800), ("ibi", 900)):
        answer(user, dialog, column=name)
        assert dialog.preview.figure.layers[0].y[0] == pytest.approx(first_ms)
    finish(user, dialog)
    user.press("Ctrl+W")
    assert user.open(two_columns) and user.review.beats.times_s[1] == 0.9
    assert open_review(two_columns).beats.times_s[1] == 0.9, "the command line reads it the same way"


def test_a_wrong_answer_can_be_changed(user, two_columns):
    for name in ("ibi", "rr"):
        user.window.import_path(two_columns)
        dialog = user.dialog()
        answer(user, dialog, column=name)
        finish(user, dialog)
    assert open_review(two_columns).beats.times_s[1] == 0.8


def test_sample_numbers_need_a_rate(user, tmp_path):
    np.savetxt(tmp_path / "peaks.tsv", 19 + 200 * np.arange(100) + np.arange(100) % 7, "%d")
    user.window.open_path(tmp_path / "peaks.tsv")
    dialog = user.dialog()
    answer(user, dialog, rate_hz="fast")
    assert "number of hertz" in dialog.message.text() and not dialog.open_button.isEnabled()
    answer(user, dialog, rate_hz="250")
    finish(user, dialog)
    assert np.median(np.diff(user.review.beats.times_s)) == pytest.approx(0.804)


def test_cancelling_the_import_leaves_nothing_behind(user, two_columns):
    user.window.open_path(two_columns)
    user.dialog()
    user.leave_dialog("Esc")
    assert user.page is None and [path.name for path in two_columns.parent.iterdir()] == ["two.csv"]


def test_the_choice_of_ecg_leads_is_remembered(user, ecg_file):
    user.open(ecg_file)
    before = user.page
    user.menu("Beats", "Choose the ECG leads")
    user.tick_row(user.dialog().list, 0)
    user.leave_dialog()
    user.wait_for_page(before)
    assert [channel.name for channel in user.page.strip.channels] == ["V1"]
    assert [lead.name for lead in ecg_leads(open_review(ecg_file).recording)] == ["V1"]
