"""A tie and its return are not two independent pieces of evidence, as every law takes them to be.

If the residuals of (i, j) and (j, i) have the correlation r, then a sum over both has 1 + r times
the variance. The estimates stay as they are, and their errors widen by that.
"""

import numpy as np

from .._base.types import Floats, Ints
from .._data.covariates import PairFunction
from .._data.observation import EDGE, MISSING, Observation
from .chances import Chances
from .report import Report

#: Fewer returned ties than this many standard errors above the law's are taken for chance.
_CLEAR = 3.0
_MOST_EDGES = 200_000
#: From this correlation on, ICL mostly finds blocks in graphs that have none.
_MOSTLY = 0.7
_DOUBLED = (
    "Most ties are returned, and ICL counts both directions as evidence, so it tends to find too "
    "many blocks. Fit the graph as undirected, and compare."
)


def with_returned_ties(report: Report, seen: Observation, chances: Chances, labels: Ints) -> Report:
    """`chances` are those of an edge, for a pair that is known to be observed."""
    source, target = (end[:: 1 + len(end) // _MOST_EDGES] for end in seen.listed(EDGE))
    back, p = seen.outcome_of(target, source), chances(target, source)
    excess, noise = np.array([(back == EDGE) - p, 2 * p * (1 - p)]) * (back != MISSING)
    if excess.sum() <= _CLEAR * np.sqrt(noise.sum() + 1):
        return report
    spread, inside = 1 - chances(source, target), labels[source] == labels[target]
    overall, within = (
        float(np.clip(excess[some].sum() / (spread[some].sum() + 1e-9), 0, 1))
        for some in (slice(None), inside)
    )
    # Between two blocks, a tie and its return lie in different cells.
    trials = report.connectivity.trials / (1 + within * np.eye(len(chances.table)))
    functions = chances.shift.functions if chances.shift else []
    effects = {
        name: each._replace(variance=each.variance * (1 + overall * _symmetry(x, source, target)))
        for (name, each), x in zip(report.effects.items(), functions, strict=True)
    }
    return report._replace(
        connectivity=report.connectivity._replace(trials=trials),
        effects=effects,
        errors=report.errors.widened(1 + overall),
        warnings=report.warnings + [_DOUBLED] * (overall > _MOSTLY and len(chances.table) > 1),
    )


def _symmetry(covariate: PairFunction, source: Ints, target: Ints) -> float:
    """The correlation of a covariate with itself on the reversed pairs, if that is positive."""
    values: Floats = np.array([covariate(source, target), covariate(target, source)])
    values = values[:, np.isfinite(values).all(axis=0)]
    (first, both), (_, second) = np.cov(values, bias=True)
    return max(float(both / np.sqrt(first * second)), 0.0) if first * second > 0 else 1.0
