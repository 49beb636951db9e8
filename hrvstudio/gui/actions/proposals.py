"""What analyses show along the timeline: their traces, and the spans that they propose, as a queue."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject

from hrvstudio import text
from hrvstudio.analysis.contract import Plugin, Progress
from hrvstudio.analysis.outcome import Outcome
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.queue.state import Source
from hrvstudio.heartbeat.findings import Finding
from hrvstudio.model import Snapshot, Span, SpanKind, Spans


def install(page: ReviewPage) -> None:
    proposals, workspace = _Proposals(page), page.workspace
    page.results.changed.connect(proposals.refresh)
    if "af" in workspace.catalog.plugins:

        def find_af() -> None:
            form = page.analyses.form("af")
            page.analyses.start([form], [workspace.snapshot.whole()])
            if "proposed/af" in page.queue.sources:  # finding the same episodes again announces nothing
                page.show_queue("proposed/af")

        page.commands.add(
            "find_af",
            "analyse/run",
            "Find atrial &fibrillation",
            find_af,
            "Ctrl+F",
            when=lambda: len(workspace.snapshot.beats),
            icon="find",
            short="Find AF",
        )


class _Proposals(QObject):
    def __init__(self, page: ReviewPage) -> None:
        super().__init__(page)
        self._page = page
        self._offered: dict[Plugin, tuple[Span, ...]] = {}

    def refresh(self) -> None:
        page = self._page
        # Of an analysis's runs, the latest speaks for it.
        latest: dict[Plugin, list[Outcome]] = {}
        runs = {entry.plugin: entry.run for entry in sorted(page.results.entries, key=lambda entry: entry.run)}
        for entry in page.results.entries:
            if not entry.key.window_s and entry.run == runs[entry.plugin]:
                if page.results.is_running(entry) and not entry.complete:
                    continue
                latest.setdefault(entry.plugin, []).extend(entry.outcomes)
        traced = [[each for each in outcomes if each.result.trace] for outcomes in latest.values()]
        page.trace_lane.show_outcomes(next(filter(None, traced), []))
        for plugin, outcomes in latest.items():
            spans = tuple(
                Spans(span for each in outcomes for span in each.result.spans if span.kind is not SpanKind.GAP)
            )
            if spans != self._offered.get(plugin, ()):
                self._offered[plugin] = spans
                source = Source(f"proposed/{plugin.name}", plugin.title, partial(_findings, spans), "None is proposed.")
                page.queue.add_source(source)
                if spans:
                    page.show_queue(source.name)


def _findings(spans: Sequence[Span], snapshot: Snapshot, progress: Progress) -> list[Finding]:
    return [
        Finding(
            span.start_s,
            span.title or span.kind.value.capitalize(),
            detail=text.duration(span.duration_s),
            end_s=span.end_s,
            span=span,
            settled=_is_marked(span, snapshot),
        )
        for span in spans
    ]


def _is_marked(span: Span, snapshot: Snapshot) -> bool:
    """Whether most of it is in the review already."""
    alike = [
        each
        for each in snapshot.spans.of_kind(span.kind).overlapping(span.start_s, span.end_s)
        if each.label == span.label
    ]
    return Spans(alike).clipped(span.start_s, span.end_s).covered_s > 0.5 * span.duration_s
