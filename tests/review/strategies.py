"""Random edits, as a reviewer could ask for them."""

from dataclasses import replace

from hypothesis import strategies as st

from hrvstudio.errors import ReviewError
from hrvstudio.model import Span, SpanKind
from hrvstudio.review import edits

VERBS = ("add", "move", "delete", "relabel", "span", "resize", "unspan", "undo", "redo")
shares = st.floats(0, 0.999)
wishes = st.lists(st.tuples(st.sampled_from(VERBS), shares, shares, st.sampled_from("NVS")), max_size=30)


def carry_out(review, verb, first, second, label):
    """A wish that makes no sense at this point is refused, which must change nothing."""
    snapshot, duration_s = review.snapshot, review.recording.duration_s
    low, high = sorted((first, second))
    times_s, spans = snapshot.beats.times_s, snapshot.spans
    some = times_s[int(low * len(times_s)) : int(high * len(times_s)) + 1]
    start_s, end_s = low * duration_s, high * duration_s + 0.5
    kind = {"N": SpanKind.RHYTHM, "V": SpanKind.RHYTHM, "S": SpanKind.EXCLUDED}[label]
    try:
        if verb in ("undo", "redo"):
            getattr(review, verb)()
        elif verb == "add":
            review.apply(edits.add_beat(snapshot, first * duration_s, label))
        elif verb == "span":
            review.apply(edits.add_span(snapshot, Span(kind, start_s, end_s, label)))
        elif verb == "move" and len(some):
            review.apply(edits.move_beat(snapshot, some[0], second * duration_s))
        elif verb == "delete":
            review.apply(edits.delete_beats(snapshot, some[:5]))
        elif verb == "relabel":
            review.apply(edits.relabel_beats(snapshot, some, label))
        elif verb in ("resize", "unspan") and len(spans):
            span = spans[int(first * len(spans))]
            changed = replace(span, start_s=start_s, end_s=end_s)
            review.apply(edits.change_span(snapshot, span, changed) if verb == "resize" else edits.delete_spans([span]))
    except ReviewError:
        assert review.snapshot is snapshot
