"""What the validation of a classifier found, for the sheets, the figures and the words to share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from hrvstudio.study.classifiers.scoring import Scores
from hrvstudio.study.classifiers.validation import Validation
from hrvstudio.study.cohort import Cohort
from hrvstudio.study.settings import StudySettings


@dataclass(frozen=True, eq=False)
class Run:
    """One set of features, validated."""

    validation: Validation
    scores: Scores


@dataclass(frozen=True, eq=False)
class Findings:
    cohort: Cohort
    settings: StudySettings
    main: Run
    compared: Mapping[str, Run]
    """Gadhoumi's sets of features, by title."""
    kinds: Mapping[str, Scores]
    """Each kind of model, if there was a choice."""

    @property
    def runs(self) -> dict[str, Run]:
        return {"Selected features" if self.settings.select else "All features": self.main, **self.compared}

    @property
    def is_optimistic(self) -> bool:
        return self.settings.validation != "subject"

    def titled(self, title: str) -> str:
        return f"{title} (optimistic)" if self.is_optimistic else title

    @property
    def fold_count(self) -> int:
        return int(self.main.validation.folds.max()) + 1

    @property
    def protocol(self) -> str:
        repeats = len(self.main.validation.folds)
        how = {"subject": "subject", "rows": "row", "paper": "row, after choosing on all the data"}
        times = f", repeated {repeats} times" if repeats > 1 else ""
        return self.titled(f"{self.fold_count}-fold cross-validation by {how[self.settings.validation]}{times}")

    @property
    def selected(self) -> list[str]:
        """The features of the model that is trained on all the rows."""
        return [self.cohort.features[column] for column in self.main.validation.final.columns]

    @property
    def selection_shares(self) -> dict[str, float]:
        """The share of the folds that kept each feature, the commonest first."""
        choices = self.main.validation.choices
        counts = Counter(self.cohort.features[column] for choice in choices for column in choice.columns)
        counts.update(dict.fromkeys(self.selected, 0))
        return {name: count / len(choices) for name, count in counts.most_common()}
