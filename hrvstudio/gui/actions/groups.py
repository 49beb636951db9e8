"""Selecting many beats by interval or shape, looking through them, and regrouping templates."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QSplitter, QWidget

from hrvstudio.gui.groups.gallery import Gallery
from hrvstudio.gui.groups.lorenz_panel import LorenzPanel
from hrvstudio.gui.groups.pager import Pager
from hrvstudio.gui.groups.sheet import ContactSheet
from hrvstudio.gui.groups.templates import Templates
from hrvstudio.gui.page import ReviewPage


def install(page: ReviewPage) -> None:
    workspace, commands = page.workspace, page.commands
    pager, templates = Pager(workspace), Templates(workspace)

    def chosen() -> int:
        return len(workspace.selection.beat_times_s)

    add, step = commands.add, pager.step
    add("next_chosen", "beats/selected", "Next selected beat", partial(step, 1), "E", when=chosen, short="Next")
    add(
        "previous_chosen", "beats/selected", "Previous selected beat", partial(step, -1), "W", when=chosen, short="Back"
    )
    add(
        "take_out",
        "beats/selected",
        "Take this beat out of the selection",
        pager.take_out_current,
        "U",
        when=lambda: pager.position is not None,
    )
    pager.changed.connect(lambda: commands["take_out"].setEnabled(pager.position is not None))
    _install_sheet(page, pager)

    lorenz = LorenzPanel(page.tachogram, pager, commands)
    lorenz.plot.menu_wanted.connect(page.show_menu)
    lorenz.histogram.menu_wanted.connect(page.show_menu)
    _add_tab(page, lorenz, "Lorenz", "&Lorenz plot and histogram", "L")
    if templates.channels:
        place = "beats/templates"
        add(
            "split",
            place,
            "Split the template",
            templates.split,
            "Shift+S",
            when=lambda: templates.can_split,
            short="Split",
        )
        add(
            "merge",
            place,
            "Merge the templates",
            templates.merge,
            "Shift+M",
            when=lambda: templates.can_merge,
            short="Merge",
        )
        page.context_commands += ["split", "merge"]
        templates.changed.connect(commands.refresh)
        gallery = Gallery(templates, pager, commands)
        gallery.cards.menu_wanted.connect(page.show_menu)
        _add_tab(page, gallery, "Templates", "Te&mplates", "M")


def _add_tab(page: ReviewPage, panel: QWidget, title: str, text: str, key: str) -> None:
    page.right_tabs.addTab(panel, title)
    page.commands.add(f"show_{title.lower()}", "view/panes", text, lambda: page.right_tabs.setCurrentWidget(panel), key)


def _install_sheet(page: ReviewPage, pager: Pager) -> None:
    """The sheet borrows the place of the results, so the strip stays in view and every key keeps working."""
    action = page.commands.add(
        "sheet",
        "beats/selected",
        "C&ontact sheet of the selected beats",
        lambda: None,
        "O",
        when=lambda: page.strip,
        checked=False,
        short="Sheet",
    )
    if page.strip is None:
        return
    sheet, body = ContactSheet(page.strip, pager), page.results_panel.parentWidget()
    assert isinstance(body, QSplitter)
    body.addWidget(sheet)
    sheet.hide()
    body.setStretchFactor(body.indexOf(sheet), 1)
    results_were_shown, sizes_before, lanes_before = False, body.sizes(), page.timeline.sizes()

    def show(shown: bool) -> None:
        nonlocal results_were_shown, sizes_before, lanes_before
        if shown:
            results_were_shown, sizes_before = page.results_panel.isVisible(), body.sizes()
            lanes_before = page.timeline.sizes()
            page.results_panel.hide()
            sheet.show()
            shares: dict[object, float] = {page.timeline: 0.57, sheet: 0.43}
            body.setSizes([round(shares.get(body.widget(n), 0) * body.height()) for n in range(body.count())])
            page.make_room()
        else:
            sheet.hide()
            if results_were_shown:
                page.results_panel.show()
                body.setSizes(sizes_before)
            body.refresh()
            page.timeline.setSizes(lanes_before)

    def give_way() -> None:
        if page.results.busy:
            action.setChecked(False)
        elif action.isChecked():
            # The results show themselves whenever they change, as when an edit makes them stale.
            page.results_panel.hide()

    action.toggled.connect(show)
    sheet.close_wanted.connect(action.toggle)
    workspace, results = page.workspace, page.results
    for signal in (results.changed, results.progressed, workspace.clock_changed, workspace.selection_changed):
        signal.connect(give_way)
