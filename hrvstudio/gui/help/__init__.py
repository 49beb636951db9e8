"""The manual, the sheet of keys, and About. All of it works offline."""
