"""Reading the blocks as communities: which are none, and how the others group into fewer."""

from math import log

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .._base.types import EDGE, Bools, Floats, Ints
from .._constants import FAINT, FAINT_BESIDE, LARGEST_PIECE
from .network import FittedNetwork


def _are_faint(table: Floats) -> Bools:
    """Which blocks of a graph with one side are no denser than chance."""
    strength = np.log(table.diagonal() / table.min())
    return strength < min(log(FAINT), FAINT_BESIDE * strength.max())


def background_of(network: FittedNetwork) -> Bools:
    """Under ``"communities"``, the blocks that are no denser than chance, or lie in pieces."""
    Q, labels, seen = network.n_blocks, network.labels, network.observation
    if network.model != "communities" or seen.side is not None or Q == 1:
        return np.zeros(Q, bool)
    source, target = seen.listed(EDGE)
    inside, shape = labels[source] == labels[target], (seen.n_nodes,) * 2
    ties = csr_array((np.ones(inside.sum(), np.int8), (source[inside], target[inside])), shape)
    piece, largest = connected_components(ties, directed=False)[1], np.zeros(Q)
    np.maximum.at(largest, labels, np.bincount(piece)[piece])
    in_pieces = largest < LARGEST_PIECE * np.bincount(labels, seen.degrees.sum(axis=0) > 0, Q)
    return (_are_faint(network.chances.table) | in_pieces) & (network.sizes > 0)


def grouped(network: FittedNetwork, apart: Bools, n_groups: int | None) -> Ints:
    """Each block's group, after the merges that do most for the observed edges' modularity.

    They go on until `n_groups` are left, or else while modularity gains. Blocks that are `apart`
    join none, and do not count.
    """
    Q = network.n_blocks
    source, target = network.labels[[*network.observation.listed(EDGE)]]
    edges = np.bincount(source * Q + target, minlength=Q * Q).reshape(Q, Q)
    excess = edges - np.outer(edges.sum(axis=1), edges.sum(axis=0)) / max(edges.sum(), 1)
    gains, group = excess + excess.T, np.arange(Q)
    gains[apart] = gains[:, apart] = gains[group, group] = -np.inf
    for _ in range(np.count_nonzero(~apart) - (n_groups or 1)):
        kept, dropped = sorted(divmod(int(gains.argmax()), Q))
        if n_groups is None and gains[kept, dropped] <= 0:
            break
        group[group == dropped] = kept
        gains[kept] = gains[:, kept] = gains[kept] + gains[dropped]
        gains[dropped] = gains[:, dropped] = -np.inf
    return group
