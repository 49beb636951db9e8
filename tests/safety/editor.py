"""Edits a recording until it is killed. After each step it prints the revision and a digest of what it would show."""

import hashlib
import os
import random
import sys
from pathlib import Path

from hrvstudio.model import Span, SpanKind
from hrvstudio.review import edits, open_review


def digest(review):
    shown = review.beats.times_s.tobytes() + review.beats.labels.tobytes() + repr(list(review.spans)).encode()
    return f"{len(review.history)} {review.edit_count} {hashlib.sha256(shown).hexdigest()[:16]}"


def take_step(review, seed):
    """The same seed and review give the same step, so the test can tell what an unfinished one would have been."""
    chance, snapshot = random.Random(f"{seed} {len(review.history)}"), review.snapshot
    kind, times_s = chance.choice(["undo", "redo", "one", "all", "delete", "span"]), snapshot.beats.times_s
    beat_s = float(chance.choice(times_s))
    if kind == "undo" and review.next_undo:
        review.undo()
    elif kind == "redo" and review.next_redo:
        review.redo()
    elif kind == "delete":
        review.apply(edits.delete_beats(snapshot, [beat_s]))
    elif kind == "span":
        review.apply(edits.add_span(snapshot, Span(SpanKind.SEGMENT, 0.0, 1 + beat_s / 2, f"{len(review.history)}")))
    else:
        label = chance.choice(sorted({"N", "S", "V"} - {str(snapshot.beats.labels[times_s == beat_s][0])}))
        review.apply(edits.relabel_beats(snapshot, times_s if kind == "all" else [beat_s], label))


def main():
    review = open_review(Path(sys.argv[1]))
    while True:
        os.write(1, f"{digest(review)}\n".encode())
        take_step(review, sys.argv[2])
