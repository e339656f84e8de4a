"""Regression on statistics that were estimated: formulas, their variables, and the correction."""
