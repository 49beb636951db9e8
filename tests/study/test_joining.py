import numpy as np
import openpyxl
import pytest

from hrvstudio.errors import InputError, UsageError
from hrvstudio.study.joining import Design, choices, join
from hrvstudio.study.leaving_out import Reason

IDS = ["04015", "04043", "04048", "04126", "04746", "04908"]
FEATURES = "recording,segment,start_s,end_s,hrv_a,hrv_b,warnings\n" + "".join(
    f"{name},whole,0,300.5,{place}.25,{1500 - place**2},\n" for place, name in enumerate(IDS)
)
CLINICAL = "recording,stroke\n" + "".join(f"{name},{place % 2}\n" for place, name in enumerate(IDS))


@pytest.fixture
def joined(tmp_path):
    def run(features=FEATURES, clinical=CLINICAL, outcome="stroke", **options):
        (tmp_path / "features.csv").write_text(features, encoding="utf-8")
        (tmp_path / "clinical.csv").write_text(clinical or "", encoding="utf-8")
        return join(Design(tmp_path / "features.csv", clinical and tmp_path / "clinical.csv", outcome, **options))

    return run


def clinical(ids=IDS, **columns):
    columns = {"stroke": "010101"} | columns
    return "\n".join(map(",".join, [["recording", *columns], *zip(ids, *columns.values(), strict=True)]))


def test_rows_are_joined_by_name_and_ids_stay_text(joined):
    header, *rows = CLINICAL.splitlines()
    result = joined(clinical="\n".join([header, *reversed(rows)]))
    cohort = result.cohort
    assert [place.recording for place in cohort.places] == IDS
    assert (cohort.features, cohort.classes, list(cohort.outcome)) == (["hrv_a", "hrv_b"], ["0", "1"], [0, 1] * 3)
    assert list(cohort.column("hrv_a")) == [0.25, 1.25, 2.25, 3.25, 4.25, 5.25]
    assert not result.warnings


def test_tables_saved_by_a_german_spreadsheet_give_the_same_cohort(joined):
    features = "\ufeff" + FEATURES.replace(",", ";").replace(".", ",").replace(";1500;", ";1.500;")
    cohort = joined(features, "Our patients\n\n" + CLINICAL.replace(",", ";").title()).cohort
    np.testing.assert_array_equal(cohort.values, joined().cohort.values)
    assert cohort.places[0].end_s == 300.5


def test_a_workbook_may_hold_ids_as_numbers_and_outcomes_as_truth_values(joined, tmp_path):
    joined()
    book = openpyxl.Workbook()
    for row in [["Patients"], [], ["Recording", "Stroke"], *([int(name), n % 2 == 1] for n, name in enumerate(IDS))]:
        book.active.append(row)
    book.save(tmp_path / "clinical.xlsx")
    cohort = join(Design(tmp_path / "features.csv", tmp_path / "clinical.xlsx", "stroke")).cohort
    assert (cohort.classes, list(cohort.outcome)) == (["False", "True"], [0, 1] * 3)


@pytest.mark.parametrize("spell", [lambda name: name[1:], "{}.hea".format, "C:\\holter\\{}.txt.gz".format])
def test_other_spellings_of_ids_are_matched_and_stated(joined, spell):
    result = joined(clinical=clinical(map(spell, IDS)))
    assert list(result.cohort.outcome) == [0, 1] * 3
    assert f"04015 with {spell('04015')}" in result.warnings[0]


def test_different_extensions_do_not_match(joined):
    with pytest.raises(InputError, match="no recording in it"):
        joined(FEATURES.replace(",whole", ".pre,whole"), clinical(f"{name}.post" for name in IDS))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"features": FEATURES.replace("04043", "004015"), "clinical": CLINICAL.replace("04015", "4015")}, "could be"),
        ({"clinical": CLINICAL + "04015,1\n"}, "04015 has two rows that differ in stroke"),
        ({"features": FEATURES + "04015,whole,0,300.5,7,7,\n"}, "04015 has two different rows"),
        ({"clinical": CLINICAL.replace("recording", "id")}, "no column is headed `recording`"),
        ({"features": FEATURES.replace("2.25", "2.2x")}, "hrv_a of 04048 is '2.2x'"),
        ({"clinical": clinical(stroke="111111")}, "one class only"),
        ({"clinical": clinical(stroke="000011")}, r"too few subjects in stroke \(4 with 0, 2 with 1\)"),
        ({"features": "recording,a\n" + "".join(f"{name},7\n" for name in IDS)}, "a is constant"),
        ({"features": "recording,a\n" + "".join(f'{name},"1,{name[2:]}"\n' for name in IDS)}, "thousands comma"),
        ({"features": "recording,a\n" + "".join(f"{name},\n" for name in IDS)}, "no feature has a value"),
    ],
)
def test_unusable_tables_are_refused(joined, change, words):
    with pytest.raises(InputError, match=words):
        joined(**change)


def test_a_continuous_outcome_is_refused(joined):
    with pytest.raises(InputError, match="age is continuous"):
        joined("recording,age,a\n" + "".join(f"r{n},{50 + n},{n}\n" for n in range(9)), None, "age")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"outcome": "strok"}, "did you mean stroke"),
        ({"outcome": "rhythm"}, "--window"),
        ({"positive": "2"}, "never '2'"),
        ({"patterns": ["entropy"]}, r"no feature that fits 'entropy'; it has hrv_\*"),
        ({"from_names": "{a}{b}"}, "text between them"),
        ({"from_names": "s_{a}"}, "no recording's name fits"),
        ({"from_names": "{a}4{b}"}, "in two ways"),
    ],
)
def test_what_is_not_there_is_wrong_usage(joined, options, words):
    with pytest.raises(UsageError, match=words):
        joined(**options)


def test_every_row_that_is_left_out_has_its_reason(joined):
    features = FEATURES + "bad,,,,,,cannot be read\nlone,whole,0,9,1,1,\nblank,whole,0,9,1,1,\n"
    result = joined(features + FEATURES.splitlines()[1], CLINICAL + "bad,1\nblank,NA\nabsent,1\n04015,0\n")
    assert [(each.place.recording, each.reason, each.detail) for each in result.left_out] == [
        ("bad", Reason.FAILED, "cannot be read"),
        ("lone", Reason.NO_CLINICAL_ROW, ""),
        ("blank", Reason.NO_OUTCOME, ""),
        ("04015", Reason.REPEATED, ""),
        ("absent", Reason.NO_FEATURES_ROW, ""),
    ]
    assert len(result.cohort.places) == 6


@pytest.mark.parametrize(
    ("values", "positive", "classes"),
    [
        (["Yes", "no", "yes", "0", "Yes", "no"], None, ["no", "Yes"]),
        (["AFIB", "N"] * 3, None, ["N", "AFIB"]),
        (["no_af", "before_af"] * 3, None, ["no_af", "before_af"]),
        (["10", "9"] * 3, None, ["9", "10"]),
        (["b", "a"] * 3, "A", ["b", "a"]),
        (["a", "b", "a", "c", "a", "b"], "a", ["not a", "a"]),
    ],
)
def test_the_positive_class_is_second(joined, values, positive, classes):
    cohort = joined(clinical=clinical(stroke=values), positive=positive).cohort
    assert cohort.classes == classes
    assert cohort.classes[cohort.outcome[0]] == values[0]


def test_a_subject_column_is_used_or_warned_of(joined):
    assert list(joined(clinical=clinical(Patient="aabbcc")).cohort.subjects) == [0, 0, 1, 1, 2, 2]
    result = joined(clinical=clinical(animal="aabbcc"))
    assert len(set(result.cohort.subjects)) == 6
    assert "--subject animal" in result.warnings[0]
    assert not joined(clinical=clinical(animal="aabbcc"), subject="ANIMAL").warnings


def test_a_table_may_give_each_segment_its_outcome(joined):
    features = FEATURES + FEATURES.partition("\n")[2].replace("whole", "after")
    table = "recording,segment,stroke\n" + "".join(f"{name},,0\n{name},After,1\n" for name in IDS)
    assert list(joined(features, table).cohort.outcome) == [0] * 6 + [1] * 6
    assert joined(features, None, "segment").cohort.classes == ["after", "whole"]


def test_rhythm_takes_pure_windows_and_nothing_that_restates_it(joined):
    windows = [("N", 1, 0), ("AFIB", 1, 100), ("AFIB", 0, 60)]
    features = "recording,start_s,rhythm,rhythm_share,rhythm_pure,af_confirmed_burden_pct,hrv_a\n" + "".join(
        f"{name},{place},{rhythm},0.{place},{pure},{burden},{place}{name}\n"
        for name in IDS
        for place, (rhythm, pure, burden) in enumerate(windows)
    )
    result = joined(features, None, "rhythm")
    assert (result.cohort.features, result.cohort.classes, len(result.cohort.places)) == (["hrv_a"], ["N", "AFIB"], 12)
    assert {each.reason for each in result.left_out} == {Reason.MIXED_RHYTHM}


def test_a_labs_own_table_needs_no_other_and_its_roles_are_no_features(joined):
    table = clinical(subject="123456", treated="001111", site="aabbcc", qt="314159", copy="292929")
    result = joined(table, None, subgroup="treated")
    assert result.cohort.features == ["qt", "copy"]
    assert {title: int(rows.sum()) for title, rows in result.cohort.subgroups.items()} == {
        "treated = 0": 2,
        "treated = 1": 4,
    }
    assert "copy of the outcome: copy" in result.warnings[0]


def test_names_can_stand_in_for_a_table(joined):
    names = [f"s_{subject}_{task}" for subject in ("00", "01", "02") for task in ("rest", "maths")]
    features = "recording,a\n" + "".join(f"{name},{place}\n" for place, name in enumerate([*names, "pilot"]))
    result = joined(features, None, "task", from_names="s_{subject}_{task}")
    assert (result.cohort.classes, list(result.cohort.subjects)) == (["rest", "maths"], [0, 0, 1, 1, 2, 2])
    assert [each.place.recording for each in result.left_out] == ["pilot"]


def test_choices_are_the_same_before_and_after_the_features_exist(joined, tmp_path):
    joined(clinical=clinical(subject="aabbcc"))
    offered = choices(tmp_path / "features.csv", tmp_path / "clinical.csv")
    assert offered == choices(None, tmp_path / "clinical.csv")
    assert (offered.outcomes, offered.subjects, offered.subject) == ({"stroke": ["0", "1"]}, ["subject"], "subject")


def test_counts_that_describe_the_measurement_are_features_only_if_named(tmp_path):
    path = tmp_path / "own.csv"
    rows = (f"r{row},{row % 2},{row},{row * row}" for row in range(8))
    path.write_text("\n".join(["recording,ill,hrv_nn_count,hrv_sdnn_ms", *rows]))
    assert list(join(Design(path, None, "ill", patterns=("hrv",))).cohort.features) == ["hrv_sdnn_ms"]
    assert list(join(Design(path, None, "ill", patterns=("hrv_nn_count",))).cohort.features) == ["hrv_nn_count"]
