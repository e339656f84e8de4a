"""From the variational fit to the posterior, by Gibbs sweeps over the blocks and the parameters.

Mean field takes each node's neighbours for evidence of its block, though their own blocks rest on
it. So where blocks are faint, its memberships and its connectivity are both too sure.
"""

from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Bools, Floats, Parameter
from .._constants import FEWEST_SWEEPS, GIBBS_SWEEPS, GIBBS_WORK, PRIOR_MEMBERS, UNSUPPORTED_PRIOR
from .._edge_models.base import pooled
from .._edge_models.statistics import Estimate, Poisson, Statistics
from .._kernels.e_step import e_step
from .._kernels.memberships import Memberships
from .._statistics.intervals import per_cell
from .model import Model
from .moves import sides_of_nodes
from .vem import Solution, field_of, initialize


class Posterior(NamedTuple):
    #: Means over the sweeps, and the M-step at them.
    stats: Statistics
    estimate: Estimate
    #: What the uncertainty of the blocks adds to the variance of each cell's log density.
    variance: Parameter = 0.0


def posterior_of(
    model: Model, solution: Solution, is_imposed: bool, rng: np.random.Generator
) -> Posterior:
    """The paper's method keeps its own estimates, and so does a fit that is sure of every node.

    So does one whose missing pairs are summed in bins of θ: its sweeps would run away.
    The number of blocks `is_imposed` if the user named it.
    """
    stats = solution.stats
    estimate = solution.estimate
    n = model.observation.n_nodes
    is_binned = model.design.n_bins(model.edge_model, stats.n_blocks) > 0
    if stats.entropy < 0.01 or model.surrogate is not model or is_binned:
        return Posterior(stats, estimate)
    wanted = GIBBS_SWEEPS * min(stats.entropy / model.n_active, 0.5)
    affordable, weight = GIBBS_WORK / model.work, 1.0
    if is_imposed and _is_unsupported(model, solution):
        wanted = 2 * GIBBS_SWEEPS
        affordable *= 8
        weight = UNSUPPORTED_PRIOR
    n_sweeps = 1 + FEWEST_SWEEPS + int(min(wanted, affordable))
    state = deepcopy(stats.memberships)
    visited = []
    tied = model.edge_model.tied(stats)
    total = Memberships.blank(n, state.side, state.n_ends)
    table = _Table(model, stats, tied, weight)
    # The fit itself counts for some sweeps, so that the noise of a few moves no node.
    for _ in range(FEWEST_SWEEPS):
        total.add(stats.memberships)
    for sweep in range(n_sweeps):
        estimate = model.maximize(table.resampled(stats, rng), estimate)
        proportions = rng.gamma(stats.sizes.sum(axis=0) + max(weight, PRIOR_MEMBERS))
        field = field_of(model, stats, estimate.field)
        chances = e_step(model.mask, state, stats.totals, field, 1.0, (proportions, rng.random(n)))
        stats = model.statistics(state, estimate.field)
        if sweep >= n_sweeps // 4:
            total.add(chances)
            visited.append(stats)

    mass = total.values[:n].sum(axis=1, keepdims=True).clip(1e-300)
    total.values.reshape(-1, n, total.values.shape[1])[:] /= mass
    averaged = visited + [solution.stats] * FEWEST_SWEEPS
    total.gamma[:] /= len(averaged)
    edges, non_edges, _ = pooled(np.array([x.pairs for x in visited]), tied).swapaxes(0, 1)
    densities = edges / (edges + non_edges + 1e-9)
    variance = densities.var(axis=0, ddof=1) / (densities.mean(axis=0) ** 2 + 1e-30)
    # The less of a block is resolved, the less of its posterior a few sweeps get to see.
    resolved = np.sqrt(_resolved(total))
    variance /= np.outer(resolved, resolved)
    if model.design.is_weakly_identified:
        return Posterior(solution.stats._replace(memberships=total), solution.estimate, variance)
    mean = Statistics(total, *map(_mean, list(zip(*averaged, strict=True))[1:]))
    return Posterior(mean, model.maximize(mean, solution.estimate), variance)


def _is_unsupported(model: Model, solution: Solution) -> bool:
    """Whether the blocks gain less than their penalty. Only the user's word then speaks for them.

    They may be a few odd nodes and all the rest, which it takes a firm prior to leave. Covariates
    and a design that is not at random have no such prior, and would drift without one.
    """
    if model.edge_model.pairs_differ or not model.design.at_random:
        return False
    none = initialize(model, model.memberships(sides_of_nodes(model)), 0.0)
    penalties = [model.penalty(each.stats.memberships.side) for each in (none, solution)]
    return 2 * (solution.elbo - none.elbo) < penalties[1] - penalties[0]


class _Table:
    """The prior of the table: `weight` edges, at the mean rate within blocks or between them."""

    def __init__(self, model: Model, stats: Statistics, tied: Bools | None, weight: float) -> None:
        Q, directed = stats.n_blocks, model.mask.directed
        self._inside, self._is_own = np.eye(Q, dtype=bool), np.tri(Q, dtype=bool) | directed
        self._share = 1 / per_cell(np.ones((Q, Q)), directed)
        self._prior = weight * self._share * stats.exists * (True if tied is None else ~tied)

    def resampled(self, stats: Statistics, rng: np.random.Generator) -> Statistics:
        """Counts whose M-step is a draw of the table from its posterior."""

        def drawn(counts: Floats) -> Floats:
            draws = rng.standard_gamma(counts / self._share) * self._share
            return np.where(self._is_own, draws, draws.T)

        if poisson := stats.counts:
            rate = self._ratio(poisson.events, poisson.exposure)
            events = drawn(poisson.events + self._prior)
            exposure = poisson.exposure + self._prior / rate
            return stats._replace(counts=poisson._replace(events=events, exposure=exposure))
        edges, non_edges, missing = stats.pairs
        odds = self._ratio(edges, non_edges)
        edges = drawn(edges + self._prior * np.maximum(odds, 1))
        non_edges = drawn(non_edges + self._prior / np.minimum(odds, 1))
        return stats._replace(pairs=np.array([edges, non_edges, missing]))

    def _ratio(self, x: Floats, y: Floats) -> Floats:
        within = x.trace() + 0.5, y.trace() + 0.5
        between = (x.sum() + 1 - within[0]) / (y.sum() + 1 - within[1])
        return np.where(self._inside, within[0] / within[1], between)


def _mean(values: tuple[Any, ...]) -> Any:
    """Of one field of the statistics."""
    if isinstance(values[0], Poisson):
        return Poisson._make(map(_mean, zip(*values, strict=True)))
    return None if values[0] is None else np.mean(values, axis=0)


def _resolved(memberships: Memberships) -> Floats:
    """For each block, the share of the variance of belonging to it that the memberships explain."""
    tau, side = memberships.matrix(), memberships.side
    sizes, squares = tau.sum(axis=0) + 1e-9, (tau**2).sum(axis=0)
    shares = sizes / np.bincount(side, sizes)[side]
    return ((squares / sizes - shares + 1e-6) / (1 - shares + 1e-6)).clip(1e-3, 1)
