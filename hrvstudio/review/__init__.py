"""An open recording with its saved, undoable log of edits."""

from hrvstudio.review.opening import ECG_CHANNELS, import_review, open_review, set_aside
from hrvstudio.review.review import Review
from hrvstudio.review.steps import Action, Step
from hrvstudio.review.store import UnusableReview

__all__ = ["ECG_CHANNELS", "Action", "Review", "Step", "UnusableReview", "import_review", "open_review", "set_aside"]
