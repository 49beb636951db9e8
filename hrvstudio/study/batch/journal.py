"""The answers of an unfinished run, a line of JSON each, in a hidden file beside its feature table."""

from __future__ import annotations

import hashlib
import inspect
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hrvstudio import api
from hrvstudio.errors import InputError
from hrvstudio.export.features import DescribedRow
from hrvstudio.review.fingerprint import digest
from hrvstudio.study.batch.inputs import Input
from hrvstudio.study.batch.request import Answer, Request
from hrvstudio.study.batch.stamps import Stamp, Stamps
from hrvstudio.version import __version__

_FORMAT_VERSION = 2


class Journal:
    """Each line stands alone, so one that is torn, or is of another run, costs only itself."""

    def __init__(
        self, features_csv: Path, request: Request, plan: api.Plan, stamps: Stamps, on_note: Callable[[str], None]
    ) -> None:
        self.path = features_csv.with_name(f".{features_csv.name}.journal")
        self._run = [__version__, asdict(request), [_source_digest(plugin.run) for plugin, _ in plan]]
        self._stamps, self._on_note = stamps, on_note
        self._writable = True

    def recall(self, items: Sequence[Input]) -> dict[Input, Answer]:
        """The answers that the same work on the same files would give again."""
        by_key = {self._key(item): item for item in items}
        answers = {}
        for line in self._lines():
            with suppress(ValueError, TypeError, LookupError, RecursionError):
                entry = json.loads(line)
                item, answer = by_key[entry["key"]], _answer(entry)
                unchanged = entry["format_version"] == _FORMAT_VERSION and entry["stamp"] == self._stamp(item, answer)
                if unchanged and all(map(os.path.isfile, answer.written)):
                    answers[item] = answer
        if answers:
            self._on_note(f"resuming an interrupted run: {len(answers):,} of {len(items):,} inputs are already done")
        elif os.path.lexists(self.path):
            self._on_note("starting anew: the settings, software or recordings differ from the interrupted run's")
        return answers

    def add(self, item: Input, answer: Answer) -> None:
        """A failure is not kept, since its cause may pass."""
        if answer.failed or not self._writable:
            return
        entry = {
            "format_version": _FORMAT_VERSION,
            "key": self._key(item),
            "stamp": self._stamp(item, answer),
            "rows": answer.rows,
            "dictionary": next((row.entries for row in answer.rows if isinstance(row, DescribedRow)), {}),
            "messages": answer.messages,
            "files": answer.files,
            "written": answer.written,
        }
        try:
            with self.path.open("ab") as file:
                # The line break comes first, to end a torn line.
                file.write(b"\n" + _json(entry))
        except OSError as error:
            self._writable = False
            self._on_note(f"{self.path} cannot be written ({error.strerror}), so this run cannot be resumed")

    def remove(self) -> None:
        with suppress(OSError):
            self.path.unlink()

    def _lines(self) -> Iterator[bytes]:
        with suppress(OSError), self.path.open("rb") as file:
            yield from file

    def _key(self, item: Input) -> str:
        return hashlib.sha256(_json([self._run, asdict(item)])).hexdigest()

    def _stamp(self, item: Input, answer: Answer) -> Stamp:
        return self._stamps.of(filter(None, (item.path, *answer.files)))


def _answer(entry: dict[str, Any]) -> Answer:
    files, written = (tuple(map(Path, entry[name])) for name in ("files", "written"))
    entries = {name: (unit, meaning) for name, (unit, meaning) in dict(entry["dictionary"]).items()}
    return Answer(
        [DescribedRow(row, entries) for row in entry["rows"]], list(entry["messages"]), files=files, written=written
    )


def _json(value: object) -> bytes:
    """Beyond JSON's own types there are only paths and NumPy's numbers."""
    return json.dumps(
        value, default=lambda each: str(each.absolute()) if isinstance(each, Path) else each.item()
    ).encode()


def _source_digest(function: Callable[..., object]) -> str:
    """A lab's own plugin changes with no change of the software's version."""
    try:
        return digest(Path(inspect.getfile(function)))
    except (TypeError, InputError):
        return ""
