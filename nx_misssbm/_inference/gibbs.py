"""From the variational fit to the posterior, by Gibbs sweeps over the blocks and the parameters.

Mean field takes each node's neighbours for evidence of its block, though their own blocks rest on
it. So where blocks are faint, its memberships and its connectivity are both too sure.
"""

from copy import deepcopy


class Posterior(NamedTuple):
    #: Means over the sweeps, and the M-step at them.
    stats: Statistics
    estimate: Estimate
    #: What the uncertainty of the blocks adds to the variance of each cell's log density.
    variance: Parameter = 0.0


def posterior_of(model: Model, solution: Solution, rng: np.random.Generator) -> Posterior:
    """The paper's method keeps its own estimates, and so does a fit that leaves no node in doubt."""
    stats, estimate, n = solution.stats, solution.estimate, model.observation.n_nodes
    if stats.entropy < 0.01 or model.surrogate is not model:
        return Posterior(stats, estimate)
    wanted = GIBBS_SWEEPS * min(stats.entropy / model.n_active, 0.5)
    n_sweeps = FEWEST_GIBBS_SWEEPS + int(min(wanted, GIBBS_WORK / model.work))
    state, visited, tied = deepcopy(stats.memberships), [], model.edge_model.tied(stats)
    total, table = Memberships.blank(n, state.side, state.n_ends), _Table(model, stats, tied)
    for sweep in range(n_sweeps):
        estimate = model.maximize(table.resampled(stats, rng), estimate)
        proportions = rng.gamma(stats.sizes.sum(axis=0) + PRIOR_MEMBERS)
        field = field_of(model, stats, estimate.field)
        chances = e_step(model.mask, state, stats.totals, field, 1.0, (proportions, rng.random(n)))
        stats = model.statistics(state, estimate.field)
        if sweep >= n_sweeps // 4:
            total.add(chances)
            visited.append(stats)

    mass = total.values[:n].sum(axis=1, keepdims=True).clip(1e-300)
    total.values.reshape(-1, n, total.values.shape[1])[:] /= mass
    total.gamma[:] /= len(visited)
    mean = Statistics(total, *map(_mean, list(zip(*visited, strict=True))[1:]))
    edges, non_edges, _ = pooled(np.array([x.pairs for x in visited]), tied).swapaxes(0, 1)
    densities = edges / (edges + non_edges + 1e-9)
    variance = densities.var(axis=0, ddof=1) / (densities.mean(axis=0) ** 2 + 1e-30)
    # The less of a block is resolved, the less of its posterior a few sweeps get to see.
    resolved = np.sqrt(_resolved(total))
    return Posterior(mean, model.maximize(mean, solution.estimate), variance / np.outer(resolved, resolved) ** WIDEN)


WIDEN = 1


class _Table:
    """The prior of the table: an edge's worth, at the mean rate within blocks or between them."""

    def __init__(self, model: Model, stats: Statistics, tied: Bools | None) -> None:
        Q, directed = stats.n_blocks, model.mask.directed
        self._inside, self._is_own = np.eye(Q, dtype=bool), np.tri(Q, dtype=bool) | directed
        self._share = 1 / per_cell(np.ones((Q, Q)), directed)
        self._prior = PRIOR_EDGES * self._share * stats.exists * (True if tied is None else ~tied)

    def resampled(self, stats: Statistics, rng: np.random.Generator) -> Statistics:
        """Counts whose M-step is a draw of the table from its posterior."""

        def drawn(counts: Floats) -> Floats:
            draws = rng.standard_gamma(counts / self._share) * self._share
            return np.where(self._is_own, draws, draws.T)

        if poisson := stats.counts:
            rate = self._ratio(poisson.events, poisson.exposure)
            events, exposure = drawn(poisson.events + self._prior), poisson.exposure + self._prior / rate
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
