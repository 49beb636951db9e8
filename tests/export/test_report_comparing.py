import pytest
from pypdf import PdfReader

from hrvstudio.analysis.figures import Axis, Figure, Line
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.report import write_report
from hrvstudio.model import Segment, Span, SpanKind
from hrvstudio.plugin import Feature, Number, Plugin, Result
from tests.helpers import make_segment

PLUGIN = Plugin(name="made", title="Made up", run=None, parameters=[Number("gain", 30, label="Gain")])
WHOLE = make_segment([1.0] * 105, spans=[Span(SpanKind.RHYTHM, 0, 55, "N"), Span(SpanKind.RHYTHM, 55, 105, "AFIB")])


def outcome(segment, error="", gain=30):
    figure = Figure("Curve", Axis("x"), Axis("y"), [Line([0, 1], [0, segment.start_s])])
    features = [Feature("start_s", segment.start_s, "s", "Onset")]
    result = Result(features, figures=[figure], warnings=[f"it starts at {segment.start_s:g} s"])
    return Outcome(PLUGIN, segment, {"gain": gain}, Result() if error else result, error)


@pytest.fixture
def report(tmp_path):
    def write(outcomes):
        write_report(tmp_path / "report.pdf", WHOLE.snapshot, outcomes)
        return " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages).split())

    return write


def test_windows_share_one_chapter_with_trends_medians_mean_curves_and_counted_warnings(report):
    text = report([outcome(window) for window in WHOLE.windows(10)])
    assert text.count("10 windows of 10 s, end to end. The 5 s after the last whole window were not analysed.") == 1
    for expected in (
        "Onset by window",
        "Median Sinus rhythm Atrial fibrillation Mixed rhythms Windows 5 4 1 Onset (s) 20 75 50",
        "Atrial fibrillation (4)",
        "In 10 of 10 windows, for example: it starts at 0 s.",
        "Gain 30",
    ):
        assert expected in text
    assert "Segments compared" not in text


def test_windows_that_all_failed_give_the_reason(report):
    text = report([outcome(window, "too short") for window in WHOLE.windows(50)])
    assert "In 2 of 2 windows: not analysed: too short." in text


def test_several_segments_are_compared_with_a_word_on_what_differs(report):
    rest, stress = Segment("rest", 5, 25, WHOLE.snapshot), Segment("stress", 40, 100, WHOLE.snapshot)
    text = report([outcome(rest), outcome(stress, gain=2)])
    for expected in ("Segments compared", "rest stress Onset (s) 5 40", "from 20 s to 1 min", "same parameters"):
        assert expected in text
    assert "Segments compared" not in report([outcome(rest), outcome(rest, gain=2)])


def test_long_names_still_fit_side_by_side(report):
    segments = [Segment(letter * 3000, 0, 9, WHOLE.snapshot) for letter in "WM"]
    assert "W…" in report([outcome(each) for each in segments])


def test_segments_of_one_name_are_told_apart_by_time_or_if_many_pooled(report):
    segments = [Segment("AF" if k % 2 else "N", k, k + 1, WHOLE.snapshot) for k in range(8)]
    assert "N, 0:00:00 AF, 0:00:01 N, 0:00:02 Onset (s) 0 1 2" in report([outcome(each) for each in segments[:3]])
    assert "Median N AF Segments 4 4 Onset (s) 3 4" in report([outcome(each) for each in segments])
