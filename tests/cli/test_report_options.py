import shutil
from pathlib import Path

from pypdf import PdfReader

import hrvstudio
from hrvstudio.model import Notes
from hrvstudio.review.notes import save_notes


def test_paper_sections_and_saved_notes_reach_the_report(cli):
    save_notes(hrvstudio.open_recording("night.txt"), Notes(patient="Patient 7"))
    words = ["analyze", "night.txt", "-a", "hrv", "--sections", "summary", "--paper", "letter", "--report"]
    assert cli(*words, "a.pdf").status == cli(*words, "a.html").status == 0
    (page,) = PdfReader("a.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (612, 792)
    assert "Patient 7" in page.extract_text()
    assert "Patient 7" in Path("a.html").read_text()


def test_nothing_that_an_anonymous_run_writes_names_an_input(cli, add_plugin):
    add_plugin()
    shutil.copy("night.txt", "zzfirst.txt")
    shutil.copy("night.txt", "zzthird.txt")
    Path("out").mkdir()
    outputs = ["-o", "out/features.csv", "--tables", "out/tables", "--report", "out/reports", "--anonymous"]
    run = cli("analyze", "zzfirst.txt", "zzabsent.txt", "zzthird.txt", "-a", "lab", *outputs)
    assert "recording_003: stands for zzthird.txt" in run.err
    rows = Path("out/features.csv").read_text().splitlines()[1:]
    assert [row.split(",")[0] for row in rows] == ["recording_001", "recording_002", "recording_003"]
    assert "Recording: recording_003" in PdfReader("out/reports/recording_003.pdf").pages[0].extract_text()
    assert Path("out/tables/recording_003/lab_times.csv").is_file()
    for file in Path("out").rglob("*"):
        assert "zz" not in file.name
        assert file.is_dir() or not any(name in file.read_bytes() for name in (b"zzfirst", b"zzabsent", b"zzthird"))
