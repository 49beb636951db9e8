"""Many recordings: the batch, the clinical table, statistics and classifiers. See docs/studies.md."""
