"""Detecting beats and activations, proposing labels, and the queues that come of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject

from hrvstudio.gui import dialogs, widgets
from hrvstudio.gui.channel_picker import ChannelDialog
from hrvstudio.gui.page import ReviewPage
from hrvstudio.gui.queue.state import Source
from hrvstudio.heartbeat import annotating
from hrvstudio.heartbeat.suspicion import Suspicion
from hrvstudio.model import Channel, ChannelKind, Edit
from hrvstudio.review import ECG_CHANNELS
from hrvstudio.review.preparing import awaits_detection


def install(page: ReviewPage) -> None:
    workspace, detector, add = page.workspace, _Detector(page), page.commands.add
    page.queue.add_source(Source("suspicious", "Suspicious beats", Suspicion().find, "No beat looks suspicious."))
    if not workspace.recording.channels:
        return
    noise = Source("noise", "Noise and lead-off", lambda snapshot, _: annotating.proposed_exclusions(snapshot))
    page.queue.add_source(noise)
    leads = annotating.ecg_leads(workspace.recording)
    add("detect", "beats/find", "&Detect beats…", detector.ask_channel, "Ctrl+D", when=lambda: not page.work_bar.busy)
    add(
        "classify",
        "beats/find",
        "Propose &labels from shape and timing",
        detector.relabel,
        "Ctrl+L",
        when=lambda: leads and len(workspace.snapshot.beats) and not page.work_bar.busy,
    )
    add(
        "ecg_channels",
        "beats/find",
        "Choose the &ECG leads…",
        partial(_ask_leads, page),
        when=lambda: workspace.review.path,
    )
    page.context_commands.append("detect")
    if awaits_detection(workspace.review):
        detector.detect(leads, 0.0, workspace.recording.duration_s)


def _ask_leads(page: ReviewPage) -> None:
    def choose(names: Sequence[str]) -> None:
        if page.workspace.save_setting(ECG_CHANNELS, list(names)):
            page.reopen_wanted.emit()

    recording = page.workspace.recording
    hint = "Beats are detected and grouped on these. The recording opens again, with its edits but not its results."
    dialog = ChannelDialog(page, recording.channels, [lead.name for lead in annotating.ecg_leads(recording)], hint)
    dialog.chosen.connect(choose)
    dialogs.present(dialog)


class _Detector(QObject):
    def __init__(self, page: ReviewPage) -> None:
        super().__init__(page)
        self._page, self._workspace = page, page.workspace

    def ask_channel(self) -> None:
        workspace = self._workspace
        leads = annotating.ecg_leads(workspace.recording)
        choices: dict[str, Sequence[Channel]] = {"Beats, on all ECG leads": leads} if len(leads) > 1 else {}
        for channel in workspace.recording.channels:
            what = "Activations" if channel.kind is ChannelKind.ELECTROGRAM else "Beats"
            choices[f"{what}, on {channel.name}"] = [channel]
        start_s, end_s = self._range_s()
        where = (
            f"from {workspace.range_text(start_s, end_s)}" if workspace.selection.ranges_s else "in the whole recording"
        )
        prompt = f"Replace the beats {where.replace('–', 'to')} with:"
        dialogs.ask_choice(
            self._page, "Detect", prompt, list(choices), lambda name: self.detect(choices[name], start_s, end_s)
        )

    def detect(self, channels: Sequence[Channel], start_s: float, end_s: float) -> None:
        def done(found: annotating.Found) -> None:
            if self._workspace.edit(found.edit, annotating.DETECTOR) is not None:
                self._page.fit_to_beats()
                if len(found.beats) and found.start_s <= self._workspace.cursor_s < found.beats.times_s[0] - 5:
                    self._workspace.move_cursor(float(found.beats.times_s[0]))
                show = partial(self._page.show_queue, "noise" if found.unreadable else "suspicious")
                offer = ("Review", show) if len(found.beats) or found.unreadable else None
                self._page.banner.tell(
                    f"{widgets.sentence(found.summary)}.", "success" if len(found.beats) else "notice", offer
                )

        work = partial(annotating.find_beats, self._workspace.snapshot, channels, start_s, end_s)
        self._page.work_bar.start("Detecting beats", work, done)

    def relabel(self) -> None:
        def done(edit: Edit) -> None:
            if self._workspace.edit(lambda snapshot: edit, annotating.DETECTOR) is not None:
                self._page.banner.tell(
                    "No label would change." if edit.is_empty else f"{edit.description}: done.", "success"
                )

        self._page.work_bar.start(
            "Labelling beats", partial(annotating.relabelling, self._workspace.snapshot, *self._range_s()), done
        )

    def _range_s(self) -> tuple[float, float]:
        ranges_s = self._workspace.selection.ranges_s or [(0.0, self._workspace.recording.duration_s)]
        return min(start_s for start_s, _ in ranges_s), max(end_s for _, end_s in ranges_s)
