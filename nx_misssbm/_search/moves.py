"""Ways to change a partition: cutting blocks in two, and merging them."""

import numpy as np

from .._base.types import Floats, Ints
from .._inference.loop import Solution
from .._inference.model import Model
from .._kernels.lanes import padded_rows
from .._kernels.masks import IDLE, read_only
from .._kernels.memberships import Memberships
from .._kernels.merge import plan_merges
from .._kernels.split import find_cuts
from .criterion import label_weights
from .louvain import numbered

#: The range of the factor on what ICL saves by a merge, if nodes are alike and if they differ.
#: Then the counts overrate the loss, as the propensities have yet to settle in the merged blocks.
_EAGERNESS = (0.7, 1.2), (0.8, 1.6)


def tidied(model: Model, labels: Ints) -> Ints:
    """Numbered without gaps, with each block on one side, and none of idle nodes alone."""
    side = model.mask.side
    labels = 2 * labels.astype(np.intp) + sides_of_nodes(model)
    for idle in [side == IDLE] if IDLE in side else []:
        for own in np.unique(labels[idle] % 2):
            labels[idle & (labels % 2 == own)] = labels[side == own][0]
    return numbered(labels)


def sides_of_nodes(model: Model) -> Ints:
    side = model.observation.side
    return np.zeros(model.observation.n_nodes, np.intp) if side is None else side.astype(np.intp)


def memberships(model: Model, labels: Ints, Q: int) -> Memberships:
    """From a partition whose blocks each lie on one side."""
    side = np.zeros(Q, np.int64)
    side[labels[model.mask.side == 1]] = 1
    return model.certain(labels, side)


def split(model: Model, labels: Ints, n_splits: int, rng: np.random.Generator) -> Ints:
    """Cut up to `n_splits` blocks of a `tidied` partition in two."""
    mask, n, sizes = model.mask, len(labels), np.bincount(labels)
    chosen = np.sort(rng.permutation(np.flatnonzero(sizes > 1))[:n_splits])
    if not len(chosen):
        return labels
    moved = np.arange(len(sizes))
    moved[chosen] = len(sizes) + np.arange(len(chosen))
    members = np.flatnonzero(moved[labels] != labels)
    members = members[labels[members].astype(np.min_scalar_type(len(sizes))).argsort(kind="stable")]
    bounds, x = np.append(0, sizes[chosen].cumsum()), rng.random(n)
    values = mask.whole.values[: None if rng.random() < 0.5 else 0]
    n_iter = int(rng.integers(2, 8))
    group = mask.group
    if model.design.parts_the_observed and rng.random() < 0.5:
        group = read_only(0 * group)
    lists = *mask.whole[:2], values, mask.layers
    find_cuts(*lists, members, bounds, group, _masses(model), n_iter, x)
    # A block whose nodes all look alike is cut at random.
    alike = np.bincount(labels, x > 0) % sizes == 0
    upper = np.where(alike[labels], rng.random(n) < 0.5, x > 0)
    return tidied(model, np.where(upper, moved[labels], labels))


def overlaid(labels: Ints, others: Ints, n_pieces: int) -> Ints:
    """With a block of its own for each of the largest pieces that `others` cut off the blocks."""
    base = int(others.max()) + 1
    cells, cell, sizes = np.unique(labels * base + others, return_inverse=True, return_counts=True)
    block, order = cells // base, np.argsort(-sizes, kind="stable")
    # A block's largest piece stays, and so does a single node.
    pieces = np.delete(order, np.unique(block[order], return_index=True)[1])
    pieces = pieces[sizes[pieces] > 1][:n_pieces]
    block[pieces] = labels.max() + 1 + np.arange(len(pieces))
    return block[cell]


def _masses(model: Model) -> Floats:
    """A law that explains the degrees gains nothing from a cut between high and low ones."""
    if model.law.nodes_differ:
        return model.observation.degrees.sum(axis=0) + 1
    return np.ones(model.observation.n_nodes)


def merge(
    model: Model, solution: Solution, target: int | None, rng: np.random.Generator
) -> Memberships:
    """Merge the most similar blocks until `target` are left, or else for as long as ICL gains."""
    held, Q, ends = solution.tally.held, solution.tally.n_blocks, model.observation.n_ends
    terms = sorted(model.terms(solution.tally, solution.estimate), key=lambda term: term.kind)
    of_cells, sizes = [term for term in terms if term.k.ndim == 2], solution.tally.sizes.sum(axis=0)
    sizes = sizes * label_weights(model).mean()
    tables = padded_rows(2 * ends * len(of_cells) * Q, Q)
    tables[:, :Q] = np.vstack([t for term in of_cells for x in term[:2] for t in (x, x.T)[:ends]])
    of_blocks = np.array(
        [sizes, sizes, *(x for term in terms if term.k.ndim == 1 for x in term[:2])]
    )

    eagerness = rng.uniform(*_EAGERNESS[model.law.nodes_differ])
    with_two_more = np.append(held.side, [0, held.side.max()])
    saving = eagerness * (model.penalty(with_two_more) - model.penalty(held.side)) / 4
    most = Q - (target or model.n_sides)
    merges, losses = np.empty((most, 2), np.int64), np.empty(most)
    kinds, handicap = np.array([term.kind for term in of_cells]), rng.lognormal(0, 0.1, Q)
    dearest = np.inf if target else 2 * saving
    n_merges = plan_merges(
        tables, kinds, of_blocks, held.side, ends, handicap, dearest, merges, losses
    )
    if target is None:
        alive, penalties = np.ones(Q, bool), [model.penalty(held.side)]
        for dropped in merges[:n_merges, 1]:
            alive[dropped] = False
            penalties.append(model.penalty(held.side[alive]))
        lost = 2 * np.append(0, losses[:n_merges].cumsum())
        n_merges = int(np.argmin(eagerness * np.array(penalties) + lost))

    into = np.arange(Q)
    for kept, dropped in merges[:n_merges][::-1]:
        into[dropped] = into[kept]
    return held.merged((np.cumsum(into == np.arange(Q)) - 1)[into]) if n_merges else held


def regions(edges: Ints, n_nodes: int, count: int, share: float, rng: np.random.Generator) -> Ints:
    """Connected sets that grow from random ties, to a `share` of the nodes. The rest get -1.

    `edges` has a row of sources and one of targets, with each tie both ways.
    """
    node, partner = edges[:, rng.permutation(edges.shape[1])]
    region = np.full(n_nodes, -1)
    region[node[:count]] = np.arange(len(node[:count]))
    while np.count_nonzero(region >= 0) < share * n_nodes:
        if not len(border := np.flatnonzero((region[node] < 0) & (region[partner] >= 0))):
            break
        border = border[: (len(border) + 1) // 2]
        region[node[border]] = region[partner[border]]
    return region
