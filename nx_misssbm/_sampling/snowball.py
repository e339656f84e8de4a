"""Snowball sampling: a node sample is the first wave, and each wave's neighbours are the next.

Later waves follow observed edges only, so under the model the design is ignorable, and it is fitted
as `Node`. But the model's edges are independent. Real neighbours share neighbours, and so are
reached together or missed together: an unobserved node has few ties to the respondents because its
ties lie elsewhere, and the model takes it for a node with few ties. So the missing pairs' chances
are corrected, by the triangles that the model misses and by the respondents' degrees.
"""

from dataclasses import replace
from numbers import Integral

import numpy as np
import scipy
from scipy.sparse import csr_array
from scipy.special import bdtr, bdtrik

from .._base.errors import InputError
from .._base.pairs import owners, pair_keys
from .._base.types import EDGE, MISSING, Bools, Floats, Ints
from .._constants import (
    CLUSTERING,
    LEAST_DEVIATION,
    NOMINATIONS_WIDENING,
    PER_CLOSURE,
    SAMPLED_PAIRS,
    STRAY_RESPONDENTS,
)
from .._data.observation import Observation
from .._edge_models.base import EdgeModel
from .._edge_models.chances import Chances
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .base import Population
from .uniform import Node

#: The logarithms of the factors on the model's number of hidden edges that are weighed.
_FACTORS = np.linspace(-2, 4, 301)
#: The shares of those who were named that may have refused.
_REFUSALS = 0.0, 0.02, 0.05, 0.1
_BLIND = (
    "A snowball reaches the well connected, and here nothing shows how far the others differ: no "
    "pair of theirs was observed. They are taken to be like the respondents, so the connectivity "
    "and the hidden edges come out too high, and get no useful interval. Describe the respondents "
    "alone, or record their ties to the others too."
)


class Snowball(Node):
    name = "snowball"

    @staticmethod
    def draw(population: Population, *, rho: float, waves: int = 2) -> Bools:
        if not isinstance(waves, Integral) or waves < 1:
            raise InputError(f"waves is {waves!r}. Give a whole number: 1 is the first wave alone.")
        observed = Node.draw(population, rho=rho)
        source, target = population.observation.listed(EDGE)
        if population.observation.reveals != "row":
            source, target = np.append(source, target), np.append(target, source)
        for _ in range(min(waves - 1, len(observed))):
            observed[target[observed[source]]] = True
        return observed

    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report:
        seen, report = self.observation, super().report(edge_model, stats, estimate)
        everywhere = np.ones((1, *estimate.table.shape))
        if seen.out_of_sight.any():
            return replace(
                report,
                connectivity=report.connectivity._replace(trials=0 * everywhere[0]),
                errors=report.errors.sharing(everywhere),
                warnings=[*report.warnings, _BLIND],
            )
        hidden = report.chances.hidden_degrees(seen)
        if (expected := _n_hidden(seen, hidden)) < 1 or not seen.totals[EDGE]:
            return report
        mean, deviation = _log_factor(seen, report.chances, hidden)

        def corrected(log_odds: float) -> Chances:
            return _with_unobserved_moved(seen, report.chances, log_odds)

        def gain(log_odds: float) -> float:
            return np.log(_n_hidden(seen, corrected(log_odds).hidden_degrees(seen)) / expected)

        # The likelier pairs gain less than their odds do, so the step is lengthened to match.
        step = mean
        for _ in range(3 if mean else 0):
            step = mean / np.clip(gain(step) / step, 1 / 3, 1)
        return replace(
            report, if_missing=corrected(step), errors=report.errors.sharing(deviation * everywhere)
        )


def _n_hidden(seen: Observation, hidden: Floats) -> float:
    return float(hidden[0, seen.unobserved].sum()) * seen.n_ends / 2


def _with_unobserved_moved(seen: Observation, chances: Chances, log_odds: float) -> Chances:
    """The pairs that no respondent could reveal move by `log_odds`."""
    by_end = np.array([1, 0] if seen.reveals == "row" else [0.5] * seen.n_ends)
    odds = np.exp(log_odds * np.outer(by_end, seen.unobserved[owners(chances.nodes.indptr)]))
    return replace(chances, nodes=chances.nodes._replace(odds=odds))


def _log_factor(seen: Observation, chances: Chances, hidden: Floats) -> tuple[float, float]:
    """The posterior mean and deviation of log(hidden edges / those that the model expects)."""
    by_degrees, error, missed = _from_degrees(seen, seen.degrees + hidden)
    if seen.reveals == "row":
        centre = _lead_in_naming(seen, chances, hidden)
    else:
        centre = PER_CLOSURE * np.sqrt(_excess_closure(seen, chances, missed))
    z = (_n_hidden(seen, hidden) * np.exp(_FACTORS) - by_degrees) / (CLUSTERING * error + 1)
    # A few respondents with few ties can carry that estimate, so its error is Student's.
    log_weights = -2.5 * np.log1p(z**2 / 4)
    log_weights -= ((_FACTORS - centre) / (LEAST_DEVIATION + abs(centre) / 2)) ** 2 / 2
    weights = np.exp(log_weights - log_weights.max())
    mean = np.average(_FACTORS, weights=weights)
    variance = np.average((_FACTORS - mean) ** 2, weights=weights)
    if seen.reveals == "row":
        variance *= NOMINATIONS_WIDENING
    return float(mean), float(variance**0.5)


def _from_degrees(seen: Observation, degrees: Floats) -> tuple[float, float, Floats]:
    """Horvitz and Thompson's hidden edges, their error, and each node's chance of being missed.

    However they cluster, a node that k others could have named is missed with the chance
    exp(-c (k + 1)). On each side, c is such that the respondents stand for all the nodes.
    """
    is_row = seen.reveals == "row"
    reach = 1 + (degrees[-1] if is_row else degrees.sum(axis=0))
    ends, known = (x[0] if is_row else x.sum(axis=0) for x in (degrees, seen.degrees))
    side = np.zeros(seen.n_nodes, bool) if seen.side is None else seen.side
    total = -known[seen.unobserved].sum()
    variance = 0.0
    missed = np.zeros(seen.n_nodes)
    for own in (side == each for each in np.unique(side[seen.unobserved])):
        if not (asked := own & ~seen.unobserved).any():
            return 0.0, np.inf, missed + 1
        exponent = _rate_of_reach(reach[asked], int(own.sum())) * reach
        missed[own] = np.exp(-exponent[own])
        odds = missed / -np.expm1(-exponent)
        total += odds[asked] @ ends[asked]
        typical = np.average(ends[asked], weights=(odds * (1 + odds) * reach)[asked] + 1e-300)
        variance += odds[own] @ (ends[own] - typical) ** 2
    n_ends = 1 if is_row else 2
    return total / n_ends, variance**0.5 / n_ends, missed


def _rate_of_reach(reach: Floats, n_nodes: int) -> float:
    return scipy.optimize.brentq(lambda c: np.sum(-1 / np.expm1(-c * reach)) - n_nodes, 1e-30, 50)


def _lead_in_naming(seen: Observation, chances: Chances, hidden: Floats) -> float:
    """The log factor on the unobserved nodes' ties, if a block's less named also name fewer."""
    indptr, block, tau, *_ = chances.nodes
    member, asked = csr_array((tau, block, indptr)), ~seen.unobserved
    sizes = asked @ member + 1e-9
    naming, named = (x - member @ (x * asked @ member / sizes) for x in seen.degrees)
    slope = naming[asked] @ named[asked] / (named[asked] @ named[asked] + 1)
    return float(np.log1p(max(slope * named[~asked].sum() / _n_hidden(seen, hidden), -0.8)))


def _excess_closure(seen: Observation, chances: Chances, weights: Floats) -> float:
    """How much oftener two neighbours of a node are joined than the model says, beyond chance.

    Each node counts with its weight for each of its edges.
    """
    source, target = seen.listed(EDGE)
    centre, other = np.append(source, target), np.append(target, source)
    order = centre.argsort(kind="stable")
    centre, other, rng = centre[order], other[order], np.random.default_rng(0)
    degree, share = np.bincount(centre), weights[centre] + 1e-300
    first = np.arange(len(centre)).repeat(rng.multinomial(SAMPLED_PAIRS, share / share.sum()))
    second = (degree.cumsum() - 1)[centre[first]] - rng.integers(degree[centre[first]])
    keys = pair_keys(other[first], other[second], seen.n_nodes, seen.directed)
    keys, times = np.unique(keys, return_counts=True)
    i, j = np.divmod(keys, seen.n_nodes)
    outcome = seen.outcome_of(i, j)
    if not (counted := seen.is_pair(i, j) & (outcome != MISSING)).any():
        return 0.0
    p, times = chances(i[counted], j[counted]), times[counted]
    excess = np.sum(times * ((outcome[counted] == EDGE) - p))
    return max(float(excess - np.sqrt(np.sum(times**2 * p * (1 - p)))) / times.sum(), 0.0)


def is_snowball(seen: Observation) -> bool:
    """Whether each respondent is an inner one or was named by one, far beyond chance.

    By chance, a tie ends at a respondent as often as the respondents' ties do. That allows for
    samples that favour hubs or whole communities.
    """
    if not seen.is_survey or seen.out_of_sight.any():
        return False
    n = seen.n_nodes
    asked = ~seen.unobserved
    source, target = seen.listed(EDGE)
    if seen.reveals != "row":
        source, target = np.append(source, target), np.append(target, source)
    source, target = source[asked[source]], target[asked[source]]
    if seen.directed and seen.reveals != "row":  # a returned tie is there twice
        source, target = np.divmod(np.unique(source.astype(np.int64) * n + target), n)
    degree, unreached = np.bincount(source, minlength=n), np.bincount(source, ~asked[target], n)
    missed = unreached.sum() / max(len(source), 1)

    def over_namers(values: Floats | Bools) -> Floats:
        return np.bincount(target, values[source], n).astype(float)

    ties, kind = np.unique(degree, return_inverse=True)
    fewer = (ties - 1).clip(0)
    for refusal in (rate for rate in reversed(_REFUSALS) if rate < missed):
        most = _most_refusals(ties, refusal)
        inner = asked & (unreached <= most[kind])
        unexplained = np.sum(asked & ~inner & (over_namers(inner) == 0))
        if unexplained > STRAY_RESPONDENTS * (
            n - seen.n_unobserved
        ):  # fewer refusals explain even less
            break
        # A node's chance of being inner, and that of one which has named a respondent.
        own, namer = (bdtr(np.minimum(most, k), k, missed)[kind] for k in (ties, fewer))
        by_chance = asked @ ((1 - own) * np.exp(over_namers(np.log(1 - namer + 1e-12))))
        if unexplained <= STRAY_RESPONDENTS * (by_chance - 1 - (refusal > 0)):
            return True
    return False


def _most_refusals(ties: Ints, rate: float) -> Floats:
    """For each number of ties, the 98% quantile of those that lead to a refusal."""
    if not rate:
        return np.zeros(len(ties))
    return np.where((1 - rate) ** ties < 0.98, np.ceil(bdtrik(0.98, ties.clip(1), rate)), 0)
