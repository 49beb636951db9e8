"""Training a classifier on a cohort, and finding out honestly how well it does."""

from hrvstudio.study.classifiers.classifying import classify

__all__ = ["classify"]
