"""The commands of an open recording, a module for each subject."""

from hrvstudio.gui.actions import (
    analyse,
    beats,
    corrections,
    detection,
    export,
    groups,
    history,
    models,
    plots,
    plugins,
    proposals,
    queue,
    spans,
    strip,
    trust,
    view,
)
from hrvstudio.gui.page import ReviewPage

# In the order of their entries within a section of a menu.
_SUBJECTS = (
    history,
    beats,
    detection,
    spans,
    view,
    strip,
    analyse,
    models,
    proposals,
    export,
    plots,
    plugins,
    corrections,
    queue,
    trust,
    groups,
)


def install(page: ReviewPage) -> None:
    for subject in _SUBJECTS:
        subject.install(page)
