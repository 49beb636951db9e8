"""What is done to a review with no reviewer there: detecting its beats, and accepting every correction."""

from __future__ import annotations

from hrvstudio import text
from hrvstudio.analysis.contract import Progress
from hrvstudio.errors import InputError
from hrvstudio.heartbeat.annotating import DETECTOR, ecg_leads, find_beats
from hrvstudio.model import Edit
from hrvstudio.review.review import Review


def awaits_detection(review: Review) -> bool:
    """A raw ECG does, unless its detection was undone or its beats deleted."""
    tried = any(step.author == DETECTOR for step in review.history)
    return not len(review.beats) and not tried and bool(ecg_leads(review.recording))


def prepared(
    review: Review, detect: bool = False, correct: bool = False, progress: Progress = lambda fraction: None
) -> Review:
    """The review with beats, as the window would have it on opening. What is done is warned of, and not saved.

    `detect` detects them even where there are some.
    """
    detect = detect or awaits_detection(review)
    if not detect and not correct:
        return review
    review, recording = review.in_memory(), review.recording
    done = []
    if detect:
        channels = ecg_leads(recording) or recording.channels
        if not ecg_leads(recording) and len(channels) != 1:
            way_out = "choose one channel with --channel" if channels else "it has no signals"
            raise InputError(f"{recording.name}: there is no ECG lead to detect beats on; {way_out}")
        found = find_beats(review.snapshot, channels, 0.0, recording.duration_s, progress)
        review.apply(found.edit(review.snapshot), DETECTOR)
        done.append(found.summary)
    if correct:
        from hrvstudio.heartbeat.corrections import propose_corrections

        edits = [finding.accept for finding in propose_corrections(review.snapshot) if finding.accept]
        review.apply(Edit.from_edits(f"Accept {text.count(len(edits), 'correction')}", edits), DETECTOR)
        done.append(f"made {text.count(len(edits), 'interval correction')}")
    return review.in_memory(*(f"{sentence} (automatic, not reviewed)" for sentence in done))


def remarks(review: Review) -> list[str]:
    """What was inferred, repaired or edited on the way from the file to these beats."""
    edits = [f"with {text.count(review.edit_count, 'edit')}"] if review.edit_count else []
    return [*review.recording.notes, *review.recording.warnings, *review.notices, *edits]
