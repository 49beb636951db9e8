"""Working through the review queue with single keys."""

from __future__ import annotations

from functools import partial

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.queue import preview


def install(page: ReviewPage) -> None:
    queue, add = page.queue, page.commands.add

    def step(direction: int) -> None:
        page.show_queue()
        queue.step(direction)

    def undecided() -> bool:
        return queue.current is not None and queue.current not in queue.decided

    add("queue_next", "review/queue", "&Next in the queue", partial(step, 1), "J")
    add("queue_previous", "review/queue", "&Previous in the queue", partial(step, -1), "K")
    add("queue_accept", "review/queue", "&Accept", partial(queue.decide, True), "A", when=undecided)
    add("queue_reject", "review/queue", "&Reject", partial(queue.decide, False), "R", when=undecided)
    add(
        "queue_accept_all",
        "review/queue",
        "Accept a&ll",
        queue.accept_all,
        when=lambda: queue.active and queue.findings,
    )
    add(
        "queue_restart",
        "review/queue",
        "&Start this queue again",
        queue.forget_decisions,
        when=lambda: queue.active and queue.decided,
    )
    queue.moved.connect(page.commands.refresh)
    page.tachogram.overlays.append(partial(preview.paint_on_tachogram, queue, page.tachogram))
    queue.moved.connect(page.tachogram.update)
    if page.strip is not None:
        page.strip.overlays.append(partial(preview.paint_on_strip, queue, page.strip))
        queue.moved.connect(page.strip.update)
