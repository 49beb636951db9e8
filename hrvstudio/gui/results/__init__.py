"""Running analyses from the window, and showing their results."""
