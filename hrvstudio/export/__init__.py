"""Results as files: CSV tables and the report. Nothing here needs a display."""
