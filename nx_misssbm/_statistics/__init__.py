"""Regressions and intervals, which laws and designs share."""
