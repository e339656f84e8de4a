"""Reading the blocks as communities: which are none, and how the others group into fewer."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from .._base.types import EDGE, Bools, Ints
from .._edge_models.communities import are_faint
from .network import FittedNetwork

#: A block is in pieces if the largest holds less than this share of its nodes that have a tie.
_WHOLE = 1 / 3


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
    in_pieces = largest < _WHOLE * np.bincount(labels, seen.degrees.sum(axis=0) > 0, Q)
    return (are_faint(network.chances.table) | in_pieces) & (network.sizes > 0)


def grouped(network: FittedNetwork, apart: Bools, n_groups: int | None) -> Ints:
    """Each block's group, after the merges that do most for the observed edges' modularity.

    They go on until `n_groups` are left, or else while modularity gains. Blocks that are `apart`
    join none, and do not count.
    """
    Q, (source, target) = network.n_blocks, network.labels[[*network.observation.listed(EDGE)]]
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
