"""Running analyses, and managing their results."""

from __future__ import annotations

from hrvstudio.gui.page import ReviewPage


def install(page: ReviewPage) -> None:
    results, panel, add = page.results, page.results_panel, page.commands.add
    add("run", "analyse/run", "&Run the ticked analyses", page.analyses.run, "Ctrl+R", "F5")
    add("cancel", "analyse/run", "&Cancel", results.cancel, "Ctrl+.", when=lambda: results.busy)

    def any_results() -> bool:
        return panel.segment is not None

    def enlarge() -> None:
        enlarged.setChecked(enlarged.isChecked() and any_results())
        page.timeline.setVisible(not enlarged.isChecked())

    add("run_stale", "analyse/run", "Run what is out of &date", results.run_stale, "Ctrl+Shift+R", when=any_results)
    enlarged = add(
        "enlarge",
        "analyse/results",
        "&Enlarge the results",
        enlarge,
        "F8",
        when=any_results,
        checked=False,
        icon="enlarge",
    )
    forget = add(
        "forget",
        "analyse/results",
        "Discard this segment's results",
        lambda: results.forget(panel.segment),
        when=any_results,
        icon="close",
    )
    add("forget_all", "analyse/results", "Discard all results", results.forget, when=any_results)
    panel.add_tool(enlarged)
    panel.add_tool(forget)
    results.changed.connect(enlarge)
    results.finished.connect(
        lambda done: page.workspace.said.emit("Analysis finished" if done else "Analysis cancelled")
    )
    page.context_commands += ["run"]
