"""The strip's scales, filters, channels and calipers, and the full-disclosure page."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu

from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.channel_picker import ChannelDialog
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.timeline import paper
from hrvstudio.gui.timeline.disclosure import LINE_LENGTHS_S, Disclosure
from hrvstudio.gui.timeline.strip import Strip

_Value = TypeVar("_Value")


def install(page: ReviewPage) -> None:
    if page.strip is not None:
        _install_disclosure(page, page.strip)
        _install_calipers(page, page.strip)
        _install_look(page, page.strip)


def _install_disclosure(page: ReviewPage, strip: Strip) -> None:
    disclosure, add, timeline = Disclosure(strip), page.commands.add, page.timeline
    disclosure.hide()
    timeline.addWidget(disclosure)
    timeline.setStretchFactor(timeline.indexOf(disclosure), 1)
    disclosure.menu_wanted.connect(page.show_menu)

    def switch() -> None:
        whole_page = shown.isChecked()
        # What goes is hidden first, or the splitter would grow to hold both.
        going, coming = [page.intervals_pane, *([] if page.strip_gave_way else [strip])], [disclosure]
        for lane in going if whole_page else coming:
            lane.hide()
        for lane in coming if whole_page else going:
            lane.show()
        page.make_room()
        page.setFocusProxy(disclosure if whole_page else page.tachogram)
        page.setFocus()
        strip.centre_on_cursor()

    def turn_page(direction: int) -> None:
        if shown.isChecked():
            disclosure.pan_by(direction)
        else:
            strip.pan_by(0.9 * direction)

    def offer() -> None:
        menu.clear()
        lengths = {f"{each} s a line": each for each in LINE_LENGTHS_S}
        _offer(menu, lengths, disclosure.line_s, lambda line_s: disclosure.choose(disclosure.channel, line_s))
        menu.addSeparator()
        leads = {widgets.literal(channel.name): channel for channel in strip.channels}
        _offer(menu, leads, disclosure.channel, lambda channel: disclosure.choose(channel, disclosure.line_s))

    add("next_page", "view/strip", "Next page of the signal", partial(turn_page, 1), "PgDown")
    add("previous_page", "view/strip", "Previous page of the signal", partial(turn_page, -1), "PgUp")
    shown = add("disclosure", "view/strip", "Full &disclosure", switch, "D", checked=False)
    disclosure.strip_wanted.connect(shown.trigger)
    menu = page.commands.submenu("disclosure_lines", "view/strip", "Lines of the full disclosure")
    menu.aboutToShow.connect(offer)
    disclosure.button.choices = menu


def _install_calipers(page: ReviewPage, strip: Strip) -> None:
    def switch(by_marching: bool) -> None:
        if by_marching and marching.isChecked():
            active.setChecked(True)
        marching.setChecked(marching.isChecked() and active.isChecked())
        strip.calipers.switch(active.isChecked(), marching.isChecked())
        if active.isChecked() and page.commands["disclosure"].isChecked():
            page.commands["disclosure"].trigger()

    add = page.commands.add
    active = add("calipers", "view/strip", "Ca&lipers", partial(switch, False), "H", checked=False)
    marching = add("march", "view/strip", "&March the calipers", partial(switch, True), "Shift+H", checked=False)


def _install_look(page: ReviewPage, strip: Strip) -> None:
    commands, add = page.commands, page.commands.add
    speed, gain, rows = (
        commands.submenu(name, "view/strip", text)
        for name, text in (("speed", "&Paper speed"), ("gain", "&Gain"), ("rows", "C&hannels"))
    )
    for name, menu, text, do, key in (
        ("faster", speed, "Faster paper", partial(strip.change_speed, 1), "]"),
        ("slower", speed, "Slower paper", partial(strip.change_speed, -1), "["),
        ("more_gain", gain, "More gain", partial(strip.change_gain, 1), "Ctrl+Up"),
        ("less_gain", gain, "Less gain", partial(strip.change_gain, -1), "Ctrl+Down"),
        ("channels", rows, "Choose channels…", partial(_ask_channels, page, strip), "Shift+C"),
        ("denser", rows, "More channels in view", partial(strip.rows.change_height, -1), "F6"),
        ("roomier", rows, "Fewer channels in view", partial(strip.rows.change_height, 1), "F7"),
    ):
        add(name, menu, text, do, key)
    baseline = add(
        "baseline_filter",
        "view/strip",
        "&Baseline filter, for display",
        lambda: strip.set_filters(replace(strip.filters, baseline=baseline.isChecked())),
        "Shift+B",
        checked=strip.filters.baseline,
    )
    mains = commands.submenu("mains_filter", "view/strip", "Mai&ns filter, for display")
    speed.addSeparator()
    gain.addSeparator()
    speeds = {f"{each:g} mm/s": each for each in paper.SPEEDS_MM_S}
    gains = {"To fit" if each == 1 else f"{each:.0%}": each for each in paper.GAIN_FACTORS}
    speed_group = _offer(speed, speeds, strip.speed_mm_s, strip.set_speed)
    gain_group = _offer(gain, gains, strip.gain_factor, strip.set_gain)
    _offer(
        mains,
        {"Off": 0, "50 Hz": 50, "60 Hz": 60},
        strip.filters.mains_hz,
        lambda mains_hz: strip.set_filters(replace(strip.filters, mains_hz=mains_hz)),
    )

    def tick_scales() -> None:
        speed_group.actions()[paper.SPEEDS_MM_S.index(strip.speed_mm_s)].setChecked(True)
        gain_group.actions()[paper.GAIN_FACTORS.index(strip.gain_factor)].setChecked(True)

    strip.look_changed.connect(tick_scales)
    corner = strip.scale_button.choices
    corner.addActions(speed_group.actions())
    for names in (("gain", "baseline_filter", "mains_filter", "rows"), ("calipers", "march", "disclosure")):
        corner.addSeparator()
        corner.addActions([commands[name] for name in names])


def _offer(menu: QMenu, choices: Mapping[str, _Value], now: _Value, then: Callable[[_Value], object]) -> QActionGroup:
    """Entries of which one is ticked."""
    group = QActionGroup(menu)
    for text, value in choices.items():
        action = menu.addAction(text)
        action.setCheckable(True)
        action.setChecked(value == now)
        action.triggered.connect(lambda _=False, value=value: then(value))
        group.addAction(action)
    return group


def _ask_channels(page: ReviewPage, strip: Strip) -> None:
    hint = "The choice is kept with the review. With none ticked, every ECG lead and electrogram is shown."
    dialog = ChannelDialog(page, page.workspace.recording.channels, {each.name for each in strip.channels}, hint)
    dialog.chosen.connect(lambda names: strip.rows.choose(names))
    dialogs.present(dialog)
