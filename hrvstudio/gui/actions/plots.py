"""Saving and copying the plots of an open recording."""

from __future__ import annotations

from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.report import plot_files


def install(page: ReviewPage) -> None:
    plot_files.add_commands(page.commands, "file/plots", page)
    page.results_panel.view.figures.view_added.connect(plot_files.offer_on_right_click)
