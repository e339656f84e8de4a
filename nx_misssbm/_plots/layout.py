"""Where the nodes of a network go on the page."""

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._results.network import FittedNetwork

#: The pairs of nodes that the layout may visit in all its iterations: a few seconds' work.
_WORK = 8e8
#: The pairs that are taken at a time, which a processor's cache can hold.
_TILE = 1 << 16
_GOLDEN_ANGLE = np.pi * (3 - 5**0.5)


def positions(network: FittedNetwork, shown: Bools, edges: Ints, strength: Floats) -> Floats:
    """A row for each node, of which the `shown` are filled in, and the same on every call."""
    xy, inner = np.zeros((len(shown), 2)), shown & network.placed
    blocks = np.unique(network.labels[inner], return_inverse=True)[1]
    xy[inner] = _by_forces(blocks, (inner.cumsum() - 1)[edges], strength)
    # Nothing is known of the others' places, so they fill a band around the rest.
    k = np.arange(np.count_nonzero(outer := shown & ~inner))
    radius = np.sqrt(1.2 + 0.5 * k / shown.sum())
    xy[outer] = (radius * np.array([np.cos(k * _GOLDEN_ANGLE), np.sin(k * _GOLDEN_ANGLE)])).T
    return xy


def _by_forces(blocks: Ints, edges: Ints, strength: Floats) -> Floats:
    """Places within the unit disc.

    An unseen node for each block pulls on its members, and one more on those, so that nodes without
    edges and small components stay with their blocks.
    """
    n, Q = len(blocks), int(blocks.max()) + 1
    tethers = np.column_stack([np.arange(n + Q), n + np.append(blocks, np.full(Q, Q))])
    # The edges of well-connected nodes pull less, or a dense block would shrink to a dot.
    pull = strength / np.sqrt(np.bincount(edges.ravel())[edges].prod(axis=1))
    # Long edges pull hardest, and among many blocks they would tear each one apart.
    pull[blocks[edges[:, 0]] != blocks[edges[:, 1]]] /= max(2, Q / 4)
    weights = np.append(pull, np.append(np.full(n, 0.3), np.ones(Q)))
    edges = np.vstack([edges, tethers])

    # The blocks are placed first. From there, few iterations suffice.
    rng, home = np.random.default_rng(0), np.append(blocks, np.arange(Q + 1))
    links, link = np.unique(np.sort(home[edges], axis=1), axis=0, return_inverse=True)
    totals = np.bincount(link.ravel(), weights).astype(float)
    coarse = _relaxed(links, totals, rng.normal(size=(Q + 1, 2)))
    start = _within_disc(coarse)[home] + rng.normal(size=(len(home), 2)) * 0.3 / Q**0.5
    return _within_disc(_relaxed(edges, weights, start * len(home) ** 0.5)[:n])


def _relaxed(edges: Ints, weights: Floats, start: Floats) -> Floats:
    """Fruchterman and Reingold's forces.

    igraph's own would draw from a generator that the user may have set, and that cannot be read.
    """
    n, xy, (source, target) = len(start), start.copy(), edges.T
    for reach in np.linspace(n**0.5 / 10, 0, int(np.clip(_WORK / n**2, 50, 500)), endpoint=False):
        along, force = xy[target] - xy[source], _repulsion(xy)
        for k, pull in enumerate(along.T * np.hypot(*along.T) * weights):
            force[:, k] += np.bincount(source, pull, n) - np.bincount(target, pull, n)
        xy += force * reach / np.maximum(np.hypot(*force.T), reach)[:, None]
    return xy


def _repulsion(xy: Floats) -> Floats:
    """The sum over j of (x_i − x_j) / |x_i − x_j|², by products of matrices."""
    squares, ones = np.square(xy).sum(axis=1) + 1e-6, np.ones(len(xy))
    left, right = np.column_stack([xy, ones, squares]), np.vstack([-2 * xy.T, squares, ones])
    tiles = np.array_split(left, -(-(len(xy) ** 2) // _TILE))
    sums = np.vstack([(1 / (tile @ right)) @ left[:, :3] for tile in tiles])
    return xy * sums[:, 2:] - sums[:, :2]


def _within_disc(xy: Floats) -> Floats:
    xy = xy - (xy.min(axis=0) + xy.max(axis=0)) / 2
    return xy / (np.hypot(*xy.T).max() or 1)
