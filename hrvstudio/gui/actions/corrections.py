"""Proposed corrections of the interval series, as a review queue."""

from __future__ import annotations

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.queue.state import Source
from hrvstudio.heartbeat.corrections import propose_corrections


def install(page: ReviewPage) -> None:
    page.queue.add_source(
        Source(
            "corrections",
            "Interval corrections",
            propose_corrections,
            "No missed, extra or ectopic beats were found.",
        )
    )
    page.commands.add(
        "propose_corrections",
        "beats/find",
        "Propose interval &corrections",
        lambda: page.show_queue("corrections"),
        "C",
        when=lambda: len(page.workspace.snapshot.beats),
    )
