import pytest

from hrvstudio.errors import UsageError
from hrvstudio.study.cha2ds2_vasc import FACTORS, score
from hrvstudio.study.risk_columns import risk_scores
from hrvstudio.study.tables import Column, key_of

PATIENTS = {
    "Age (years)": ["64", "75", "６５,5"],
    "Sex": ["M", "female", "m"],
    "CHF": ["0", "1", "1"],
    "HTN": ["no", "Yes", "no"],
    "Diabetes mellitus": ["FALSE", "TRUE", "FALSE"],
    "Prior stroke/TIA": ["n", "y", "n"],
    "vascular_disease": ["0", "1", "0"],
    "stroke": ["1", "1", "0"],
}


def scores(outcome="stroke", without=(), times=1, **changes):
    table = {name: cells for name, cells in (PATIENTS | changes).items() if name not in without}
    columns = {key_of(name): Column(name, cells * times, "table.csv") for name, cells in table.items()}
    return risk_scores(columns, columns[outcome])


def test_points_are_the_published_ones():
    assert [score(age) for age in (64.9, 65, 74.9, 75)] == [0, 1, 1, 2]
    assert {factor.name: score(40, [factor.name]) for factor in FACTORS} == dict.fromkeys(
        ["heart_failure", "hypertension", "diabetes", "vascular_disease", "female"], 1
    ) | {"prior_stroke": 2}


@pytest.mark.parametrize("patient", [(-1, []), (float("nan"), []), (70, ["smoking"])])
def test_an_impossible_patient_is_refused(patient):
    with pytest.raises(UsageError):
        score(*patient)


def test_columns_are_read_in_their_usual_spellings():
    assert scores().values == [0, 9, 2]
    assert scores(without=["Sex"], male=["1", "0", "1"]).values == [0, 9, 2]


def test_an_unknown_value_gives_no_score_and_a_reason():
    found = scores(HTN=["", "maybe", "no"])
    assert found.values == [None, None, 2]
    assert found.reasons == ["HTN is not given", "HTN is 'maybe', not yes or no", ""]
    assert scores(Sex=["0", "1", "0"]).values == [None] * 3


def test_a_missing_column_gives_no_scores():
    found = scores(without=["HTN"])
    assert not found.values
    assert "no column for hypertension" in found.sentence


def test_the_outcome_is_never_a_risk_factor():
    for found in (
        scores(without=["Prior stroke/TIA"]),
        scores("event", without=["Prior stroke/TIA"], times=4, event=["yes", "yes", "no"]),
    ):
        assert not found.values
        assert "risk factor stroke is the outcome" in found.sentence


def test_a_later_stroke_does_not_count_beside_a_prior_one():
    assert scores("died", died=["0", "0", "1"]).values == [0, 9, 2]


def test_a_ready_score_is_taken_as_it_is():
    assert scores(**{"CHA₂DS₂-VASc": ["3", "", "12"]}).values == [3, None, None]
