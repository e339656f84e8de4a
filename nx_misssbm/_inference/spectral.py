"""One spectral embedding, from which every number of blocks gets a start."""

import numpy as np
import scipy

from .._base.threads import run_chunks
from .._base.types import Floats, Ints
from .._data.observation import Observation
from .._kernels.lanes import padded, padded_rows
from .._kernels.masks import Mask
from .._kernels.product import add_listed_product

#: Steps of the iteration come in stages. More follow while a wanted eigenvalue is not `_CLEAR`
#: times the edge of the bulk, since a faint one takes long to stand out.
_STAGE, _MAX_STAGES, _CLEAR = 12, 3, 1.3


def embed(seen: Observation, mask: Mask, dimension: int, rng: np.random.Generator) -> Floats:
    """Leading eigenvectors of the centred adjacency matrix, with 0 at the missing pairs.

    They are taken by magnitude, since bipartite structure gives negative eigenvalues. A directed
    graph's symmetric and skew parts both contribute. ARPACK, in the same time, loses faint blocks.
    """
    signs = (1, -1) if seen.directed else (1,)
    parts = [_dominant(_Adjacency(seen, mask, sign), dimension, rng) for sign in signs]
    vectors, values = (np.hstack(part) for part in zip(*parts, strict=True))
    order = np.argsort(-abs(values), kind="stable")
    return vectors.astype(np.float32)[:, order] * np.sqrt(abs(values[order]), dtype=np.float32)


def cluster(vectors: Floats, Q: int, rng: np.random.Generator) -> Ints:
    """By k-means on the nodes' directions, which do not depend on how much was seen of them."""
    leading = vectors[:, : max(Q - 1, 1)]
    lengths = np.linalg.norm(leading, axis=1, keepdims=True)
    points = leading / (lengths + 0.1 * lengths.mean() + 1e-30)
    sample = points[rng.permutation(len(points))[: 200 * Q]]
    # Greedy k-means++: each centre is the best of a few points that are far from the others.
    centres, distance = [], np.full(len(sample), 4.0)
    for _ in range(max(Q, 2)):
        tried = sample[rng.choice(len(sample), 4 + Q // 4, p=distance / distance.sum())]
        after = np.minimum(distance, scipy.spatial.distance.cdist(tried, sample) ** 2 + 1e-12)
        best = after.sum(axis=1).argmin()
        centres.append(tried[best])
        distance = after[best]
    found, _ = scipy.cluster.vq.kmeans(sample, np.array(centres), thresh=1e-3)
    return scipy.cluster.vq.vq(points, found)[0].astype(np.intp)


class _Adjacency:
    """R + sign·Rᵀ as an operator, where R is 1-p at edges and -p at non-edges, scaled by degree."""

    def __init__(self, seen: Observation, mask: Mask, sign: int) -> None:
        self._mask = mask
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
        run_chunks(
            add_listed_product, len(self._mask.chunks), self._mask, self._listed, scaled, out
        )
        out *= self._scale
        return out


def _dominant(
    operator: _Adjacency, dimension: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Eigenvectors and eigenvalues, by subspace iteration. A start needs them only roughly."""
    x: Floats = rng.random((operator.n, padded(dimension))) - 0.5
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
