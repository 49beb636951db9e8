import shutil

from hrvstudio.gui import settings
from tests.gui.census import census, visit


def test_fifty_openings_and_closings_leave_nothing_behind(user, ecg_file, rr_file):
    def census_after(visits):
        """The last recording is a new one, so that each count is taken with as long a history."""
        for number in range(visits - 1):
            visit(user, rr_file if number % 5 else ecg_file)
        settings.put("recent_files", [])
        visit(user, shutil.copy(rr_file, rr_file.with_stem(f"last of {visits}")))
        return census(user.window)

    before, warm, after = census(user.window), census_after(4), census_after(46)
    # What is made once, on first use, is no leak. One at each opening of the ECG would count nine.
    assert {kind: more for kind, more in (after - warm).items() if more > 2} == {}
    assert (after - before)["ReviewPage"] == 0 and (after - before)["Review"] == 0
