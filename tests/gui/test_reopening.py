import threading

from hrvstudio.gui import opening


def test_an_edit_made_while_the_recording_is_read_again_is_shown(user, rr_file, monkeypatch):
    user.open(rr_file)
    page, count = user.page, len(user.review.beats)
    read, has_read, may_go_on = opening.open_review, threading.Event(), threading.Event()

    def read_slowly(*arguments):
        review = read(*arguments)
        has_read.set()
        may_go_on.wait(60)
        return review

    monkeypatch.setattr(opening, "open_review", read_slowly)
    user.window.open_path(rr_file)
    user.wait_until(has_read.is_set)
    user.workspace.go_to_beat(user.review.beats.times_s[10])
    user.press("Del")
    may_go_on.set()
    user.wait_until(lambda: user.page is not page)
    assert len(user.review.beats) == count - 1
