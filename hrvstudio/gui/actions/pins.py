"""Pinning strips for the report."""

from __future__ import annotations

from functools import partial

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.report.notebook import Notebook
from hrvstudio.gui.report.pins import PinList, paint_flags
from hrvstudio.gui.timeline.strip import Strip

# Half of a longer interval would leave the beat that ends it off the paper.
_PAUSES_S = (2.0, 6.0)


def install(page: ReviewPage, strip: Strip, notebook: Notebook) -> None:
    workspace, add, pins = page.workspace, page.commands.add, PinList(page.workspace, notebook)
    page.left_tabs.addTab(pins, "Pins")
    page.left_tabs.setUsesScrollButtons(False)
    for lane in (page.overview, page.tachogram, strip):
        lane.overlays.append(partial(paint_flags, notebook, lane))
        notebook.changed.connect(lane.update)

    def visit(time_s: float) -> None:
        workspace.move_cursor(time_s)
        strip.centre_on_cursor()
        # A key would otherwise change a beat that is out of sight.
        if (beat_s := workspace.selection.beat_s) is not None and not strip.range_s[0] <= beat_s <= strip.range_s[1]:
            workspace.select_nothing()

    def pin() -> None:
        place = notebook.pin(round(_middle_s(strip), 3))
        pins.view.select_rows([place])
        if page.left_tabs.currentWidget() is not page.queue_panel:
            page.left_tabs.setCurrentWidget(pins)
        workspace.said.emit(f"Strip {place + 1} is pinned for the report; Shift+F9 gives it a caption")

    def caption() -> None:
        page.left_tabs.setCurrentWidget(pins)
        pins.edit_caption()

    def remove() -> None:
        assert pins.chosen is not None
        gone = notebook.notes.pins[pins.chosen]
        message = f"The pin at {workspace.time_text(gone.time_s)} is removed."
        page.banner.tell(message, "success", ("Put it back", partial(notebook.pin, gone.time_s, gone.caption)))
        notebook.unpin(pins.chosen)

    def any_chosen() -> bool:
        return pins.chosen is not None

    add("pin", "review/report", "&Pin the strip for the report", pin, "F9", icon="pin", short="Pin")
    add("caption_pin", "review/report", "Caption the pi&n", caption, "Shift+F9", when=any_chosen)
    add("remove_pin", "review/report", "Remo&ve the pin", remove, when=any_chosen)
    add("pins", "review/report", "&List the pins", partial(page.left_tabs.setCurrentWidget, pins), "Ctrl+F9")
    pins.visit_wanted.connect(visit)
    pins.remove_wanted.connect(remove)
    pins.captioned.connect(page.setFocus)
    pins.chosen_changed.connect(page.commands.refresh)
    page.context_commands.append("pin")


def _middle_s(strip: Strip) -> float:
    """The paper is narrower than a wide window, so a selected beat goes in its middle, or the pause that it ends."""
    workspace, (start_s, end_s) = strip.workspace, strip.range_s
    if (beat_s := workspace.selection.beat_s) is not None:
        interval_s = float(workspace.intervals.values_ms[workspace.snapshot.beats.nearest(beat_s)]) / 1000
        return beat_s - min(interval_s, _PAUSES_S[1]) / 2 if interval_s >= _PAUSES_S[0] else beat_s
    return (start_s + min(end_s, workspace.duration_s)) / 2 if strip.isVisible() else workspace.cursor_s
