"""How a study is run. The command's flags and the window's form both fill this in."""

from __future__ import annotations

from dataclasses import dataclass

from hrvstudio.errors import UsageError

CLASSIFIERS = ("svm", "bagged-trees", "tree", "nearest-neighbours", "discriminant", "best", "none")
VALIDATIONS = ("subject", "rows", "paper")
HIGHEST_SEED = 2**31 - 1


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

    def __post_init__(self) -> None:
        for name, known in (("classifier", CLASSIFIERS), ("validation", VALIDATIONS)):
            if getattr(self, name) not in known:
                raise UsageError(f"there is no {name} {getattr(self, name)!r}; choose from {', '.join(known)}")
        if self.select is not None and self.select < 1:
            raise UsageError(f"the number of features to select must be 1 or more, not {self.select}")
        if self.folds < 2:
            raise UsageError(f"the number of folds must be 2 or more, not {self.folds}")
        if not 0 <= self.seed <= HIGHEST_SEED:
            raise UsageError(f"the seed must be from 0 to {HIGHEST_SEED:,}, not {self.seed}")
        if not 0 < self.alpha < 1:
            raise UsageError(f"the level of significance must lie between 0 and 1, not {self.alpha:g}")
