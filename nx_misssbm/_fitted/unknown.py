"""Cells between blocks of which no pair was observed."""

from dataclasses import replace

import numpy as np

from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Floats, Ints
from .._data.observation import Observation
from .._edge_models.report import Errors, Report
from .._statistics.intervals import Rate


def without_borrowed_evidence(
    report: Report, pairs: Floats, seen: Observation, labels: Ints
) -> tuple[Report, Floats]:
    """Make a cell unknown if all its observed `pairs` are those of nodes likelier to lie elsewhere.

    No observation contradicts such a cell. EM therefore sets it to whatever suits some other cell's
    nodes, which then lend it their pairs, so that it looks well known.
    """
    p, trials = report.connectivity
    observed = pairs[EDGE] + pairs[NON_EDGE]
    own, missing = _by_labels(seen, labels, len(observed))
    is_tied = trials > 2 * observed  # the model itself may have it rest on other cells
    borrowed = (own == 0) & (missing > 0) & (observed >= 0.5) & ~is_tied
    if not borrowed.any():
        return report, pairs

    edges, non_edges, _ = seen.totals
    density, chances = (edges + 0.5) / (edges + non_edges + 1), report.if_missing
    entry = -np.log1p(-density) if len(chances.nodes.theta) else density / (1 - density)
    table = np.where(borrowed, entry, chances.table)
    guess = Errors.of(Rate(np.full(own.shape, density), 0.0))
    counts = np.where(borrowed, guess.counts, report.errors.counts)
    pairs = pairs.copy()
    pairs[:MISSING, borrowed] = 0
    return replace(
        report,
        connectivity=Rate(p, np.where(borrowed, 0, trials)),
        if_missing=replace(chances, table=table, odds=np.where(borrowed, 1, chances.odds)),
        errors=report.errors._replace(counts=counts),
    ), pairs


def _by_labels(seen: Observation, labels: Ints, Q: int) -> tuple[Floats, Floats]:
    """The observed and the missing pairs between each two blocks, counted in both their orders."""

    def between(rectangles: list[tuple[Bools, Bools]]) -> Floats:
        counts = np.zeros((Q, Q))
        for sources, targets in rectangles:
            a, b, both = (np.bincount(labels, x, Q) for x in (sources, targets, sources & targets))
            counts += np.outer(a, b) - np.diag(both)
        return counts

    sign = (seen.outcome == MISSING).astype(np.int8) - seen.overrides_missing
    source, target = (labels[end[sign != 0]] for end in (seen.source, seen.target))
    listed = np.bincount(source * Q + target, sign[sign != 0], Q * Q).reshape(Q, Q)
    listed = listed if seen.directed else listed + listed.T
    return between(seen.revealed) - listed, between(seen.unseen) + listed
