def test_full_disclosure_draws_lines_that_have_no_normal_beat(user, ecg_file):
    user.open(ecg_file)
    user.press("D")
    normal = user.window.grab().toImage()
    user.press("Ctrl+A", "B", "V")
    assert set(user.review.beats.labels) == {"V"}
    assert user.window.grab().toImage() != normal
