"""The errors that a user is meant to read. Each message names the cause and, if there is one, the way out."""

from collections.abc import Sequence


class HrvStudioError(Exception):
    """Something could not be done, for a reason that the message gives in one sentence."""


class InputError(HrvStudioError):
    """A recording could not be read."""


class AmbiguousInput(InputError):
    """A recording can be read once the user answers a question, in the import dialog or with a flag.

    `question` names the file and the doubt; `option` is the field of ReadOptions that settles it; `choices` are
    values that it could take, each as the option would be given.
    """

    def __init__(self, question: str, option: str, choices: Sequence[str] = ()) -> None:
        super().__init__(question, option, choices)
        self.question, self.option, self.choices = question, option, tuple(choices)

    def __str__(self) -> str:
        verb = "choose one" if self.option in ("column", "annotator", "channel") else "give it"
        return f"{self.question}; {verb} with --{self.option.removesuffix('_hz')}"


class ReviewError(HrvStudioError):
    """A review could not be opened or saved, or an edit makes no sense."""


class UsageError(HrvStudioError):
    """An analysis, parameter or value was asked for that does not exist."""


class ExportError(HrvStudioError):
    """A file could not be written."""
