"""The hidden edges, if being observed depends on degree or on being an edge, with no block model.

Each estimate rests on an instrument: a number that is known for the missing too, tells of their
ties, and has no other bearing on being observed. A real network's misfit cannot move it.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit, softmax

from .._base.types import EDGE, MISSING, NON_EDGE, Floats, Ints
from .._constants import FEWEST_CASES, SAMPLED_PAIRS, SHIFT_PRIOR
from .._data.observation import Observation
from .._statistics.logit import WEAK_PRIOR, Choices

#: The shifts that are weighed, in log odds, and their normal prior. The middle one is none.
_SHIFTS = np.linspace(-6, 6, 161)
_PRIOR = -((_SHIFTS / SHIFT_PRIOR) ** 2) / 2
_PRIOR -= np.logaddexp.reduce(_PRIOR)
_NONE = len(_SHIFTS) // 2


class LogCount(NamedTuple):
    """The mean and the deviation of log(1 + hidden edges)."""

    centre: float
    spread: float


class ShiftTest(NamedTuple):
    at_random: LogCount
    shifted: LogCount
    #: The logarithm of the Bayes factor for a shift.
    evidence: float
    #: Whether the likeliest shift brings the instrument within two standard errors.
    explains: bool


def evidence_of(shift: ShiftTest | None, lead: float) -> float:
    """The log of the Bayes factor for a design that leads those at random by so much in ICL.

    A lead may be no more than the blocks' misfit. So where there is an instrument, that has to show
    the design, and ICL can only count against it.
    """
    return lead / 2 if shift is None else shift.evidence + min(lead / 2, 0)


def shift_test_of(seen: Observation, is_survey: bool) -> ShiftTest | None:
    """None where the sample has no instrument."""
    if not (found := _of_nodes(seen) if is_survey else _of_pairs(seen)):
        return None
    gap, variance, hidden, hidden_variance = found
    loglik = -(gap**2 / variance + np.log(variance)) / 2
    size = 1 + hidden.clip(0, seen.totals[MISSING])
    centres, variances = np.log(size), np.log1p((hidden_variance + size) / size**2)
    weights = softmax(loglik + _PRIOR)
    centre = weights @ centres
    return ShiftTest(
        LogCount(float(centres[_NONE]), float(variances[_NONE] ** 0.5)),
        LogCount(float(centre), float(weights @ ((centres - centre) ** 2 + variances)) ** 0.5),
        float(np.logaddexp.reduce(loglik + _PRIOR) - loglik[_NONE]),
        bool((gap**2 < 4 * variance)[weights.argmax()]),
    )


def _of_nodes(seen: Observation) -> tuple[Floats, Floats, Floats, Floats] | None:
    """For each shift: the instrument's gap, the hidden edges, and the variance of each.

    Weighted by their odds of being missed, the respondents stand for the others. They must then
    have as many ties with respondents as the others do, and their degrees give the others'.
    """
    asked = ~seen.unobserved
    source, target = seen.listed(EDGE)
    if (
        seen.reveals == "induced"
        or seen.side is not None
        or min(asked.sum(), len(source)) < FEWEST_CASES
    ):
        return None
    named, naming = (
        np.bincount(end, asked[other], seen.n_nodes)
        for end, other in ((target, source), (source, target))
    )
    shown = named if seen.reveals == "row" else naming if seen.directed else named + naming
    # Respondents who are alike share a column.
    kinds, sizes = np.unique((seen.degrees[0] + 1j * shown)[asked], return_counts=True)
    degree, own = kinds.real, kinds.imag
    # Where degrees vary little, it takes a steeper slope to make any difference.
    unit = min(seen.degrees[0, asked].mean(), 1.3 * seen.degrees[0, asked].std())
    log_odds = -np.outer(_SHIFTS, degree / (unit + 1e-9))
    weights = seen.n_unobserved * softmax(log_odds + np.log(sizes), axis=1)
    leverage = weights * (1 + weights / sizes)

    def covariance(x: Floats, y: Floats) -> Floats:
        return leverage @ (x * y) - (leverage @ x) * (leverage @ y) / leverage.sum(axis=1)

    gap, variance = weights @ own - shown[~asked].sum(), covariance(own, own) + 1
    slope, n_ends = covariance(own, degree) / variance, 1 if seen.directed else 2
    hidden = (weights @ degree - slope * gap - seen.degrees[0, ~asked].sum()) / n_ends
    edges, non_edges, _ = seen.totals
    hidden += np.count_nonzero(seen.outcome == MISSING) * edges / (edges + non_edges)
    residual = (covariance(degree, degree) - slope**2 * variance).clip(0)
    return gap, variance, hidden, residual / n_ends**2


def _of_pairs(seen: Observation) -> tuple[Floats, Floats, Floats, Floats] | None:
    """As `_of_nodes`. The instrument is a pair's score by the other pairs.

    The missing pairs' mean score lies between the edges' and the non-edges', as far along as the
    share of edges among them.
    """
    edges, non_edges, n_missing = seen.totals
    if min(edges, non_edges) < FEWEST_CASES:
        return None
    rng, n, ends = np.random.default_rng(0), seen.n_nodes, seen.listed(EDGE)
    A = csr_array((np.ones(edges), ends), shape=(n, n))
    degree = seen.degrees.sum(axis=0)
    size = int(np.clip(50 * SAMPLED_PAIRS * edges / (degree @ degree), 100, SAMPLED_PAIRS))
    describe = partial(_described, csr_array(A + A.T), A if seen.directed else None)
    rows = [describe(_some(seen, k, size, rng), k == EDGE) for k in (EDGE, NON_EDGE, MISSING)]
    if min(sizes := np.array(list(map(len, rows)))) == 0:
        return None

    X = np.vstack(rows)
    X = np.column_stack([(X - X.mean(axis=0)) / (X.std(axis=0) + 1e-9), np.ones(len(X))])
    outcome, counts = np.arange(3).repeat(sizes), (seen.totals / sizes).repeat(sizes)
    seen_rows = outcome != MISSING
    outcomes = Choices.of_outcomes(X[seen_rows], outcome[seen_rows] == EDGE, counts[seen_rows])
    # A standard normal prior keeps the slopes of a small graph finite.
    first = np.append(np.zeros(X.shape[1] - 1), np.log(edges / non_edges))
    slopes = outcomes.fit(first, 0.1, np.append(np.ones(X.shape[1] - 1), WEAK_PRIOR)).point
    scores = np.split(expit(X @ slopes), sizes.cumsum())

    means, variances = (np.array([f(each) for each in scores[:3]]) for f in (np.mean, np.var))
    share = expit(np.log(edges / non_edges) + _SHIFTS)
    mix = np.array([share, 1 - share])
    variance = (variances[:2] @ mix) / sizes[MISSING] + (variances / sizes)[:2] @ mix**2
    hidden = share * n_missing
    return means[MISSING] - means[:2] @ mix, variance + 1e-18, hidden, hidden**2 / edges


def _some(seen: Observation, outcome: int, size: int, rng: np.random.Generator) -> Ints:
    """The pairs that have `outcome`, or about `size` of them, drawn alike."""
    listed, total = np.array(seen.listed(outcome), np.int64), seen.totals[outcome]
    parts = [listed[:, rng.random(listed.shape[1]) * total < size]]
    for rectangle in {EDGE: [], NON_EDGE: seen.revealed, MISSING: seen.unseen}[outcome]:
        rows, columns = map(np.flatnonzero, rectangle)
        area = len(rows) * len(columns)
        cells = rng.choice(area, rng.binomial(area, min(size / total, 1)), replace=False)
        i, j = rows[cells // len(columns)], columns[cells % len(columns)]
        kept = (i != j if seen.directed else i < j) & (seen.outcome_of(i, j) == outcome)
        parts.append(np.array([i, j])[:, kept])
    return np.hstack(parts)


def _described(A: csr_array, directed: csr_array | None, pairs: Ints, is_edge: bool) -> Floats:
    """Common neighbours, resource allocation, the degrees without the pair, and a returned tie."""
    source, target = pairs
    degree = A.sum(axis=1)
    shared = A[source].multiply(A[target])
    common, resource = shared.sum(axis=1), shared @ (degree.mean() / degree.clip(1))
    degrees = np.sort(degree[pairs] - is_edge, axis=0)
    returned = [] if directed is None or not len(source) else [directed[target, source]]
    return np.column_stack([*np.log1p([common, resource, *degrees]), common > 0, *returned])
