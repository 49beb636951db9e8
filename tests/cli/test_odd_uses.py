from pathlib import Path

import openpyxl


def save_workbook(name, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(name)


def test_beats_under_a_name_with_no_extension_are_csv(cli):
    assert cli("beats", "night.txt", "-o", "out").status == 0
    assert Path("out").read_text().splitlines() == cli("beats", "night.txt").out.splitlines()


def test_a_clinical_table_in_a_folder_is_passed_over_with_a_note(cli):
    save_workbook("groups.xlsx", [("subject", "group", "height"), *((f"s{n}", "chf", 160 + n % 7) for n in range(20))])
    save_workbook("rest.xlsx", [("RR",), *((800 + n % 7,) for n in range(50))])
    run = cli("analyze", ".", "-a", "hrv")
    assert (run.status, [row["recording"] for row in run.rows]) == (0, ["night", "rest"])
    assert "as holding no intervals: groups.xlsx" in run.err


def test_a_damaged_workbook_in_a_folder_is_reported(cli):
    Path("rest.xlsx").write_bytes(b"PK\x03\x04 cut short")
    run = cli("analyze", ".", "-a", "hrv")
    assert run.status == 1 and "rest.xlsx: the workbook is damaged" in run.err
