"""The report in the window: pinned strips, the reviewer's words, the preview, and plots as pictures."""
