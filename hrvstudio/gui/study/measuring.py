"""The features of a folder, kept from one run of a study to the next. No Qt: it runs in the background."""

from __future__ import annotations

import hashlib
import os
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hrvstudio import text
from hrvstudio.analysis.contract import Progress, progress_part
from hrvstudio.export.files import make_folder
from hrvstudio.folders import data_folder
from hrvstudio.study.batch import Answer, Input, Request, collect, run_batch
from hrvstudio.study.batch.outputs import write_features
from hrvstudio.study.batch.stamps import Stamp, Stamps
from hrvstudio.study.sections import Section, Sheet


@dataclass(frozen=True)
class Measured:
    folder: Path
    request: Request
    inputs: Sequence[Input]
    answers: Sequence[Answer]
    notes: Sequence[str]

    @property
    def failures(self) -> list[tuple[str, str]]:
        return [(item.output_name, _reason(answer)) for item, answer in self._pairs if answer.failed]

    @property
    def _pairs(self) -> list[tuple[Input, Answer]]:
        return list(zip(self.inputs, self.answers, strict=True))

    def write(self, features_csv: Path) -> None:
        write_features(self.request, self.inputs, self.answers, features_csv)

    def section(self) -> Section:
        failures, total = self.failures, len(self.inputs)
        remarks = [
            (item.output_name, message.removeprefix(f"{item.output_name}: "))
            for item, answer in self._pairs
            for message in answer.messages
            if not answer.failed
        ]
        sheets = [
            Sheet(name, title, ("recording", name), rows, shown={"recording": "Recording", name: name.title()})
            for name, title, rows in (("reason", "Not analysed", failures), ("remark", "Remarks", remarks))
        ]
        done = f"Analysed {total - len(failures):,} of {text.count(total, 'recording')} in {self.folder}."
        warnings = [f"{text.count(len(failures), 'recording')} could not be analysed."] if failures else []
        return Section("Recordings", sentences=[done, *self.notes], warnings=warnings, sheets=sheets)


class Measurer:
    """Analyses only the recordings whose files, review or settings have changed since it last did."""

    def __init__(self) -> None:
        self._request: Request | None = None
        self._known: dict[Input, tuple[Stamp, Answer]] = {}
        # A cancelled run may still be ending when the next starts.
        self._lock = threading.Lock()

    def measure(
        self, folder: Path, request: Request, clinical: Path | None, progress: Progress, say: Callable[[str], None]
    ) -> Measured:
        with self._lock:
            notes: list[str] = []
            inputs = [item for item in collect([folder], on_note=notes.append) if item.path != clinical]
            stamps = Stamps(item.path for item in inputs if item.path)
            if request != self._request:
                self._request, self._known = request, {}
            answers = {
                item: answer
                for item, (stamp, answer) in self._known.items()
                if item in inputs and stamp == _stamp(stamps, item, answer)
            }
            kept, waiting = len(answers), [item for item in inputs if item not in answers]
            notes += [f"Kept from the last run, as unchanged: {text.count(kept, 'recording')}."] if kept else []

            def keep(item: Input, answer: Answer) -> None:
                answers[item] = answer
                if not answer.failed:
                    self._known[item] = (_stamp(stamps, item, answer), answer)
                say(f"Analysing: {len(answers):,} of {text.count(len(inputs), 'recording')} done")

            destination = features_path(folder)
            make_folder(destination.parent)
            if waiting:
                say(f"Analysing {text.count(len(waiting), 'recording')}")
                rest = progress_part(progress, kept / len(inputs), 1.0)
                run_batch(request, waiting, destination, progress=rest, on_answer=keep, on_note=notes.append)
            measured = Measured(folder, request, inputs, [answers[item] for item in inputs], notes)
            measured.write(destination)
            return measured


def features_path(folder: Path) -> Path:
    """In the user's data folder, where an interrupted batch is found again; the recordings' may be read-only."""
    key = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    return data_folder() / "studies" / key / "features.csv"


def _stamp(stamps: Stamps, item: Input, answer: Answer) -> Stamp:
    return stamps.of(filter(None, (item.path, *answer.files)))


def _reason(answer: Answer) -> str:
    return str(answer.rows[0].get("warnings") or "") if answer.rows else "; ".join(answer.messages)
