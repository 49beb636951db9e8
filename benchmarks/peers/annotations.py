"""Reading a WFDB annotation file: every annotation's sample, symbol, subtype and note."""

from importlib.metadata import version
from pathlib import Path

import numpy as np
import wfdb

from hrvstudio.formats.wfdb.members import read_annotations
from peers import Contest, require


def prepare(folder: Path) -> Contest:
    path = folder / "ltafdb" / "07.atr"
    name = f"wfdb {version('wfdb')}"

    def check(ours, theirs):
        wanted = theirs[name]
        notes = {place: note.rstrip("\0") for place, note in enumerate(wanted.aux_note) if note}
        return require(
            np.array_equal(ours.ticks, wanted.sample)
            and ours.symbols.tolist() == wanted.symbol
            and np.array_equal(ours.subtypes, wanted.subtype)
            and ours.notes == notes,
            f"all {len(wanted.sample):,} equal wfdb's",
        )

    return Contest(
        "Reading a day of WFDB annotations",
        target=5,
        ours=lambda: read_annotations(path),
        peers={name: lambda: wfdb.rdann(str(path.with_suffix("")), "atr")},
        check=check,
    )
