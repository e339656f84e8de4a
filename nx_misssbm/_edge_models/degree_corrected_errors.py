"""The errors of degree correction."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from .._base.types import EDGE, MISSING, Floats
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._statistics.intervals import Rate, per_cell
from .report import Errors, Levels, Report
from .statistics import Statistics


def response_of(stats: Statistics) -> Floats:
    """As `EdgeModel.response`. It is the edges' mean chance of being none, over all pairs'."""
    edges, non_edges, _ = stats.pairs + 0.01
    events, known = (x + 0.01 for x in stats.poisson[:2])
    of_edges = (known / events).clip(0, 1) * edges / events
    return (of_edges * (edges + non_edges) / non_edges).clip(0.25, 1)


def errors_of_cells(seen: Observation, stats: Statistics, p: Floats) -> tuple[Rate, Errors]:
    """As far as each cell's connectivity `p` rests on its own observed pairs."""
    rate = Rate(p, per_cell(stats.observed, seen.directed))
    errors, edges = Errors.of(rate), per_cell(stats.pairs[EDGE], seen.directed)
    errors.counts[0] = np.where(rate.trials > 1, edges, errors.counts[0])
    return rate, errors._replace(counts=errors.counts * response_of(stats))


def with_levels(
    report: Report,
    seen: Observation,
    stats: Statistics,
    a: Floats,
    means: Floats,
    elasticity: Floats,
) -> Report:
    """With the error of the unobserved nodes' level. θ's prior has the shape `a` and `means`."""
    errors = report.errors
    if not seen.is_survey:
        Q = stats.n_blocks
        none = Levels(np.zeros((0, len(a), Q)), np.zeros((2, Q, Q)), np.zeros((Q, Q)))
        return replace(report, errors=errors._replace(levels=none))

    levels, revealed = _levels(seen, stats, a, means)
    rate = report.connectivity.widened(levels.variances * elasticity**2)
    # The missing pairs bear all of that error, as the others' edges were seen.
    answered = min(sum(seen.totals[:MISSING]) / (seen.n_pairs - seen.n_missing_by_default), 1)
    levels = levels.times(1 / np.maximum(1 - answered * revealed, 1e-9))
    return replace(report, connectivity=rate, errors=errors._replace(levels=levels))


def _levels(
    seen: Observation, stats: Statistics, a: Floats, means: Floats
) -> tuple[Levels, Floats]:
    sizes, *masses = stats.totals.reshape(-1, 2, stats.n_blocks).copy()
    # The nodes that took no part in the fit have the proportions and the prior of their side.
    side = np.zeros(seen.n_nodes, int) if seen.side is None else seen.side
    of_block, in_fit = stats.memberships.side, sizes.sum(axis=0)
    on_side = np.bincount(side, minlength=2)[of_block] / np.bincount(of_block, in_fit)[of_block]
    idle = np.outer([0, 1], in_fit * (on_side - 1).clip(0))
    return _levels_of(
        np.array(masses) + idle * means[:, None],
        a[:, None, None] * (sizes + idle),
        1.0 * (seen.defaults != MISSING),
        stats.poisson.information.clip(0),
    )


def _levels_of(
    masses: Floats, shapes: Floats, revealed: Floats, known: Floats
) -> tuple[Levels, Floats]:
    """The error of each cell's rate over all its pairs, and the share of it that is revealed.

    Both groups' totals of θ come from one prior, and the observed edges divide between them. Given
    a cell's observed edges, all else about it follows from the δ of its two blocks.

    `masses` has the totals of θ by end, group and block, where the second group is the unobserved,
    and `shapes` the shapes of their Gamma priors. `revealed` says between which groups pairs are
    seen, and `known` is the information in each cell's edges.
    """
    n_ends, _, Q = masses.shape
    parts = (masses + FLOOR) / (masses + FLOOR).sum(axis=1, keepdims=True)
    seen = np.einsum("gq,gh,hl->ghql", parts[0], revealed, parts[-1])
    share = seen.sum(axis=(0, 1))
    seen /= share + 1e-300
    source = seen[1].sum(axis=0)
    target = seen[:, 1].sum(axis=0)
    both = seen[1, 1]

    sources, targets = np.arange(Q), np.arange(Q) + Q * (n_ends - 1)
    information = np.diag(1 / np.sum(1 / (shapes + FLOOR), axis=1).ravel())
    information[sources, sources] += np.sum(known * source * (1 - source), axis=1)
    information[targets, targets] += np.sum(known * target * (1 - target), axis=0)
    information[np.ix_(sources, targets)] += (across := known * (both - source * target))
    information[np.ix_(targets, sources)] += across.T
    # Where a group is as good as empty, its level is unknown to this much, and bears on nothing.
    unit = np.eye(len(information))
    factors = solve_triangular(np.linalg.cholesky(information + unit), unit, lower=True)

    covariance = factors.T @ factors
    slopes = np.array([parts[0, 1, :, None] - source, parts[-1, 1] - target])
    variances = (
        slopes[0] ** 2 * covariance[sources, sources, None]
        + slopes[1] ** 2 * covariance[targets, targets]
        + 2 * slopes[0] * slopes[1] * covariance[np.ix_(sources, targets)]
    )
    return Levels(factors.reshape(-1, n_ends, Q), slopes, variances), share
