"""Numba kernels on plain arrays. They know nothing of graphs, laws or designs."""
