"""k-means, for the spectral starts. SciPy's holds the GIL, and would serialise them."""

import numpy as np

from .._base.types import Floats
from .arrays import Index, Matrix
from .jit import inner, kernel
from .lanes import LANES, load, splat, total

_MAX_ITER = 20


@kernel
def fit_centres(points: Matrix, draws: Matrix, centres: Matrix) -> float:
    """Fill `centres` by greedy k-means++ and Lloyd's iteration, and return the squared error.

    Row q of `draws` holds uniform numbers, one for each point that is tried as centre q.
    """
    (n, width), Q = points.shape, len(centres)
    distance = np.empty(n)
    for i in range(n):
        distance[i] = 1e6
    error = 1e6 * n
    for q in range(Q):
        best, least = 0, np.inf
        for draw in draws[q]:
            tried, rest = 0, draw * error - distance[0]
            while rest > 0 and tried < n - 1:
                tried += 1
                rest -= distance[tried]
            remaining = 0.0
            for i in range(n):
                remaining += min(distance[i], _distance(points, i, points, tried))
            if remaining < least:
                best, least = tried, remaining
        error = least
        for i in range(n):
            distance[i] = min(distance[i], _distance(points, i, points, best))
        for c in range(width):
            centres[q, c] = points[best, c]

    labels, sizes = np.empty(n, np.int64), np.empty(Q)
    for _ in range(_MAX_ITER):
        before, error = error, assign(points, centres, labels)
        if 0 < before - error < 1e-3 * error:
            break
        for q in range(Q):
            sizes[q] = 0.0
        for i in range(n):  # running means
            sizes[labels[i]] += 1
            for c in range(width):
                centres[labels[i], c] += (points[i, c] - centres[labels[i], c]) / sizes[labels[i]]
    return error


@kernel
def assign(points: Matrix, centres: Matrix, labels: Index) -> float:
    """Label each point with its nearest centre, and return the squared error."""
    error = 0.0
    for i in range(len(points)):
        least = np.inf
        for q in range(len(centres)):
            distance = _distance(points, i, centres, q)
            if distance < least:
                labels[i], least = q, distance
        error += least
    return error


@inner
def _distance(left: Floats, i: int, right: Floats, j: int) -> float:
    squares = splat(0.0)
    for c in range(0, left.shape[1], LANES):
        difference = load(left, i, c) - load(right, j, c)
        squares += difference * difference
    return total(squares)
