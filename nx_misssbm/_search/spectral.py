"""One spectral embedding, from which every number of blocks gets a start."""

from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._data.observation import Observation
from .._kernels.kmeans import assign, fit_centres
from .._kernels.lanes import LANES, padded_rows
from .._kernels.masks import Mask
from .._kernels.product import add_product

#: k-means places its centres on a sample of this many nodes a block.
_SAMPLE = 200
#: Steps of the iteration come in stages. More follow while a wanted eigenvalue is not `_CLEAR`
#: times the edge of the bulk, since a faint one takes long to stand out.
_STAGE, _MAX_STAGES, _CLEAR = 12, 3, 1.3


class Embedding(NamedTuple):
    """Scaled eigenvectors, by falling magnitude of their eigenvalues."""

    vectors: Floats
    assortative: Bools  # the eigenvalue is positive


def embed(
    seen: Observation, mask: Mask, dimension: int, rng: np.random.Generator, n_threads: int
) -> Embedding:
    """Leading eigenvectors of the centred adjacency matrix, with 0 at the missing pairs.

    They are taken by magnitude, since bipartite structure gives negative eigenvalues. A directed
    graph's symmetric and skew parts both contribute.
    """
    signs = (1, -1) if seen.directed else (1,)
    parts = [_dominant(_Adjacency(seen, mask, sign, n_threads), dimension, rng) for sign in signs]
    vectors, values = (np.hstack(part) for part in zip(*parts, strict=True))
    order = np.argsort(-abs(values), kind="stable")
    scaled = vectors.astype(np.float32)[:, order] * np.sqrt(abs(values[order]), dtype=np.float32)
    return Embedding(scaled, values[order] > 0)


def cluster(vectors: Floats, Q: int, rng: np.random.Generator) -> Ints:
    """Partition the nodes by their directions, which do not depend on how much was seen of them."""
    n, leading = len(vectors), vectors[:, : max(Q - 1, 1)]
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
        if seen.side is not None:
            self._groups = np.eye(4)[mask.group + 2 * seen.side]
            self._unlisted = np.kron(1 - np.eye(2), self._unlisted)
        # Adding the mean degree keeps hubs and dangling trees from taking over eigenvectors.
        degree = seen.degrees.sum(axis=0)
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
    """Eigenvectors and eigenvalues, by subspace iteration. A start needs them only roughly."""
    x: Floats = rng.random((operator.n, -(-dimension // LANES) * LANES)) - 0.5
    image = operator(x)
    # A semicircle ends at twice its root mean square. A sparse graph's bulk ends a little sooner,
    # and an edge that is set too far out would hide the eigenvalues within it.
    edge = 1.8 * np.sqrt(np.einsum("ik,ik->", image, image) / np.einsum("ik,ik->", x, x))
    clear = _CLEAR * edge
    for _ in range(_MAX_STAGES):
        x = _filtered(operator, x, image, edge)
        image = operator(x)
        projected = x.T @ image
        if operator.sign > 0:
            values, rotation = np.linalg.eigh(projected)
        else:  # the eigenvalues are imaginary, and count as negative
            squares, rotation = np.linalg.eigh(projected.T @ projected)
            values = -np.sqrt(np.maximum(squares, 0))
        if np.sum(abs(values) > clear) >= dimension - 1:
            break
        edge = np.sqrt(max(np.linalg.eigvalsh(image.T @ image)[0], 0))
    return x @ rotation, values


def _filtered(operator: _Adjacency, previous: Floats, x: Floats, edge: float) -> Floats:
    """An orthonormal basis, after a Chebyshev polynomial that stays small up to `edge`.

    `x` is the operator's image of `previous`. Both are used up.
    """
    for step in range(_STAGE):
        if step % 3 == 2:
            whiten = _whitening(x)
            x, previous = x @ whiten, previous @ whiten
        previous *= -operator.sign * edge**2 / 4
        previous += operator(x)
        x, previous = previous, x
    return x @ _whitening(x)


def _whitening(x: Floats) -> Floats:
    """The matrix that makes the columns of `x` orthonormal, or zero where they are dependent."""
    squares, rotation = np.linalg.eigh(x.T @ x)
    independent = squares > 1e-13 * squares[-1] + 1e-200
    return rotation * independent / np.sqrt(np.where(independent, squares, 1))
