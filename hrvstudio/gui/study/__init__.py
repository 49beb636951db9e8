"""The Study view: from a folder of recordings to statistics and classifiers. See docs/study-view.md."""
