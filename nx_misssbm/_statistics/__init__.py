"""Regressions and intervals, which edge models and designs share."""
