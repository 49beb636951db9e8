import datetime
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

import hrvstudio
from hrvstudio.errors import UsageError
from hrvstudio.export.report.options import SECTIONS
from hrvstudio.heartbeat.annotating import DETECTOR, Found
from hrvstudio.model import Beats, ChannelKind, Edit, Notes, Pin, Span, SpanKind
from hrvstudio.review import Review
from hrvstudio.review.notes import save_notes
from tests.helpers import make_channel, make_recording

MM = 72 / 25.4


def review_of(intervals_s=(1.0,) * 100, *, labels="N", spans=(), channels=(), notes=None, **changes):
    review = Review(replace(make_recording(intervals_s, labels=labels, spans=spans, channels=channels), **changes))
    save_notes(review, notes or Notes())
    return review


@pytest.fixture
def report(tmp_path):
    def write(review, outcomes=(), **options):
        hrvstudio.write_report(review, outcomes, tmp_path / "report.pdf", **options)
        return [" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "report.pdf").pages]

    return write


def test_the_first_page_has_the_findings_and_a_line_to_sign(report):
    intervals_s = [1.0] * 20 + [0.5] * 4 + [1.0] * 20 + [3.2] + [1.0] * 20 + [9.0] + [1.0] * 20
    labels = ["N"] * 21 + ["V"] * 4 + ["N"] * 5 + ["A"] * 2 + ["N"] * 55
    spans = [Span(SpanKind.GAP, 66, 74), Span(SpanKind.RHYTHM, 0, 21.3, "AFIB")]
    notes = Notes((), "No symptoms.", "Patient 7", "Reviewer 2")
    review = review_of(intervals_s, labels=labels, spans=spans, notes=notes, labelled=True, start_time=datetime.time(8))
    first, second, *_ = report(review)
    for expected in (
        "Patient Patient 7",
        "Highest rate 80 bpm 08:00:16",
        "Pauses ≥ 2 s 1 Pauses ≥ 3 s 1 Longest pause 3.20 s 08:00:42",
        "Beats 4 (4.6%) 2 (2.3%) Singles 0 0 Couplets 0 1 Runs of ≥ 3 1 0",
        "Longest run 4 beats at 08:00:20 – Fastest run 120 bpm at 08:00:20 –",
        "Burden 25.0% Not in this report",
        "A rhythm is marked in only 25.0%",
        "Comments. No symptoms. Reviewer 2 Reviewer Signature Date",
    ):
        assert expected in first
    assert "All 1.4 87 47 60 80 1 4 0 1 2 1 0 25.0%" in second


def test_minutes_with_no_beat_are_a_warning_and_neither_a_pause_nor_a_rate(report):
    first = report(review_of([1.0] * 50 + [300.0] + [1.0] * 50))[0]
    for expected in ("(longest: 5 min at 0:00:50)", "Lowest rate 60 bpm", "Pauses ≥ 2 s 0", "1 min 40 s (25.0%)"):
        assert expected in first


def test_ectopy_that_cannot_be_known_is_not_zero(report):
    review = review_of()
    first, second = report(review)
    assert "Ectopy Not known" in first
    assert "All 1.7 101 60 60 60 0 – – – – – – –" in second
    review.apply(Edit("Label", review.beats[5:6], Beats([5.0], "V")))
    first = report(review)[0]
    assert "Beats 1 labelled – Singles 1 – Couplets – –" in first
    assert "Only those given in review" in first


@pytest.mark.parametrize(("noun", "expected"), [("beat", "Labels Automatic"), ("activation", "Ectopy Not known")])
def test_detected_labels_are_said_to_be_automatic(report, noun, expected):
    review = review_of(labelled=True)
    review.apply(Found(0, 100, Beats(np.arange(0.5, 100)), (), ("II",), noun).edit(review.snapshot), DETECTOR)
    assert expected in report(review)[0]
    review.undo()
    assert "Labels From the file " in report(review)[0]


def test_edits_in_force_are_counted_by_kind(report):
    review = review_of()
    review.apply(Edit("Label", review.beats[1:4], Beats([1, 2, 3], "V")), DETECTOR)
    review.apply(Edit("Move", review.beats[9:10], Beats([9.1])))
    review.apply(Edit("Exclude", added_spans=(Span(SpanKind.EXCLUDED, 50, 60),)))
    review.apply(Edit("Delete", review.beats[20:22]))
    review.undo()
    text = " ".join(report(review))
    assert "2 made in review, 1 automatic" in text
    assert "below 2 1 Beats moved 1 0 Beats relabelled 0 3 Excluded spans added 1 0" in text
    assert "deleted" not in text


def test_values_of_a_part_are_said_to_be_so(report):
    review = review_of(np.random.default_rng(0).uniform(0.7, 0.9, 400))
    first = report(review, hrvstudio.analyze(review, "hrv,af", end_s=120))[0]
    for expected in ("Variability 2 min only SDNN", "that of selection, 0:00:00 to 0:02:00", "Run on parts only"):
        assert expected in first


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_first_page_never_spills(report, paper):
    long = "Wide Words " * 300
    spans = [Span(SpanKind.RHYTHM, k, k + 1, f"{k} {long[:60]}") for k in range(30)]
    notes = Notes((), long + "finis", long, long)
    review = review_of(spans=spans, notes=notes, warnings=tuple(f"{k}th {long}" for k in range(5)), name=long[:250])
    first, *rest = report(review, paper=paper)
    assert "Signature Date" in first
    assert "(continued under Reviewer's comments)" in first
    assert all(words in " ".join(rest) for words in ("4th Wide", "finis"))


def test_sections_and_single_analyses_can_be_left_out(report):
    review = review_of(np.random.default_rng(0).uniform(0.7, 0.9, 400), notes=Notes((Pin(5),), "Remark"))
    outcomes = hrvstudio.analyze(review, "hrv,af")
    marks = ["Signature", "Beat class", "Hour by hour", "25 mm/s", "Standard HRV", "Remark", "Methods"]
    for section, mark in zip(SECTIONS, marks, strict=True):
        text = " ".join(report(review, outcomes, sections=section))
        assert [each for each in marks if each in text][-1] == mark
    text = " ".join(report(review, outcomes, sections=["summary", "af"]))
    assert "How to read it. Burden" in text
    assert not any(words in text for words in ("SDNN", "Remark", "Methods"))
    for options in ({"sections": "entropy"}, {"sections": []}, {"paper": "A5"}):
        with pytest.raises(UsageError, match="choose"):
            report(review, outcomes, **options)


def stroked_paths(page):
    """The points of each path, in millimetres on the page."""
    paths, points = [], []

    def visit(operator, operands, matrix, _):
        if operator in (b"m", b"l"):
            points.append(np.array([*map(float, operands), 1]) @ np.reshape(matrix, (3, 2)) / MM)
        elif operator in (b"S", b"n", b"f", b"f*") and points:
            paths.append(np.array(points))
            points.clear()

    page.extract_text(visitor_operand_before=visit)
    return paths


@pytest.mark.parametrize(("paper", "size_mm"), [("A4", (210, 297)), ("Letter", (215.9, 279.4))])
@pytest.mark.parametrize(("height_mv", "gain", "said"), [(1.5, 10, "10 mm/mV ·"), (6, 5, "5 mm/mV (gain halved)")])
def test_a_strip_is_true_to_scale_on_the_page(report, tmp_path, paper, size_mm, height_mv, gain, said):
    values = np.zeros(10_000)
    values[::100] = height_mv
    review = review_of(channels=[make_channel("II", values, 100.0, ChannelKind.ECG)], notes=Notes((Pin(50, "Here"),)))
    (text,) = report(review, paper=paper, sections="strips")
    assert all(words in text for words in ("0:00:50 · Here", "N N N", "1000", f"25 mm/s · II: {said}"))
    (page,) = PdfReader(tmp_path / "report.pdf").pages
    assert (page.mediabox.width / MM, page.mediabox.height / MM) == pytest.approx(size_mm, abs=0.01)
    fine, bold, trace, pulse = [path for path in stroked_paths(page) if len(path) > 4]
    for lines, step_mm in ((fine, 1), (bold, 5)):
        for axis in (0, 1):
            assert np.diff(np.unique(lines[:, axis].round(2))) == pytest.approx(step_mm, abs=0.02)
    peaks = trace[trace[:, 1] > trace[:, 1].min() + 1]
    assert np.diff(peaks[:, 0]) == pytest.approx([25] * 6, abs=0.01)
    assert np.ptp(trace[:, 1]) == pytest.approx(height_mv * gain, abs=0.01)
    assert (np.ptp(pulse[:, 1]), pulse[3, 0] - pulse[2, 0]) == pytest.approx((gain, 5), abs=0.01)
    assert (trace.min(axis=0) > fine.min(axis=0)).all()
    assert (trace.max(axis=0) <= fine.max(axis=0)).all()
    assert fine[:, 0].max() < size_mm[0] - 15


def test_a_strip_says_what_it_cannot_show(report):
    unknown = replace(make_channel("A", np.sin(np.arange(10_000)), 100.0), unit="")
    channels = [unknown, make_channel("B", np.full(10_000, np.nan), 100.0)]
    (text,) = report(review_of(channels=channels, notes=Notes((Pin(0), Pin(500)))), sections="strips")
    assert all(words in text for words in ("A: unit unknown", "B: no signal here", "outside the recording"))
    assert "mm/mV" not in text


@pytest.mark.parametrize("suffix", [".pdf", ".html"])
def test_an_anonymous_report_names_nobody(tmp_path, suffix):
    review = review_of(
        spans=[Span(SpanKind.EXCLUDED, 1, 2, "Zzpatient moved"), Span(SpanKind.SEGMENT, 0, 90, "zzfile 1987-03-04")],
        notes=Notes((Pin(5, "zzcaption"),), "zzcomment", "Zzpatient, 55501", "Zzreviewer"),
        name="zzfile",
        files=(Path("/zzfolder/zzfile.hea"),),
        start_date=datetime.date(1987, 3, 4),
        annotator="zzannotator",
        warnings=("zzfile.dat is cut short, after zzheader",),
    )
    review.apply(Edit("Name", added_spans=(Span(SpanKind.SEGMENT, 10, 99, "by zzauthor"),)), "zzauthor")
    outcomes = hrvstudio.analyze(review, "af", segment=[each.name for each in review.named_segments()])
    outcomes += hrvstudio.analyze(review, "af", segment="by zzauthor", window_s=40)
    outcomes[0] = replace(outcomes[0], error="/zzfolder/zzfile.hea could not be read")

    def everything(**options):
        hrvstudio.write_report(review, outcomes, path := tmp_path / f"report{suffix}", **options)
        if suffix == ".html":
            return path.read_text().split("base64")[0] + path.read_text().split("</style>")[-1]
        pdf = PdfReader(path)
        return " ".join([*(page.extract_text() for page in pdf.pages), str(pdf.metadata), str(pdf.outline)])

    secrets = ["zzfile", "zzfolder", "Zzpatient", "Zzreviewer", "zzcomment", "zzcaption", "zzheader", "zzauthor"]
    secrets += ["zzannotator", "55501", "1987-03", *(["CreationDate"] if suffix == ".pdf" else [])]
    named, anonymous = everything(), everything(anonymous=True)
    assert [secret for secret in secrets if secret not in named] == []
    assert [secret for secret in secrets if secret in anonymous] == []
    assert "recording_001" in anonymous
    assert "run it again" not in anonymous
