import datetime
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from hrvstudio.analysis.figures import Axis, Band, Bars, Figure, HeatMap, Line, Points
from hrvstudio.analysis.outcome import Cancelled, Outcome
from hrvstudio.export.report import write_report
from hrvstudio.model import Segment, Snapshot, Span, SpanKind
from hrvstudio.plugin import Feature, Number, Plugin, Result
from hrvstudio.version import DISCLAIMER
from tests.helpers import make_channel, make_recording

PLUGIN = Plugin(
    name="made",
    title="Made up",
    run=None,
    summary="It measures spread.",
    citation="Journal of Tests 1, 2",
    parameters=[Number("window_s", 30, label="Window", unit="s")],
)


def snapshot_of(recording=None, **changes):
    return Snapshot.from_recording(replace(recording or make_recording([0.8] * 100), **changes))


def outcome(segment, error="", features=(), **parts):
    return Outcome(PLUGIN, segment, PLUGIN.resolve({}), Result(features, **parts), error)


@pytest.fixture
def report(tmp_path):
    """Writes a report and returns the text of each page."""

    def write(snapshot, outcomes=(), name="report.pdf", **options):
        write_report(tmp_path / name, snapshot, outcomes, **options)
        return [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / name).pages]

    return write


def test_the_report_describes_the_recording(report):
    spans = [Span(SpanKind.RHYTHM, 0, 25, "AFIB"), Span(SpanKind.EXCLUDED, 49.9, 59.9, "lead off")]
    recording = make_recording([0.8] * 125, labels=["V"] * 6 + ["N"] * 120, spans=spans)
    start = {"start_time": datetime.time(23, 59), "start_date": datetime.date(2020, 2, 3)}
    snapshot = snapshot_of(recording, labelled=True, notes=("read as ms",), warnings=("cut short",), **start)
    page = " ".join(report(snapshot, [outcome(Segment("rest", 10, 70, snapshot))], edit_count=3))
    for expected in (
        "2020-02-03, 23:59:00",
        "Mean rate 75 bpm",
        "126; 114 not excluded",
        "Ventricular 6 5.3%",
        "In excluded time 12",
        "Atrial fibrillation 1 25 s 25.0%",
        "lead off 1 10 s 10.0%",
        "3 made in review",
        "rest 23:59:10 00:00:10 (day 2) 1 min 75",
        "Read as ms.",
        "Cut short.",
    ):
        assert expected in page
    assert "SIMULATED" not in page


def test_an_analysis_shows_values_units_parameters_exclusions_and_reasons(report):
    snapshot = snapshot_of()
    features = [
        Feature("spread_ms", 12.3456, "ms", "Spread"),
        Feature("slope", None, label="Slope", reason="too flat"),
        Feature("hidden", 1.0, detail=True),
    ]
    outcomes = [
        outcome(snapshot.whole(), "", features, exclusions=["2 left out"]),
        outcome(snapshot.whole(), "no beats"),
    ]
    text = " ".join(report(snapshot, outcomes))
    for expected in (
        "Spread 12.35 ms",
        "No Slope: too flat.",
        "Window 30 s",
        "2 left out.",
        "Not analysed: no beats.",
    ):
        assert expected in text
    assert PLUGIN.summary in text
    assert text.count(PLUGIN.citation) == 1
    assert "hidden" not in text


def test_every_page_has_its_number_the_disclaimer_and_the_simulated_mark(report):
    snapshot = snapshot_of(simulated=True)
    features = [Feature(f"f{k}", k) for k in range(400)]
    pages = report(snapshot, [outcome(snapshot.whole(), "", features, warnings=["word " * 4000])])
    assert len(pages) > 3
    assert " ".join(pages).lower().count("word") == 4000
    for number, page in enumerate(pages, 1):
        assert all(part in page for part in (f"Page {number} of {len(pages)}", DISCLAIMER, "SIMULATED"))


def test_figures_have_selectable_text_and_only_a_large_heat_map_is_an_image(report, every_figure, tmp_path):
    snapshot = snapshot_of(start_time=datetime.time(8))
    text = " ".join(report(snapshot, [outcome(snapshot.whole(), figures=every_figure)]))
    for expected in ("Up is more.", "Size (ms²)", "08:10", "identity", "second", "log₂ power", "number 8"):
        assert expected in text
    assert "could not be drawn" not in text
    assert sum(len(page.images) for page in PdfReader(tmp_path / "report.pdf").pages) == 1


def test_degenerate_figures_are_drawn_and_a_broken_one_is_named(report):
    plain, log, nothing = Axis("x"), Axis("y", log=True), [np.nan, np.inf]
    figures = [
        Figure("Empty", Axis("t", time=True), log, [Line([], []), Points([], []), Bars([], []), Band([], [], [])]),
        Figure("Unknown", log, log, [Line(nothing, nothing), Points([0, -1], [0, -1]), Bars([1], [0])]),
        Figure("Flat", plain, Axis("y", limits=(1, 1)), [Line([5, 5], [1, 1])], square=True),
        Figure("Blank", plain, plain, [HeatMap([nothing], (0, 1), (0, 1)), HeatMap([[1.0]], (0, 1), (0, 1))]),
        Figure("Broken", plain, plain, [Line(spoilt := [1], [1])]),
    ]
    spoilt[0] = "a"  # a layer checks its data only when it is made
    snapshot = snapshot_of()
    text = " ".join(report(snapshot, [outcome(snapshot.whole(), figures=figures)]))
    assert text.count("could not be drawn") == 1
    assert "Broken This figure could not be drawn" in text


def test_names_stay_text_and_a_character_in_no_font_is_spelt_out(report):
    name = "<b>Łódź & Ωж</b> $x$ \u0378\udcff"
    snapshot = snapshot_of(name=name)
    figure = Figure("F", Axis(name), Axis("y"), [Line([0, 1], [0, 1], "_under")])
    text = " ".join(report(snapshot, [outcome(snapshot.whole(), figures=[figure])]))
    assert text.count("<b>Łódź & Ωж</b> $x$ [U+0378][U+DCFF]") >= 2
    assert "_under" in text


@pytest.mark.parametrize("times_s", [[], [0.0], [0.0, 1.0], [0.0, 1.0, 2.0]])
def test_a_recording_with_hardly_a_beat_has_a_report(report, times_s):
    page, _ = report(snapshot_of(make_recording(times_s=times_s)))
    assert "Recording: test" in page


def test_a_recording_without_beats_shows_its_signals(report):
    channels = [make_channel("CS12", np.sin(np.arange(9000))), make_channel("flat", np.full(9000, np.nan))]
    page, _ = report(snapshot_of(make_recording(channels=channels)))
    assert "CS12, flat at 1000 Hz" in page
    assert "Signals, an excerpt of 5 s" in page


@pytest.mark.parametrize(("edited", "is_flagged"), [(5, True), (90, False)])
def test_a_result_older_than_an_edit_in_its_segment_is_flagged(report, edited, is_flagged):
    before = snapshot_of()
    after = replace(before, beats=before.beats[np.arange(101) != edited], revision=1)
    assert ("run it again" in " ".join(report(after, [outcome(Segment("s", 0, 20, before))]))) == is_flagged


def test_progress_rises_to_one_and_cancelling_writes_nothing(report, tmp_path):
    def cancel(fraction):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        report(snapshot_of(), progress=cancel)
    assert not list(tmp_path.iterdir())
    fractions = []
    report(snapshot_of(), progress=fractions.append)
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1]) == (0, 1)


def test_threads_write_the_same_report(report):
    snapshot = snapshot_of()
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda name: report(snapshot, name=name), ("a.pdf", "b.pdf"))
    assert first == second == report(snapshot)


def test_importing_the_exports_loads_nothing_heavy():
    code = "import sys, hrvstudio.export.features, hrvstudio.export.report; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "reportlab", "PySide6", "scipy"} & set(loaded)


def test_long_names_and_endless_legends_still_fit_on_pages(report):
    name = "W" * 3000
    spans = [Span(SpanKind.EXCLUDED, 1, 2, name), Span(SpanKind.RHYTHM, 0, 9, name)]
    snapshot = snapshot_of(make_recording([0.8] * 100, spans=spans))
    figure = Figure("F", Axis(name), Axis(name), [Line([0, 1], [0, k], f"{k} {name[:99]}") for k in range(100)])
    assert "and 81 more" in " ".join(report(snapshot, [outcome(Segment(name, 0, 9, snapshot), figures=[figure])]))
