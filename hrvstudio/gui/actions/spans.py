"""Turning a selected range into a segment, a rhythm or an excluded span."""

from __future__ import annotations

import itertools
from dataclasses import replace
from functools import partial

from hrvstudio import text
from hrvstudio.gui import dialogs
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.workspace import Workspace
from hrvstudio.model import RHYTHM_NAMES, Span, SpanKind
from hrvstudio.review import edits

_LEAST_SEGMENT_S = 60.0
_RHYTHM_KEYS = {"N": ("Shift+N",), "AFIB": ("Shift+A",), "AFL": ("Shift+F",)}


def install(page: ReviewPage) -> None:
    workspace, add = page.workspace, page.commands.add

    def one_range() -> bool:
        return len(workspace.selection.ranges_s) == 1

    def can_rename() -> bool:
        return [span.kind for span in workspace.selection.spans] in ([SpanKind.SEGMENT], [SpanKind.EXCLUDED])

    segment, exclude = partial(_ask_segment, page), partial(_mark, workspace, SpanKind.EXCLUDED, "noise")
    add("segment", "spans/mark", "Make a se&gment…", segment, "G", when=one_range, icon="segment", short="Segment")
    add(
        "exclude", "spans/mark", "E&xclude from analysis", exclude, "X", when=one_range, icon="exclude", short="Exclude"
    )
    rhythms = page.commands.submenu(
        "rhythm", "spans/mark", "Mark a &rhythm", when=one_range, icon="rhythm", short="Rhythm"
    )
    for label, name in RHYTHM_NAMES.items():
        mark = partial(_mark, workspace, SpanKind.RHYTHM, label)
        add(f"rhythm_{label}", rhythms, name, mark, *_RHYTHM_KEYS.get(label, ()), when=one_range)
    add(
        "rhythm_segments",
        "spans/mark",
        "Make segments from r&hythms",
        partial(_segments_from_rhythms, workspace),
        "Shift+G",
        when=lambda: len(workspace.snapshot.spans.of_kind(SpanKind.RHYTHM)),
    )
    add("rename", "spans/change", "Re&name…", partial(_ask_new_name, page), "F2", when=can_rename)
    page.context_commands += ["segment", "exclude", "rhythm", "rename"]


def _mark(workspace: Workspace, kind: SpanKind, label: str) -> None:
    span = Span(kind, *workspace.selection.ranges_s[0], label)
    if (edit := workspace.edit(lambda snapshot: edits.add_span(snapshot, span))) is not None:
        # An excluded span left selected would be what Run analyses next.
        workspace.select_spans(edit.added_spans[-1:] if kind is not SpanKind.EXCLUDED else ())


def _segments_from_rhythms(workspace: Workspace) -> None:
    """From the selected rhythm spans, or else from all that are long enough to analyse."""
    rhythms = [span for span in workspace.selection.spans if span.kind is SpanKind.RHYTHM]
    everything = workspace.snapshot.spans.of_kind(SpanKind.RHYTHM)
    chosen = rhythms or [span for span in everything if span.duration_s >= _LEAST_SEGMENT_S]
    if not chosen:
        workspace.failed.emit(f"no rhythm lasts {_LEAST_SEGMENT_S:g} s; select the ones to make segments from")
    elif workspace.edit(lambda snapshot: edits.segments_from(snapshot, chosen)):
        workspace.select_spans(edits.segment_of(span) for span in chosen)
        if short := 0 if rhythms else len(everything) - len(chosen):
            made = text.count(len(chosen), "segment")
            workspace.said.emit(
                f"Made {made}; left out {text.count(short, 'rhythm span')} under {_LEAST_SEGMENT_S:g} s"
            )


def _ask_segment(page: ReviewPage) -> None:
    taken = {span.label for span in page.workspace.snapshot.spans.of_kind(SpanKind.SEGMENT)}
    name = next(name for number in itertools.count(1) if (name := f"Segment {number}") not in taken)
    dialogs.ask_text(
        page, "New segment", "Name of the segment:", name, partial(_mark, page.workspace, SpanKind.SEGMENT)
    )


def _ask_new_name(page: ReviewPage) -> None:
    workspace = page.workspace
    span = workspace.selection.spans[0]

    def rename(name: str) -> None:
        if edit := workspace.edit(lambda snapshot: edits.change_span(snapshot, span, replace(span, label=name))):
            workspace.select_spans(edit.added_spans)

    prompt = "Name of the segment:" if span.kind is SpanKind.SEGMENT else "Why it is excluded:"
    dialogs.ask_text(page, "Rename", prompt, span.label, rename)
