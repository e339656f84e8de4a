"""The errors of the degree-corrected law."""

import numpy as np

from .._base.types import Floats
from .._data.observation import EDGE, MISSING, Observation
from .._statistics.intervals import Rate, per_cell
from .._statistics.levels import Levels, levels_of
from .base import poisson_of
from .report import Errors, Report
from .tally import Tally


def response_of(tally: Tally) -> Floats:
    """As `EdgeLaw.response`. It is the edges' mean chance of having been none, over all pairs'."""
    edges, non_edges, _ = tally.pairs + 0.01
    events, firm = (x + 0.01 for x in poisson_of(tally)[:2])
    of_edges = (firm / events).clip(0, 1) * edges / events
    return (of_edges * (edges + non_edges) / non_edges).clip(0.25, 1)


def errors_of_cells(seen: Observation, tally: Tally, p: Floats) -> tuple[Rate, Errors]:
    """As far as each cell's connectivity `p` rests on its own observed pairs."""
    rate = Rate(p, per_cell(tally.observed, seen.directed))
    errors, edges = Errors.of(rate), per_cell(tally.pairs[EDGE], seen.directed)
    errors.counts[0] = np.where(rate.trials > 1, edges, errors.counts[0])
    return rate, errors._replace(counts=errors.counts * response_of(tally))


def with_levels(
    report: Report, seen: Observation, tally: Tally, a: Floats, means: Floats, elasticity: Floats
) -> Report:
    """With the doubt about the unobserved nodes' level. θ's prior has the shape `a` and `means`."""
    errors = report.errors
    if not seen.is_survey:
        Q = tally.n_blocks
        none = Levels(np.zeros((0, len(a), Q)), np.zeros((2, Q, Q)), np.zeros((Q, Q)))
        return report._replace(errors=errors._replace(levels=none))

    levels, revealed = _levels(seen, tally, a, means)
    rate = report.connectivity.widened(levels.variances * elasticity**2)
    # The missing pairs bear all of that error, as the others' edges were seen.
    answered = min(sum(seen.totals[:MISSING]) / (seen.n_pairs - seen.n_missing_by_default), 1)
    levels = levels.times(1 / np.maximum(1 - answered * revealed, 1e-9))
    return report._replace(connectivity=rate, errors=errors._replace(levels=levels))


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
