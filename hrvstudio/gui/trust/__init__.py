"""Checking a review: its history, and how it differs from other annotations."""
