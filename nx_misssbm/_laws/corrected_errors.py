"""The errors of the degree-corrected law."""

from dataclasses import replace

import numpy as np

from .._base.types import Floats
from .._kernels.bernoulli import FLOOR
from .._observations.observation import EDGE, MISSING, Observation
from .._statistics.intervals import Rate, per_cell
from .._statistics.levels import Levels, levels_of
from .base import poisson_of
from .chances import Chances
from .report import Errors
from .tally import Tally

_STEP = 0.01


def corrected_errors(
    seen: Observation, tally: Tally, chances: Chances, a: Floats, means: Floats
) -> tuple[Rate, Errors]:
    """The connectivity, and the errors of the missing pairs. θ's prior has `a` and `means`."""
    p = chances.by_blocks().clip(FLOOR, 1 - FLOOR)
    rate = Rate(p, per_cell(tally.observed, seen.directed))
    errors = Errors.of(rate)
    edges = per_cell(tally.pairs[EDGE], seen.directed)
    errors.counts[0] = np.where(rate.trials > 1, edges, errors.counts[0])
    if not 0 < seen.n_unobserved < seen.n_nodes:
        none = np.zeros((0, len(a), len(p)))
        return rate, errors._replace(levels=Levels(none, np.zeros((2, *p.shape)), 0 * p))

    levels, revealed = _levels(seen, tally, a, means)
    raised = replace(chances, table=chances.table * np.exp(_STEP)).by_blocks()
    slope = (raised - p).clip(0) / _STEP
    trials = rate.trials / (1 + rate.trials * levels.variances * slope**2 / (p * (1 - p)))
    # The missing pairs bear all of that error, as the others' edges were seen.
    answered = min(sum(seen.totals[:MISSING]) / (seen.n_pairs - seen.n_missing_by_default), 1)
    missing = np.maximum(1 - answered * revealed, 1e-9)
    return Rate(p, trials), errors._replace(levels=levels.times(1 / missing))


def _levels(seen: Observation, tally: Tally, a: Floats, means: Floats) -> tuple[Levels, Floats]:
    sizes, *masses = tally.totals.reshape(-1, 2, tally.n_blocks).copy()
    # The nodes that took no part in the fit have the proportions and the prior of their side.
    side = np.zeros(seen.n_nodes, int) if seen.side is None else seen.side
    of_block, in_fit = tally.held.side, sizes.sum(axis=0)
    on_side = np.bincount(side, minlength=2)[of_block] / np.bincount(of_block, in_fit)[of_block]
    idle = np.outer([0, 1], in_fit * (on_side - 1).clip(0))
    return levels_of(
        np.array(masses) + idle * means[:, None],
        a[:, None, None] * (sizes + idle),
        1.0 * (seen.defaults != MISSING),
        poisson_of(tally).firm.clip(0),
    )
