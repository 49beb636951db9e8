"""The CHA2DS2-VASc score of one patient. Lip et al., Chest 2010;137:263-272."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from hrvstudio.errors import UsageError

HIGHEST_SCORE = 9
OLDEST_YEARS = 120


@dataclass(frozen=True)
class Factor:
    name: str
    title: str
    points: int


FACTORS = (
    Factor("heart_failure", "Congestive heart failure or left ventricular dysfunction", 1),
    Factor("hypertension", "Hypertension", 1),
    Factor("diabetes", "Diabetes mellitus", 1),
    Factor("prior_stroke", "Prior stroke, TIA or thromboembolism", 2),
    Factor("vascular_disease", "Vascular disease: myocardial infarction, peripheral arteries or aortic plaque", 1),
    Factor("female", "Female sex", 1),
)
"""All but age."""


def score(age_years: float, present: Collection[str] = ()) -> int:
    """`present` names the FACTORS that the patient has. Age gives 1 point from 65 years, and 2 from 75."""
    points = {factor.name: factor.points for factor in FACTORS}
    if unknown := sorted(set(present) - set(points)):
        raise UsageError(f"{unknown[0]!r} is no risk factor of CHA2DS2-VASc; choose from {', '.join(points)}")
    if not 0 <= age_years <= OLDEST_YEARS:
        raise UsageError(f"an age of {age_years:g} years cannot be right; give one from 0 to {OLDEST_YEARS}")
    return int(age_years >= 65) + int(age_years >= 75) + sum(points[name] for name in set(present))
