"""A finished study."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hrvstudio.study.batch.provenance import Provenance
from hrvstudio.study.cohort import Cohort
from hrvstudio.study.joining import Design
from hrvstudio.study.models import Model
from hrvstudio.study.sections import Section, Sheet
from hrvstudio.study.settings import StudySettings


@dataclass(frozen=True, eq=False)
class Study:
    design: Design
    settings: StudySettings
    cohort: Cohort
    sections: Sequence[Section]
    """The cohort's own is first."""
    model: Model | None
    provenance: Provenance | None

    @property
    def sheets(self) -> dict[str, Sheet]:
        return {sheet.name: sheet for section in self.sections for sheet in section.sheets}

    @property
    def summary(self) -> dict[str, Any]:
        return {key: value for section in self.sections for key, value in section.summary.items()}

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for section in self.sections for warning in section.warnings))
