"""Random edges among the missing pairs, in time proportional to those that are drawn."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._base.limits import BATCH, BYTES_AN_EDGE, require_memory
from .._base.pairs import joined, owners, pair_keys
from .._base.types import MISSING, Bools, Floats, Ints
from .._data.observation import Observation
from .._edge_models.chances import Chances
from .._edge_models.report import Errors
from .._kernels.pairs import Profiles

#: The most log odds by which the estimates' error may move a pair.
_FURTHEST = 30.0
#: Fewer missing pairs are quicker to visit than to sort into classes.
_FEW_PAIRS = 8_000


def draw_missing_edges(
    seen: Observation, chances: Chances, errors: Errors, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Draw the parameters, then each node's block and θ, and then which missing pairs are edges."""
    nodes = with_blocks_drawn(chances.nodes, seen, rng)
    chances = _within_error(chances, errors, seen.directed, rng)
    chances = replace(chances, nodes=_with_theta_drawn(nodes, seen, bool(errors.levels), rng))
    visits_all = bool(chances.shift) or seen.totals[MISSING] < _FEW_PAIRS
    batches, n_drawn = [], 0
    for source, target in seen.missing_pairs() if visits_all else [seen.listed(MISSING)]:
        is_edge = rng.random(len(source)) < chances(source, target)
        batches.append((source[is_edge], target[is_edge]))
        _require_room(n_drawn := n_drawn + int(is_edge.sum()))
    return joined([*batches, *([] if visits_all else _unlisted(seen, chances, rng))])


def _within_error(
    chances: Chances, errors: Errors, directed: bool, rng: np.random.Generator
) -> Chances:
    """A Bayesian bootstrap of each cell's counts, and a normal error for what the cells share."""
    counts = errors.counts
    edges, non_edges = np.log(
        np.where(counts > 0, rng.gamma(counts) / (counts + 1e-300), 1) + 1e-300
    )
    moved = edges - non_edges
    if not directed:
        moved = np.triu(moved) + np.triu(moved, 1).T
    normal = rng.normal(size=len(errors.shifts))
    # Log odds that run off to infinity have a vast error s. This keeps small errors, and turns
    # vast ones into log s².
    moved += 2 * np.arcsinh(np.einsum("k,kql->ql", normal, errors.shifts) / 2)
    if profile := errors.profile:
        moved += profile.moved(rng.choice(profile.quantiles))
    chances = chances.moved(moved.clip(-_FURTHEST, _FURTHEST))
    if errors.levels:
        chances = replace(chances, table=chances.table * errors.levels.drawn(rng))
    if shift := chances.shift:
        chances = replace(
            chances, shift=replace(shift, slopes=shift.slopes + normal @ errors.slopes)
        )
    return chances


def with_blocks_drawn(nodes: Profiles, seen: Observation, rng: np.random.Generator) -> Profiles:
    n, owner, tau = seen.n_nodes, owners(nodes.indptr), nodes.tau
    if (blind := ~seen.in_observed_pairs[owner]).any():
        # These nodes have the blocks' proportions, which are known only as well as the others tell.
        sizes = np.bincount(nodes.block, tau * ~blind) + 1e-9
        tau = np.where(blind, tau * (rng.gamma(sizes) / sizes + 1e-100)[nodes.block], tau)
    upto = np.append(0, tau.cumsum())
    first = nodes.indptr[:-1]
    end = nodes.indptr[1:]
    slot = np.searchsorted(upto, rng.uniform(upto[first], upto[end])).clip(first + 1, end) - 1
    theta, dispersion, odds = (rows[:, slot] for rows in nodes[3:])
    return Profiles(np.arange(n + 1), nodes.block[slot], np.ones(n), theta, dispersion, odds)


def _with_theta_drawn(
    nodes: Profiles, seen: Observation, keep_totals: bool, rng: np.random.Generator
) -> Profiles:
    """The totals are those of each block's observed nodes and of its others."""
    theta = rng.gamma(1 / nodes.dispersion, nodes.theta * nodes.dispersion) + 1e-100
    group = 2 * nodes.block + seen.unobserved
    if keep_totals:
        for drawn, mean in zip(theta, nodes.theta, strict=True):
            drawn *= np.bincount(group, mean)[group] / np.bincount(group, drawn)[group]
    return nodes._replace(theta=theta, dispersion=0 * theta)


def _require_room(n_edges: float) -> None:
    if n_edges > BATCH:  # looking the limit up takes as long as a small draw
        request = f"Drawing {n_edges:,.0f} edges"
        require_memory(BYTES_AN_EDGE * n_edges, request, "Use fit.top_missing instead")


def _unlisted(
    seen: Observation, chances: Chances, rng: np.random.Generator
) -> Iterator[tuple[Ints, Ints]]:
    """Pairs are proposed at the highest chance that their two classes have, and then thinned."""
    classes = chances.classes()
    ceiling = chances.between(classes.ceiling, classes.ceiling).clip(0, 1 - 1e-9)
    for rectangle in seen.unseen:
        (rows, n_rows), (columns, n_columns) = (
            _by_class(e, classes.of_slot, len(ceiling)) for e in rectangle
        )
        n_pairs = np.outer(n_rows, n_columns)
        _require_room(
            np.sum(n_pairs * chances.between(classes.mean, classes.mean)) * seen.n_ends / 2
        )
        # Points that fall at this rate hit each pair with that chance, and independently.
        cell = np.repeat(
            np.arange(n_pairs.size), rng.poisson(-n_pairs * np.log1p(-ceiling)).ravel()
        )
        a, b = np.divmod(cell, len(ceiling))
        source, target = rows[_members(n_rows, a, rng)], columns[_members(n_columns, b, rng)]
        keys = pair_keys(source, target, seen.n_nodes, directed=True)
        keys = np.sort(keys if seen.directed else keys[source < target])
        keys = keys[np.diff(keys, prepend=-1) > 0]  # in a tenth of the time that np.unique takes
        source, target = seen.only_missing(*np.divmod(keys, seen.n_nodes))
        highest: Floats = ceiling[classes.of_slot[source], classes.of_slot[target]]
        is_edge = rng.random(len(source)) * highest < chances(source, target)
        yield source[is_edge], target[is_edge]


def _members(sizes: Ints, classes: Ints, rng: np.random.Generator) -> Ints:
    """One of each of the `classes`, at random, by its place among all."""
    return (sizes.cumsum() - 1)[classes] - (rng.random(len(classes)) * sizes[classes]).astype(int)


def _by_class(chosen: Bools, of_node: Ints, n_classes: int) -> tuple[Ints, Ints]:
    """The `chosen` nodes in order of class, and how many each class has."""
    nodes = np.flatnonzero(chosen)
    classes = of_node[nodes]
    return nodes[classes.argsort(kind="stable")], np.bincount(classes, minlength=n_classes)
