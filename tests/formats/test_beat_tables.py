import datetime
import gzip
import io
import zipfile
from contextlib import suppress

import numpy as np
import openpyxl
import pytest

from hrvstudio.errors import AmbiguousInput, InputError
from hrvstudio.export.beats import write_beats
from hrvstudio.formats import ReadOptions, read_recording
from hrvstudio.formats.delimited.cells import read_table
from hrvstudio.model import Snapshot

RR_MS = [812, 1012, 790, 955, 1104, 870, 905, 1001, 842, 799, 930, 888]
ENDS_MS = np.cumsum(RR_MS).tolist()
START = datetime.datetime(2024, 3, 1, 23, 59, 55)


@pytest.fixture
def read(tmp_path):
    def read_content(content, **options):
        path = tmp_path / "née 1.CSV"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_recording(path, ReadOptions(**options))

    return read_content


def rows(form):
    return "".join(form.format(t=end / 1000, ms=end, rr=rr) + "\n" for end, rr in zip(ENDS_MS, RR_MS, strict=True))


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def intervals_ms(recording):
    return Snapshot.from_recording(recording).whole().intervals().values_s * 1000


TABLE = "time,rr\n" + rows("{t},{rr}")
SHEET = [["RR (ms)"], *([rr] for rr in RR_MS)]
FORMS = {
    **{code: TABLE.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "sep line": "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
    "title and footer": f"Subject 7\n\nExported,2024-03-01\n{TABLE},\nMean,909\nEnd of file\n",
    "fence": f"```csv\n{TABLE}```\n",
    "units row": "time,RR\ns,ms\n" + rows("{t},{rr}"),
    "dashes for units": "time,rr\n-,-\n" + rows("{t},{rr}"),
    "commented heading": "# hr,rr\n" + rows("70,{rr}"),
    "empty columns": ",RR,,TIME,\n" + rows(",{rr},,{t},"),
    "thousands commas": rows("{rr:,}"),
    "quoted thousands": "time,rr\n" + rows('"{ms:,}","{rr:,}"'),
    "thousands points": rows("{rr:,}").replace(",", "."),
    "thousands spaces": rows("{rr:,}").replace(",", "\xa0"),
    "decimal comma in ms": "RR\n" + rows("{rr},0"),
    "units in cells": rows("{rr} ms"),
    "times in s": "0\n" + rows("{t}"),
    "times in ms": "time (ms)\n0\n" + rows("{ms}"),
    "epoch times": "".join(f"{1700000000000 + end}\n" for end in [0, *ENDS_MS]),
    "workbook": workbook(notes=[["Taken at rest"]], data=[["Subject"], [], *SHEET]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_way_of_saving_gives_the_clean_result(read, form):
    recording = read(FORMS[form])
    np.testing.assert_allclose(intervals_ms(recording), RR_MS, atol=1e-3)
    assert not recording.warnings


@pytest.mark.parametrize("form", ["%H:%M:%S.%f", "%Y-%m-%dT%H:%M:%S.%f+02:00", "%d.%m.%Y %H:%M:%S.%f"])
def test_clock_times_cross_midnight_and_give_the_start(read, form):
    recording = read("".join(f"{START + datetime.timedelta(milliseconds=end):{form}}\n" for end in [0, *ENDS_MS]))
    np.testing.assert_allclose(intervals_ms(recording), RR_MS, atol=1e-3)
    assert recording.start_time == START.time()


def test_labels_in_letters_and_words_are_read_and_unknown_ones_stated(read):
    recording = read("time,type\n0.1,+\n0.5,N\n1.3,PVC\n2.1,normal\n2.9,odd\n3.8,A\n")
    assert ("".join(recording.beats.labels), recording.labelled) == ("NVNQA", True)
    assert "'odd'" in recording.warnings[0]
    assert "".join(read("800 N\n500 V\n1100 N\n").beats.labels) == "NNVN"


def test_exported_beats_read_back(data, tmp_path):
    beats = read_recording(data / "mitdb/203").beats
    write_beats(beats, tmp_path / "beats.csv")
    assert read_recording(tmp_path / "beats.csv").beats == beats


def test_sample_numbers_ask_for_their_rate(data):
    for path in sorted((data / "gudb").glob("subject*.tsv")):
        with pytest.raises(AmbiguousInput, match="--rate"):
            read_recording(path)
        np.testing.assert_array_equal(
            read_recording(path, ReadOptions(rate_hz=250)).beats.times_s, np.loadtxt(path) / 250
        )


def test_loggers_give_their_start(data):
    polar = read_recording(data / "formats/polar/sensor_logger_rr.txt")
    assert f"{polar.start_date} {polar.start_time:%H:%M}" == "2023-02-11 17:40"
    assert read_recording(data / "formats/rr_text/empatica_IBI.csv").start_time == datetime.time(19, 3, 45)


def test_a_file_cut_short_opens_as_far_as_it_goes(read):
    for content in (gzip.compress(rows("{rr}").encode(), 0)[:-10], rows("{rr}")[:-2]):
        recording = read(content)
        np.testing.assert_allclose(intervals_ms(recording), RR_MS[:-1])
        assert "cut short" in recording.warnings[0]


def test_several_sheets_are_a_question_that_its_choices_settle(read):
    content = workbook(rest=SHEET, tilt=SHEET[:5])
    with pytest.raises(AmbiguousInput) as asked:
        read(content)
    assert [len(read(content, column=choice).beats) for choice in asked.value.choices] == [13, 5]


def test_a_workbook_that_claims_a_huge_sheet_is_refused(read):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", '<c r="XFD1048576"/>')
    with pytest.raises(InputError, match="cells a sheet"):
        read(saved.getvalue())


def test_any_table_is_read_as_typed(tmp_path):
    expected = [["id", "dose"], ["007", "1,5"], ["012", "2"]]
    for content in ("id;;dose\r\n\r\n007;;1,5\r\n012;;2\r\n".encode("utf-16"), workbook(people=expected)):
        (tmp_path / "table").write_bytes(content)
        assert read_table(tmp_path / "table") == expected


def test_cut_and_corrupted_tables_give_a_recording_or_our_own_error(read):
    generator, opened = np.random.default_rng(1), 0
    for clean in [*FORMS.values(), rows("{t},N"), rows("{t},{rr},V"), rows("10:00:{t:06.3f};{rr}")] * 40:
        damaged = np.frombuffer(clean.encode() if isinstance(clean, str) else clean, np.uint8).copy()
        damaged[generator.integers(len(damaged), size=3)] = generator.choice(list(b'09e-.,;:" \t\n#N\xff'), 3)
        with suppress(InputError):
            opened += len(read(damaged[: generator.integers(1, 2 * len(damaged))].tobytes()).beats) > 0
    assert opened > 200


@pytest.mark.parametrize("bad", ["NaN", "", "#DIV/0!", "about 0.5"])
def test_a_damaged_first_row_is_reported_and_not_taken_for_headings(read, bad):
    assert "on line 2" in read(f"time,label\n{bad},N\n" + rows("{t},N")).warnings[0]
    assert len(read(f"time,rr\n{bad},700\n" + rows("{t},{rr}")).beats) == len(RR_MS) + 2
