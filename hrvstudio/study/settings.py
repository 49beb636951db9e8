"""How a study is run. The command's flags and the window's form both fill this in."""

from __future__ import annotations

from dataclasses import dataclass

CLASSIFIERS = ("svm", "bagged-trees", "tree", "nearest-neighbours", "discriminant", "best", "none")
VALIDATIONS = ("subject", "rows", "paper")


@dataclass(frozen=True, kw_only=True)
class StudySettings:
    classifier: str = "svm"
    """One of CLASSIFIERS. `best` chooses among the models by cross-validation, inside each fold."""
    select: int | None = None
    """Keep at most this many features, by mRMR and forward search."""
    validation: str = "subject"
    """One of VALIDATIONS. The other two are optimistic: `rows` lets a subject's rows fall on both sides of a split,
    and `paper` also groups and selects on all the data before it validates."""
    folds: int = 5
    seed: int = 0
    alpha: float = 0.05
    """The level of significance, and the false-discovery rate."""
