"""The reviewer's notes, kept among the settings of the review."""

from __future__ import annotations

from dataclasses import asdict

from hrvstudio.model import Notes, Pin
from hrvstudio.review.review import Review

_SETTING = "notes"


def read_notes(review: Review) -> Notes:
    saved = review.setting(_SETTING) or {}
    pins = tuple(Pin(pin["time_s"], pin.get("caption", "")) for pin in saved.get("pins", ()))
    return Notes(pins, saved.get("comments", ""), saved.get("patient", ""), saved.get("reviewer", ""))


def save_notes(review: Review, notes: Notes) -> None:
    """Notes that are unchanged are not written, so that they make no review file of their own."""
    if notes != read_notes(review):
        review.save_setting(_SETTING, asdict(notes))
