import io
import re

import numpy as np
import pypdf
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest

from hrvstudio.gui import theme
from hrvstudio.gui.report.choices import Choices, paper_of
from hrvstudio.gui.report.pins import PinList
from hrvstudio.model import Notes
from hrvstudio.review import open_review
from hrvstudio.review.notes import read_notes
from tests.gui.user import RIGHT, ink


def words_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(pdf).pages).split())


def previewed(dialog):
    return words_of(io.BytesIO(dialog.preview.pages.pdf))


def pin_at(user, time_s, caption):
    user.click(user.page.tachogram, user.at(user.page.tachogram, time_s))
    user.press("F9", "Shift+F9")
    QTest.keyClicks(user.window.focusWidget(), caption)
    user.press("Return")


def test_pins_are_made_captioned_visited_and_removed(user, ecg_file):
    user.open(ecg_file)
    pins, overview = user.page.findChild(PinList), user.page.overview
    pin_at(user, 200, "Very <b>fast</b>")
    pin_at(user, 50, "Slow")
    user.press("F9")
    assert user.review.edit_count == 0, "the letters of a caption are no commands"
    first, second = read_notes(user.review).pins
    assert (first.caption, second.caption) == ("Slow", "Very <b>fast</b>")
    assert (first.time_s, second.time_s) == pytest.approx((50, 200), abs=2)
    flag = (round(overview.x_of(second.time_s)) + 1, round(overview.area.bottom()) - 10)
    assert overview.grab().toImage().pixelColor(*flag).name() == theme.current().accent

    user.click_row(pins.view, 1)
    assert np.mean(user.page.strip.range_s) == pytest.approx(second.time_s)
    user.click(pins.remove_button)
    assert read_notes(user.review).pins == (first,)
    assert overview.grab().toImage().pixelColor(*flag).name() != theme.current().accent
    user.click(user.window.banner.offer_button)
    assert read_notes(user.review).pins == (first, second)

    user.click(user.page.tachogram, user.at(user.page.tachogram, 120))
    user.click(user.page.strip, button=RIGHT)
    user.menu("Pin the strip")
    assert len(read_notes(open_review(ecg_file)).pins) == 3


def test_a_pinned_pause_has_both_of_its_beats_on_the_paper(user, ecg_file):
    user.open(ecg_file)
    user.select(100, 104)
    user.press("B", "Del", "Esc")
    times_s = user.review.beats.times_s
    last = int(np.diff(times_s).argmax())
    user.workspace.go_to_beat(times_s[last + 1])
    user.press("F9")
    assert read_notes(user.review).pins[0].time_s == pytest.approx(times_s[last : last + 2].mean(), abs=0.001)


def test_from_a_recording_to_a_signed_report(user, ecg_file, tmp_path):
    user.open(ecg_file)
    pin_at(user, 100, "At rest")
    dialog = user.compose_report()
    assert {outcome.plugin.name for outcome in user.page.results.outcomes} == {"hrv", "af"}
    form = dialog.form
    for field, words in ((form.patient, "Test patient 7"), (form.reviewer, "The reviewer"), (form.comments, "Sinus.")):
        user.fill(field, words)
    saved = read_notes(open_review(ecg_file))
    assert saved == Notes(saved.pins, "Sinus.", "Test patient 7", "The reviewer")
    user.wait_for_preview(dialog)
    assert ink(dialog.preview.pictures[0]) > 0.01
    shown = previewed(dialog)
    assert all(words in shown for words in ("At rest", "Test patient 7", "The reviewer", "Sinus."))
    user.save_report(dialog, tmp_path / "signed")
    written = words_of(tmp_path / "signed.pdf")
    assert re.sub(r"\d\d:\d\d", "", written) == re.sub(r"\d\d:\d\d", "", shown)


def test_the_preview_follows_an_edit_in_the_window(user, rr_file):
    user.open(rr_file)
    dialog = user.compose_report()
    before = previewed(dialog)
    user.activate()
    user.select(100, 700)
    user.press("X")
    assert not dialog.preview.is_current
    user.wait_for_preview(dialog)
    results = user.page.results
    assert previewed(dialog) != before and not any(map(results.is_stale, results.entries))


def test_cancelled_analyses_are_offered_and_not_started_again(user, rr_file):
    user.open(rr_file)
    user.page.results.started.connect(user.page.results.cancel, Qt.ConnectionType.SingleShotConnection)
    dialog = user.compose_report()
    assert dialog.banner.isVisible() and not user.page.results.outcomes
    user.click(dialog.banner.offer_button)
    user.wait_for_preview(dialog)
    assert not dialog.banner.isVisible() and len(user.page.results.outcomes) == 2


def test_choices_are_remembered_and_anonymity_reaches_every_file(user, rr_file, tmp_path):
    user.open(rr_file.rename(tmp_path / "surname.txt"))
    dialog = user.compose_report()
    form = dialog.form
    user.fill(form.patient, "Surname")
    for box in (form.anonymous, form.sections["methods"]):
        user.click(box, QPoint(8, box.height() // 2))
    user.choose(form.paper, "Letter")
    user.choose(form.kind, "HTML")
    user.wait_for_preview(dialog)
    assert dialog.preview.pages.aspect == pytest.approx(11 / 8.5)
    assert Choices.recall() == Choices("Letter", "HTML", ("methods",), True)
    out = tmp_path / "out"
    out.mkdir()
    user.save_report(dialog, out / "report")
    user.export("Ctrl+Shift+E", out / "features.csv")
    user.menu("File", "Export the analyses' tables")
    user.answer(out)
    user.wait_until(lambda: not user.busy)
    files = [path for path in out.rglob("*") if path.is_file()]
    assert out / "report.html" in files and any(path.parent != out for path in files)
    assert not any("surname" in f"{path.relative_to(out)} {path.read_text('utf-8')}".lower() for path in files)


@pytest.mark.parametrize(("locale", "paper"), [("en_US", "Letter"), ("fr_CA", "Letter"), ("en_GB", "A4"), ("C", "A4")])
def test_the_paper_follows_the_locale(locale, paper):
    assert paper_of(QLocale(locale)) == paper
