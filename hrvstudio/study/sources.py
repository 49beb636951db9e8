"""A study's tables side by side: every column, lined up with the rows of features."""

from __future__ import annotations

import difflib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hrvstudio.errors import UsageError
from hrvstudio.study.feature_columns import BOOKKEEPING
from hrvstudio.study.matching import Matches, match_rows
from hrvstudio.study.names import columns_from_names
from hrvstudio.study.tables import Column, Table, key_of, listed, read_recordings_table


@dataclass(frozen=True)
class Sources:
    features: Table
    matches: Matches | None
    """None if there is no clinical table."""
    columns: Mapping[str, Column]
    """By key. Of two with one heading, the names' wins over the clinical table's, and that over the features'."""

    def find(self, name: str) -> Column:
        key = key_of(name)
        if key in self.columns:
            return self.columns[key]
        if key == "rhythm":
            raise UsageError(f"{self.features.name} has no rhythm, which only windows have; analyse with --window")
        for close in difflib.get_close_matches(key, self.columns, n=1, cutoff=0.75):
            raise UsageError(f"there is no column {name!r}; did you mean {self.columns[close].name}?")
        if added := [column.name for column in self.columns.values() if not self.is_of_features(column)]:
            raise UsageError(f"there is no column {name!r}; choose from {listed(added, 20)}")
        raise UsageError(
            f"{self.features.name} has no column {name!r}; give a table that has it with --clinical, "
            "or read it from the recordings' names with --from-names"
        )

    def is_of_features(self, column: Column) -> bool:
        return self.features.columns.get(column.key) is column


def read_sources(features: Path, clinical: Path | None, from_names: str) -> Sources:
    table = read_recordings_table(features)
    added = columns_from_names(from_names, table.cells("recording")) if from_names else []
    matches = None
    if clinical:
        facts = read_recordings_table(clinical)
        matches = match_rows(table, facts)
        added += [
            column.take(matches.rows)
            for key, column in facts.columns.items()
            if key == "rhythm" or not (key in table.columns and BOOKKEEPING.fullmatch(key))
        ]
    columns: dict[str, Column] = {}
    for column in (*added, *table.columns.values()):
        columns.setdefault(column.key, column)
    return Sources(table, matches, columns)
