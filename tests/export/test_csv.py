import csv
import io
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hrvstudio.analysis.outcome import Outcome
from hrvstudio.errors import ExportError
from hrvstudio.export.beats import write_beats
from hrvstudio.export.features import feature_rows, write_rows, write_tables
from hrvstudio.model import Beats, Segment, Snapshot, Span, SpanKind
from hrvstudio.plugin import Feature, Plugin, Result, Table
from tests.helpers import make_recording


def whole(name="test", spans=(), **changes):
    return Snapshot.from_recording(replace(make_recording([1.0] * 10, spans=spans), name=name, **changes)).whole()


def outcome(analysis, segment, error="", values=None, **parts):
    result = Result([Feature(name, value) for name, value in (values or {}).items()], **parts)
    return Outcome(Plugin(name=analysis, title=analysis, run=None), segment, {}, result, error)


def written(rows):
    file = io.StringIO(newline="")
    write_rows(rows, file)
    return list(csv.reader(io.StringIO(file.getvalue(), newline="")))


def test_a_row_holds_all_analyses_of_one_recording_and_segment():
    first, namesake = whole(), whole()
    part = Segment("part", 2.0, 5.0, first.snapshot)
    pairs = [("a", first), ("a", part), ("b", first), ("a", namesake)]
    rows = feature_rows(outcome(name, segment, values={"x": k}) for k, (name, segment) in enumerate(pairs))
    assert pickle.loads(pickle.dumps(rows)) == rows
    assert written(rows) == [
        ["recording", "segment", "start_s", "end_s", "a_x", "b_x", "warnings"],
        ["test", "whole", "0", "10", "0", "2", ""],
        ["test", "part", "2", "5", "1", "", ""],
        ["test", "whole", "0", "10", "3", "", ""],
    ]


def test_a_second_run_of_an_analysis_does_not_overwrite_the_first():
    segment = whole()
    assert [row["a_x"] for row in feature_rows(outcome("a", segment, values={"x": x}) for x in (1, 2))] == [1, 2]


def test_the_columns_of_an_analysis_stay_together_and_in_order():
    rows = [{"a_1": 1, "a_z": 1, "b_1": 1, "warnings": ""}, {"a_1": 1, "a_2": 1, "a_z": 1, "c_1": 1, "b_1": 1}]
    assert written(rows)[0][4:] == ["a_1", "a_2", "a_z", "b_1", "c_1", "warnings"]


def test_warnings_name_their_analyses_and_do_not_repeat():
    segment = whole(spans=[Span(SpanKind.EXCLUDED, 1, 3)], simulated=True, warnings=("cut short",))
    (row,) = feature_rows([outcome("a", segment, warnings=["odd", "odd"]), outcome("b", segment, "too short")])
    expected = ["simulated recording", "cut short", "a: odd", "a, b: 2 s in 1 excluded span", "b: too short"]
    assert row["warnings"].split(" | ") == expected


def test_a_flood_of_warnings_is_counted_and_hides_no_exclusion():
    flood = [f"{k} {'long ' * 500}" for k in range(1000)]
    (row,) = feature_rows([outcome("a", whole(), warnings=flood, exclusions=["3 left out"])])
    assert len(row["warnings"]) < 3000
    assert row["warnings"].endswith("a: and 993 more | a: 3 left out")


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_read_back_exactly(value):
    assert float(written([{"a_x": value}])[1][4]) == value


@given(st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")) | st.text('=+-@",;\t\r\n a'))
def test_text_reads_back_and_is_never_a_formula(text):
    cell = written([{"recording": text}])[1][0]
    assert cell in (text, f"'{text}")
    assert not cell.lstrip().startswith(("=", "@", "+a", "-a"))


@pytest.mark.parametrize(("name", "cell"), [("=1+1", "'=1+1"), ("-2+3", "'-2+3"), ("04015", "04015"), ("王é", "王é")])
def test_only_formulas_are_changed(tmp_path, name, cell):
    write_rows([{"recording": name}], tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().decode() == f"recording,segment,start_s,end_s,warnings\n{cell},,,,\n"


def test_a_long_table_reads_back_exactly(tmp_path):
    values = np.random.default_rng(0).normal(size=12_345)
    table = Table("t", {"value": values, "flag": values > 0})
    assert write_tables([outcome("a", whole(), tables=[table])], tmp_path) == [tmp_path / "test" / "a_t.csv"]
    read = np.loadtxt(tmp_path / "test" / "a_t.csv", delimiter=",", skiprows=1)
    assert np.array_equal(read, np.column_stack([values, values > 0]))


def test_several_segments_share_a_file_with_a_last_column_for_their_names(tmp_path):
    first = whole()
    outcomes = [
        outcome("a", first, tables=[Table("t", {"x": [1.5, np.nan]})]),
        outcome("a", Segment("=b", 0, 1, first.snapshot), tables=[Table("t", {"x": [2], "y": ["p,q"]})]),
    ]
    (path,) = write_tables(outcomes, tmp_path)
    assert path.read_text() == 'x,y,segment\n1.5,,whole\n,,whole\n2,"p,q",\'=b\n'


def test_every_recording_gets_its_own_folder_inside_the_one_given(tmp_path):
    names = ["..", "../up", "a/b", "a:b", "A_B", "NUL", "", "é" * 300, "\udcff"]
    paths = write_tables([outcome("a", whole(name), tables=[Table("t", {"x": [1]})]) for name in names], tmp_path)
    assert len({str(path).lower() for path in paths}) == len(names)
    assert all(path.resolve().parents[1] == tmp_path.resolve() and path.is_file() for path in paths)


def test_a_file_in_place_of_the_tables_folder_is_explained(tmp_path):
    (tmp_path / "tables").touch()
    with pytest.raises(ExportError, match="tables"):
        write_tables([outcome("a", whole(), tables=[Table("t", {"x": [1]})])], tmp_path / "tables")


@pytest.mark.parametrize(("beats", "lines"), [(Beats(), ""), (Beats([0.1, 1 / 3], ["N", "/"]), f"0.1,N\n{1 / 3},/\n")])
def test_beats_are_times_and_labels(beats, lines):
    file = io.StringIO()
    write_beats(beats, file)
    assert file.getvalue() == f"time_s,label\n{lines}"
