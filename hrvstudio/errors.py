"""The errors that a user is meant to read. Each message names the cause and, if there is one, the way out."""


class HrvStudioError(Exception):
    """Something could not be done, for a reason that the message gives in one sentence."""


class InputError(HrvStudioError):
    """A recording could not be read."""


class ReviewError(HrvStudioError):
    """A review could not be opened or saved, or an edit makes no sense."""


class UsageError(HrvStudioError):
    """An analysis, parameter or value was asked for that does not exist."""


class ExportError(HrvStudioError):
    """A file could not be written."""
