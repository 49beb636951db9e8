"""Reading a recording in the background, and the way on when that fails."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow

from hrvstudio.errors import AmbiguousInput, HrvStudioError
from hrvstudio.formats import ReadOptions, simulate_holter
from hrvstudio.gui import background, dialogs, settings
from hrvstudio.gui.banner import Banner, Offer
from hrvstudio.gui.import_dialog import ImportDialog
from hrvstudio.review import Review, UnusableReview, import_review, open_review, set_aside
from hrvstudio.study.cohort import Place


@dataclass(frozen=True)
class Request:
    read: Callable[[], Review]
    path: Path | None = None
    """None for the demo."""
    options: ReadOptions | None = None
    place: Place | None = None


class Opener:
    """What is open stays open until the new recording has been read. Only the latest request is heard."""

    def __init__(
        self,
        window: QMainWindow,
        banner: Banner,
        shown: Callable[[], Review | None],
        show: Callable[[Review, Request], object],
    ) -> None:
        self._window, self._banner, self._shown, self._show = window, banner, shown, show
        self._reading = background.Latest(window)

    def open_path(self, path: Path, options: ReadOptions | None = None, place: Place | None = None) -> None:
        self._start(Request(partial(open_review, path, options), path, options, place))

    def import_path(self, path: Path, options: ReadOptions | None = None) -> None:
        """Ask how to read a file, then open it."""
        dialog = ImportDialog(self._window, path, options or ReadOptions())
        dialog.answered.connect(
            lambda answers: self._start(Request(partial(import_review, path, answers), path, answers))
        )
        dialogs.present(dialog)

    def open_demo(self) -> None:
        self._start(Request(lambda: Review(simulate_holter())))

    def _start(self, request: Request) -> None:
        self._window.statusBar().showMessage(f"Opening {request.path.name if request.path else 'the demo'}…")
        saves = shown.save_count if (shown := self._shown()) else 0
        self._reading.start(request.read, partial(self._opened, request, saves), partial(self._failed, request))

    def _opened(self, request: Request, saves_before: int, review: Review) -> None:
        shown = self._shown()
        if shown and review.path and shown.path == review.path and shown.save_count != saves_before:
            self._start(request)  # it was edited while it was being read again
            return
        if request.path is not None:
            settings.add_recent_file(request.path)
        self._show(review, request)

    def _failed(self, request: Request, error: HrvStudioError) -> None:
        self._window.statusBar().clearMessage()
        if isinstance(error, AmbiguousInput) and request.path is not None:
            self.import_path(request.path, request.options)
        else:
            self._banner.tell(str(error), "error", self._way_on(request, error))

    def _way_on(self, request: Request, error: HrvStudioError) -> Offer | None:
        if not isinstance(error, UnusableReview):
            return None
        unusable = error.path

        def read_anew() -> Review:
            set_aside(unusable)
            return request.read()

        return "Set it aside and start anew", partial(self._start, replace(request, read=read_anew))
