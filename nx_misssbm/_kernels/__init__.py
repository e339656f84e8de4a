"""Numba kernels on plain arrays. They know nothing of graphs, edge models or designs."""
