"""Numba kernels on plain arrays. They know nothing of graphs or of sampling designs.

Numba's cache notices an edit to a kernel's own file only. After editing a function that other
files call, delete ``__pycache__`` here.
"""
