"""One spectral embedding, from which every number of blocks gets a start."""

import numpy as np

from .._kernels.kmeans import assign, fit_centres
from .._kernels.mask import Mask
from .._kernels.product import add_product
from .._kernels.simd import LANES, padded_rows
from .._observation import EDGE, Observation
from .._types import Floats, Ints

#: k-means places its centres on a sample of this many nodes a block.
_SAMPLE = 200


def embed(
    seen: Observation, mask: Mask, dimension: int, rng: np.random.Generator, n_threads: int
) -> Floats:
    """Leading eigenvectors of the centred adjacency matrix, with 0 at the missing pairs.

    They are taken by magnitude, since bipartite structure gives negative eigenvalues. A directed
    graph's symmetric and skew parts both contribute.
    """
    signs = (1, -1) if seen.directed else (1,)
    parts = [_dominant(_Adjacency(seen, mask, sign, n_threads), dimension, rng) for sign in signs]
    vectors, values = (np.hstack(part) for part in zip(*parts, strict=True))
    order = np.argsort(-values, kind="stable")[:dimension]
    return (vectors[:, order] * np.sqrt(values[order])).astype(np.float32)


def cluster(embedding: Floats, Q: int, rng: np.random.Generator) -> Ints:
    """Partition the nodes by their directions, which do not depend on how much was seen of them."""
    n, leading = len(embedding), embedding[:, : max(Q - 1, 1)]
    points = padded_rows(*leading.shape)
    lengths = np.sqrt(np.einsum("ik,ik->i", leading, leading))
    points[:, : leading.shape[1]] = leading / (lengths + 0.1 * lengths.mean() + 1e-30)[:, None]
    sample = points if n <= _SAMPLE * Q else points[rng.integers(n, size=_SAMPLE * Q)]
    centres, labels = np.empty((Q, points.shape[1])), np.zeros(n, np.int64)
    fit_centres(sample, rng.random((Q, 4 + Q // 4)), centres)
    assign(points, centres, labels)
    return labels


class _Adjacency:
    """R + sign·Rᵀ as an operator, where R is 1-p at edges and -p at non-edges, scaled by degree."""

    def __init__(self, seen: Observation, mask: Mask, sign: int, n_threads: int) -> None:
        self._mask, self._n_threads = mask, n_threads
        edges, non_edges, _ = seen.totals
        density = edges / (edges + non_edges)
        value = np.array([1 - density, -density, 0.0])
        self._listed = value[mask.layers[:, 0]] - value[mask.layers[:, 1]]
        self._unlisted = value[mask.defaults]
        if seen.directed:
            self._listed = np.append(self._listed, sign * self._listed)
            self._unlisted = self._unlisted + sign * self._unlisted.T
        self._groups = np.eye(2)[mask.group]
        # Adding the mean degree keeps hubs and dangling trees from taking over eigenvectors.
        degree = seen.degrees(seen.outcome == EDGE)
        self._scale = (degree + max(degree.mean(), 1))[:, None] ** -0.5
        self.n, self.sign = seen.n_nodes, sign

    def __call__(self, x: Floats) -> Floats:
        scaled, out = padded_rows(*x.shape), padded_rows(*x.shape)
        np.multiply(x, self._scale, out=scaled)
        np.matmul(self._groups, self._unlisted @ (self._groups.T @ scaled), out=out)
        add_product(self._mask, self._listed, scaled, out, self._n_threads)
        out *= self._scale
        return out


def _dominant(
    operator: _Adjacency, dimension: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Subspace iteration with momentum. A start needs the subspace roughly, and no more."""
    width = -(-dimension // LANES) * LANES
    previous = rng.random((operator.n, width)) - 0.5
    x = operator(previous)
    # The mean square of the eigenvalues is a quarter of the square of the edge of their bulk.
    # With it as momentum, the iterates are Chebyshev polynomials that stay small on the bulk.
    momentum = operator.sign * np.einsum("ik,ik->", x, x) / np.einsum("ik,ik->", previous, previous)
    for step in range(12):
        if step % 3 == 2:
            whiten = _whitening(x)
            x, previous = x @ whiten, previous @ whiten
        previous *= -momentum
        previous += operator(x)
        x, previous = previous, x
    x = x @ _whitening(x)
    projected = x.T @ operator(x)
    squares, rotation = np.linalg.eigh(projected.T @ projected)
    return x @ rotation, np.sqrt(np.maximum(squares, 0))


def _whitening(x: Floats) -> Floats:
    """The matrix that makes the columns of `x` orthonormal, or zero where they are dependent."""
    squares, rotation = np.linalg.eigh(x.T @ x)
    independent = squares > 1e-13 * squares[-1] + 1e-200
    return rotation * independent / np.sqrt(np.where(independent, squares, 1))
