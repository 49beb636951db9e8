"""The commands of an open recording, a module for each subject."""

from hrvstudio.gui.actions import (
    analyse,
    beats,
    export,
    history,
    plugins,
    queue,
    spans,
    view,
)
from hrvstudio.gui.page import ReviewPage

# In the order of their entries within a section of a menu.
_SUBJECTS = (
    history,
    beats,
    spans,
    view,
    analyse,
    export,
    plugins,
    queue,
)


def install(page: ReviewPage) -> None:
    for subject in _SUBJECTS:
        subject.install(page)
