import csv
import datetime

import numpy as np

from hrvstudio.export.history import Entry, write_history
from hrvstudio.model import Beats, Edit, Span, SpanKind

NOON = datetime.datetime(2025, 1, 2, 12, tzinfo=datetime.UTC)


def rows(tmp_path, edit):
    write_history([Entry("edit", edit, "=cmd()", NOON, True)], tmp_path / "history.csv")
    with (tmp_path / "history.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))[1:]


def test_each_beat_and_span_has_a_row_and_text_stays_text(tmp_path):
    span = Span(SpanKind.SEGMENT, 1.5, 2.5, '@a,"b"\nc')
    written = rows(tmp_path, Edit("Mixed", Beats([1, 2]), Beats([2, 3], "V"), added_spans=(span,)))
    assert {tuple(row[:6]) for row in written} == {("1", "2025-01-02T12:00:00+00:00", "'=cmd()", "edit", "1", "Mixed")}
    assert [row[6:] for row in written] == [
        ["beat", "1", "", "N", "", "", ""],
        ["beat", "2", "", "N", "2", "", "V"],
        ["beat", "", "", "", "3", "", "V"],
        ["segment", "", "", "", "1.5", "2.5", '\'@a,"b"\nc'],
    ]


def test_a_move_is_one_row(tmp_path):
    [row] = rows(tmp_path, Edit("Move", Beats([1]), Beats([1.25])))
    assert row[6:] == ["beat", "1", "", "N", "1.25", "", "N"]


def test_a_bulk_step_is_summed_up(tmp_path):
    [row] = rows(tmp_path, Edit("Detect", added_beats=Beats(np.arange(5000))))
    assert row[6:] == ["summary", "", "", "", "0", "4999", "5,000 beats"]
