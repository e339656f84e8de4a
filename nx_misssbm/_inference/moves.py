"""Ways to change a partition: cutting blocks in two, and merging them."""

import numpy as np

from .._base.types import Floats, Ints
from .._kernels.lanes import padded_rows
from .._kernels.masks import IDLE
from .._kernels.memberships import Memberships
from .._kernels.moves import find_cuts, plan_merges
from .communities import numbered
from .model import Model
from .vem import Solution


def tidied(model: Model, labels: Ints) -> Ints:
    """Numbered without gaps, with each block on one side, and none of idle nodes alone."""
    side = model.mask.side
    labels = 2 * labels.astype(np.intp) + sides_of_nodes(model)
    if (idle := side == IDLE).any():
        for own in np.unique(labels[idle] % 2):
            labels[idle & (labels % 2 == own)] = labels[side == own][0]
    return numbered(labels)


def sides_of_nodes(model: Model) -> Ints:
    side = model.observation.side
    return np.zeros(model.observation.n_nodes, np.intp) if side is None else side.astype(np.intp)


def split(model: Model, labels: Ints, n_splits: int, rng: np.random.Generator) -> Ints:
    """Cut up to `n_splits` blocks of a `tidied` partition in two."""
    if n_splits <= 0:
        return labels
    mask, n, sizes = model.mask, len(labels), np.bincount(labels)
    chosen = np.sort(rng.permutation(np.flatnonzero(sizes > 1))[:n_splits])
    moved = np.arange(len(sizes))
    moved[chosen] = len(sizes) + np.arange(len(chosen))
    members = np.flatnonzero(moved[labels] != labels)
    members = members[labels[members].astype(np.min_scalar_type(len(sizes))).argsort(kind="stable")]
    bounds, x = np.append(0, sizes[chosen].cumsum()), rng.random(n)
    values = mask.whole.values[: None if rng.random() < 0.5 else 0]
    n_iter = int(rng.integers(2, 8))
    group = mask.group
    if model.design.node_centred and not model.design.at_random and rng.random() < 0.5:
        group = 0 * group
    find_cuts(mask, values, members, bounds, group, _masses(model), n_iter, x)
    # A block whose nodes all look alike is cut at random.
    alike = np.bincount(labels, x > 0) % sizes == 0
    upper = np.where(alike[labels], rng.random(n) < 0.5, x > 0)
    return tidied(model, np.where(upper, moved[labels], labels))


def _masses(model: Model) -> Floats:
    """Degree correction gains nothing from a cut between high and low degrees."""
    if model.edge_model.nodes_differ:
        return model.observation.degrees.sum(axis=0) + 1
    return np.ones(model.observation.n_nodes)


def merge(model: Model, solution: Solution, sizes: range) -> Memberships:
    """Merge the most similar blocks for as long as ICL gains, to a number within `sizes`."""
    memberships = solution.stats.memberships
    Q = solution.stats.n_blocks
    ends = model.observation.n_ends
    terms = sorted(model.terms(solution.stats, solution.estimate), key=lambda term: term.kind)
    of_cells = [term for term in terms if term.k.ndim == 2]
    counts = solution.stats.sizes.sum(axis=0) * model.edge_model.label_weights.mean()
    tables = padded_rows(2 * ends * len(of_cells) * Q, Q)
    tables[:, :Q] = np.vstack([t for term in of_cells for x in term[:2] for t in (x, x.T)[:ends]])
    of_blocks = np.array(
        [counts, counts, *(x for term in terms if term.k.ndim == 1 for x in term[:2])]
    )

    with_two_more = np.append(memberships.side, [0, memberships.side.max()])
    saving = (model.penalty(with_two_more) - model.penalty(memberships.side)) / 4
    least, most = max(Q - sizes[-1], 0), Q - sizes[0]
    merges, losses = np.empty((most, 2), np.int64), np.empty(most)
    kinds = np.array([term.kind for term in of_cells])
    dearest = np.inf if least else 2 * saving
    n_merges = plan_merges(
        tables, kinds, of_blocks, memberships.side, ends, dearest, merges, losses
    )
    if n_merges > least:
        alive, penalties = np.ones(Q, bool), [model.penalty(memberships.side)]
        for dropped in merges[:n_merges, 1]:
            alive[dropped] = False
            penalties.append(model.penalty(memberships.side[alive]))
        lost = 2 * np.append(0, losses[:n_merges].cumsum())
        n_merges = least + int(np.argmin((np.array(penalties) + lost)[least:]))

    into = np.arange(Q)
    for kept, dropped in merges[:n_merges][::-1]:
        into[dropped] = into[kept]
    return (
        memberships.merged((np.cumsum(into == np.arange(Q)) - 1)[into]) if n_merges else memberships
    )
