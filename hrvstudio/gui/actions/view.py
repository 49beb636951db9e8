"""Zooming and panning."""

from __future__ import annotations

from functools import partial

from hrvstudio.gui import summary
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.workspace import Workspace


def install(page: ReviewPage) -> None:
    workspace, add = page.workspace, page.commands.add
    add("details", "file/close", "Recording &details…", partial(summary.show_details, page, workspace), "Ctrl+I")
    add("zoom_in", "view/zoom", "Zoom &in", partial(_zoom, workspace, 0.5), "+", "=")
    add("zoom_out", "view/zoom", "Zoom &out", partial(_zoom, workspace, 2.0), "-")
    add(
        "zoom_selection",
        "view/zoom",
        "Zoom to the &selection",
        partial(_zoom_to_selection, workspace),
        "Z",
        when=lambda: workspace.selection.ranges_s,
    )
    for name, text, side, key in (("to_start", "start", 0, "Home"), ("to_end", "end", 1, "End")):
        add(
            name,
            "view/zoom",
            f"Go to the {text} of the selection or recording",
            partial(_go_to_end, workspace, side),
            key,
        )
    whole = partial(workspace.set_view, 0.0, workspace.duration_s)
    add("zoom_whole", "view/zoom", "Show the &whole recording", whole, "0", icon="fit", short="Whole")
    add("fit_intervals", "view/zoom", "&Fit the interval axis", page.tachogram.fit_intervals, "Y")
    add("pan_later", "view/zoom", "Pan later", partial(page.tachogram.pan_by, 0.5), "Ctrl+Right")
    add("pan_earlier", "view/zoom", "Pan earlier", partial(page.tachogram.pan_by, -0.5), "Ctrl+Left")
    clock = add(
        "clock",
        "view/look",
        "&Clock time",
        lambda: workspace.use_clock(clock.isChecked()),
        "Ctrl+T",
        when=lambda: workspace.recording.start_time is not None,
        checked=workspace.start_of_day_s is not None,
    )
    add("reset_layout", "view/look", "&Reset the layout", page.panes.reset)
    page.context_commands += ["zoom_selection"]


def _zoom(workspace: Workspace, factor: float) -> None:
    start_s, end_s = workspace.view_s
    workspace.zoom(factor, workspace.cursor_s if start_s <= workspace.cursor_s <= end_s else (start_s + end_s) / 2)


def _go_to_end(workspace: Workspace, side: int) -> None:
    ranges_s = workspace.selection.ranges_s or [(0.0, workspace.duration_s)]
    workspace.move_cursor(ranges_s[-side][side])


def _zoom_to_selection(workspace: Workspace) -> None:
    starts_s, ends_s = zip(*workspace.selection.ranges_s, strict=True)
    workspace.show_range(min(starts_s), max(ends_s))
