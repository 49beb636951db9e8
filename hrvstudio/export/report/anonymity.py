"""A case without what could tell whose it is. The chapters never see what is taken out here."""

from __future__ import annotations

import re
from dataclasses import replace

from hrvstudio import text
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.export.anonymous import LEFT_OUT, neutral_id, scrubbed
from hrvstudio.export.report.case import Case
from hrvstudio.heartbeat.annotating import DETECTOR
from hrvstudio.model import RHYTHM_NAMES, Notes, Pin, Segment, Snapshot, Spans

EXPLANATION = (
    "The names of the recording and its files, its date, the patient, the reviewer and the authors of edits are left "
    "out. So are comments, captions and what the file's reader said, since free text could name someone. The names of "
    "segments, spans and channels remain, less those names, paths and dates: check them. Times of day and the signals "
    "remain."
)


def anonymised(case: Case) -> Case:
    mask = _Mask(case)
    return replace(
        case,
        snapshot=mask.snapshot(case.snapshot),
        outcomes=[mask.outcome(outcome) for outcome in case.outcomes],
        notes=Notes(tuple(Pin(pin.time_s) for pin in case.notes.pins)),
    )


class _Mask:
    """Each snapshot and segment has one stand-in, since outcomes are grouped by them."""

    def __init__(self, case: Case) -> None:
        self._original = recording = case.recording
        people = {case.notes.patient, case.notes.reviewer, *(step.author for step in case.steps)} - {DETECTOR}
        parts = {
            part for name in people for part in re.findall(r"[^\W_]+", name) if len(part) > 2 or not part.isascii()
        }
        either = "|".join(map(re.escape, sorted(parts, key=len, reverse=True))) or "(?!)"
        self._people = re.compile(f"(?<![a-z0-9])(?:{either})(?![a-z0-9])", re.IGNORECASE)
        self._snapshots: dict[Snapshot, Snapshot] = {}
        self._segments: dict[Segment, Segment] = {}
        withheld = f"{text.count(len(recording.warnings), 'warning')} about the file, left out for anonymity"
        self._recording = replace(
            recording,
            name=case.options.alias or neutral_id(),
            channels=tuple(replace(channel, name=self.words(channel.name)) for channel in recording.channels),
            files=(),
            start_date=None,
            annotator="",
            notes=(),
            warnings=(withheld,) if recording.warnings else (),
        )

    def words(self, words: str) -> str:
        return self._people.sub(LEFT_OUT, scrubbed(words, self._original))

    def snapshot(self, snapshot: Snapshot) -> Snapshot:
        if snapshot not in self._snapshots:
            labels = {
                label: self.words(label) for label in {span.label for span in snapshot.spans} - RHYTHM_NAMES.keys()
            }
            spans = Spans(replace(span, label=labels.get(span.label, span.label)) for span in snapshot.spans)
            self._snapshots[snapshot] = replace(snapshot, recording=self._recording, spans=spans)
        return self._snapshots[snapshot]

    def segment(self, segment: Segment) -> Segment:
        if segment not in self._segments:
            self._segments[segment] = replace(
                segment,
                name=self.words(segment.name),
                snapshot=self.snapshot(segment.snapshot),
                window_of=segment.window_of and self.segment(segment.window_of),
            )
        return self._segments[segment]

    def outcome(self, outcome: Outcome) -> Outcome:
        given, words = outcome.result, self.words
        result = replace(
            given,
            features=[replace(each, reason=words(each.reason)) if each.reason else each for each in given.features],
            figures=[replace(each, title=words(each.title), caption=words(each.caption)) for each in given.figures],
            warnings=[*map(words, given.warnings)],
            exclusions=[*map(words, given.exclusions)],
        )
        return replace(outcome, segment=self.segment(outcome.segment), result=result, error=words(outcome.error))
