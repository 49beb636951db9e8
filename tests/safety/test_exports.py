"""Each export is whole or not there, and users' text stays text in it."""

import csv
import datetime
import shutil

import numpy as np
import pytest
from pypdf import PdfReader

import hrvstudio
from hrvstudio.analysis.outcome import Task
from hrvstudio.cli.main import main
from hrvstudio.errors import ExportError
from hrvstudio.export.history import Entry, write_history
from hrvstudio.model import Span, SpanKind
from hrvstudio.plugin import Axis, Bars, Feature, Figure, HeatMap, Line, Plugin, Result, Table
from hrvstudio.review import edits, open_review
from hrvstudio.study.joining import Design
from hrvstudio.study.run import run_study, write_study
from hrvstudio.study.settings import StudySettings
from tests.safety import children

JOURNAL = ".a.csv.journal"
NAMES = ["=1+1", "<b>x", r"$\x$ $y$", '"a",&amp;', "@SUM(1)", "_{0}%s"]


def write_cohort(folder, classes=("no", "yes"), names=(), column="stroke"):
    values = np.random.default_rng(0).normal(size=(20, 2))
    values[1::2, 0] += 4
    rows = [[*names, *map(str, range(20))][row] for row in range(20)]
    feature = f"{names[0]}a" if names else "hrv_a"
    tables = {
        "features.csv": [("recording", feature, "hrv_b"), *zip(rows, *values.T, strict=True)],
        "clinical.csv": [
            ("recording", column, "site"),
            *((name, classes[row % 2], classes[row // 10]) for row, name in enumerate(rows)),
        ],
    }
    for name, table in tables.items():
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows(table)
    return folder / "features.csv", folder / "clinical.csv"


def history(review):
    return [Entry(step.action, step.edit, step.author, datetime.datetime(2000, 1, 1)) for step in review.history]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return run_study(Design(*write_cohort(tmp_path_factory.mktemp("cohort")), "stroke"), StudySettings())


@pytest.fixture
def exports(rr_file, study):
    review = open_review(rr_file)
    review.apply(edits.relabel_beats(review.snapshot, review.beats.times_s[:3], "V"))
    tables = [Table("short", {"x": [1]}), Table("long", {"x": np.arange(500)})]
    plugin = Plugin(name="lab", title="Lab", run=lambda *_: Result([Feature("a", 1)], tables=tables))
    outcomes = [Task(plugin, review.snapshot.whole(), {}).run()]
    return {
        "features": lambda folder: hrvstudio.write_features(outcomes, folder / "a.csv"),
        "tables": lambda folder: hrvstudio.write_tables(outcomes, folder / "tables"),
        "report": lambda folder: hrvstudio.write_report(review, outcomes, folder / "a.pdf"),
        **{
            kind: lambda folder, kind=kind: hrvstudio.write_beats(review, folder / f"a.{kind}")
            for kind in ("csv", "txt", "edf", "atr")
        },
        "history": lambda folder: write_history(history(review), folder / "a.csv"),
        "study": lambda folder: write_study(study, folder / "study"),
        "model": lambda folder: study.model.save(folder / "a.json"),
    }


KINDS = ["features", "tables", "report", "csv", "txt", "edf", "atr", "history", "study", "model"]


@children.posix_only
@pytest.mark.parametrize("kind", KINDS)
def test_a_disk_that_fills_leaves_the_earlier_export_as_it_was(exports, tmp_path, kind):
    (folder := tmp_path / "out").mkdir()
    exports[kind](folder)
    files = [path for path in folder.rglob("*") if path.is_file()]
    room_bytes = max(path.stat().st_size for path in files) - 1
    for path in files:
        path.write_bytes(path.read_bytes() + b" ")
    before = children.contents(folder)
    with pytest.raises(ExportError, match="could not be written"), children.disk_with_room_for(room_bytes):
        exports[kind](folder)
    assert children.contents(folder) == before


@pytest.mark.parametrize("kind", ["tables", "atr", "study"])
def test_of_files_that_belong_together_none_appears_if_the_last_fails(exports, tmp_path, monkeypatch, kind):
    (folder := tmp_path / "out").mkdir()
    exports[kind](folder)
    room = iter(range(sum(path.is_file() for path in folder.rglob("*")) - 1))
    shutil.rmtree(folder)
    folder.mkdir()

    def sync(descriptor):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", sync)
    with pytest.raises(ExportError, match="the disk is full"):
        exports[kind](folder)
    assert not children.contents(folder)


@children.posix_only
@pytest.mark.parametrize("output", [["-o", "a.csv"], ["--tables", "tables"], ["--report", "a.pdf"]])
def test_the_command_says_that_the_disk_is_full(rr_file, tmp_path, output):
    code = """
        import os, sys
        from hrvstudio.cli.main import main
        from tests.safety.children import disk_with_room_for
        os.chdir(sys.argv[1])
        assert main(sys.argv[2:]) == 0
        print("now", file=sys.stderr)
        os.chdir("full")
        with disk_with_room_for(100):
            sys.exit(main(sys.argv[2:]))
    """
    (tmp_path / "full").mkdir()
    status, _, err = children.run(code, tmp_path, "analyze", rr_file, "-a", "entropy", *output)
    assert status == 1 and "could not be written: the disk" in err.split("now\n")[1] and "Error" not in err
    assert {path.name for path, content in children.contents(tmp_path / "full").items() if content} <= {JOURNAL}


def test_an_export_under_way_as_the_process_ends_leaves_nothing(tmp_path):
    code = """
        import pathlib, sys, threading
        from hrvstudio.export.files import write_whole
        began = threading.Event()
        def write():
            with write_whole(pathlib.Path(sys.argv[1])) as file:
                began.set()
                threading.Event().wait()
        threading.Thread(target=write, daemon=True).start()
        began.wait()
    """
    assert children.run(code, tmp_path / "a.csv") == (0, "", "")
    assert not children.contents(tmp_path)


def cells_of(folder):
    return [
        cell
        for path in folder.rglob("*.csv")
        for row in csv.reader(path.read_text("utf-8").splitlines())
        for cell in row
    ]


def formulas(cells):
    return [cell for cell in cells if cell.lstrip().startswith(("=", "@", "+"))]


def words_of(path):
    return "".join("".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize("name", NAMES)
def test_names_in_a_review_and_a_plugins_labels_stay_text(rr_file, tmp_path, name):
    review = open_review(rr_file)
    review.author = name
    for kind, start_s in ((SpanKind.SEGMENT, 0), (SpanKind.RHYTHM, 200), (SpanKind.EXCLUDED, 100)):
        review.apply(edits.add_span(review.snapshot, Span(kind, start_s, start_s + 150, f"{name}{kind.value}")))
    places = ("title", "label", "unit", "reason", "warning", "figure", "caption", "axis", "tick", "line", "scale")
    said = {place: f"{name}{place}" for place in places}
    axis, ticks = Axis(said["axis"], name), Axis("Kind", ticks=[(0, said["tick"]), (1, "b")])
    lines = [Line([0, 1], [0, 1], said["line"]), Line([0, 1], [1, 0], "other")]
    result = Result(
        [Feature("a", 1, said["unit"], said["label"]), Feature("b", None, reason=said["reason"])],
        figures=[
            Figure(said["figure"], axis, axis, lines, caption=said["caption"]),
            Figure("Bars", ticks, axis, [Bars([0, 1], [1, 2])]),
            Figure("Map", axis, axis, [HeatMap(np.eye(3), (0, 1), (0, 1), said["scale"])]),
        ],
        tables=[Table("words", {name: [name, "b"]})],
        warnings=[said["warning"]],
    )
    plugin = Plugin(name="lab", title=said["title"], citation=name, run=lambda *_: result)
    outcomes = [Task(plugin, review.named_segments()[0], {}).run()]
    hrvstudio.write_features(outcomes, tmp_path / "features.csv")
    hrvstudio.write_tables(outcomes, tmp_path)
    write_history(history(review), tmp_path / "history.csv")
    hrvstudio.write_report(review, outcomes, tmp_path / "report.pdf")

    cells = cells_of(tmp_path)
    assert not formulas(cells) and {name, f"{name}segment"} <= {cell.removeprefix("'") for cell in cells}
    words = words_of(tmp_path / "report.pdf")
    assert [place for place in (*places, "segment") if "".join(f"{name}{place}".split()) not in words] == []


@pytest.mark.parametrize("first", [0, 2])
def test_names_in_a_study_stay_text(tmp_path, first):
    names = NAMES[first:] + NAMES[:first]
    features, clinical = write_cohort(tmp_path, names[:2], names, column=names[3])
    words = ["study", features, "--clinical", clinical, "--outcome", names[3], "--subgroup", "site"]
    assert main([*map(str, words), "--positive", names[0], "-o", str(tmp_path / "out")]) == 0
    cells, shown = cells_of(tmp_path / "out"), words_of(tmp_path / "out" / "report.pdf")
    assert not formulas(cells) and {*names, f"{names[0]}a"} <= {cell.removeprefix("'") for cell in cells}
    assert [name for name in (f"{names[0]}a", names[1], names[3]) if "".join(name.split()) not in shown] == []
