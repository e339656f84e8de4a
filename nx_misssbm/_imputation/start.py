"""Where a chain starts: how many ties are hidden, who sends them, and a first place for each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.pairs import pair_keys, ranks_within
from .._base.types import EDGE, MISSING, Floats, Ints
from .._constants import DONOR_SHRINKAGE, DONORS
from .._data.context import Context, popularity
from .._data.observation import Observation
from .._data.sample import Sample
from .._fitted.drawing import draw_missing_edges, with_blocks_drawn
from .._fitted.network import FittedNetwork
from .._sampling import SHIFTING

_TOP_UPS = 12


class Completion(NamedTuple):
    #: The sources and the targets of the hidden ties.
    ties: Ints
    block: Ints


def start(
    network: FittedNetwork,
    context: Context,
    total: int | None,
    shift: float,
    rng: np.random.Generator,
) -> Completion:
    """A draw of the block model, in which no node has more names than its form would hold.

    It has about `total` ties, if that is given, and else exp(`shift`) times the model's.
    """
    seen = network.observation
    blocks = with_blocks_drawn(network.if_missing.nodes, seen, rng)
    chances, factor = replace(network.if_missing, nodes=blocks), np.exp(shift)
    for _ in range(_TOP_UPS):
        drawn = draw_missing_edges(seen, chances.moved(shift), network.errors, rng)
        if total is None or len(drawn[0]) >= total:
            break
        shift += np.log((total + 1) / (len(drawn[0]) + 1)) + 0.1
    ties: Ints = rng.permutation(np.array(drawn, np.int64), axis=1)[:, :total]

    if seen.reveals == "row" or context.cap is not None:
        room = np.inf if context.cap is None else context.cap - seen.degrees[0]
        wanted: Floats = np.bincount(ties[0], minlength=seen.n_nodes).astype(float)
        if seen.reveals == "row":
            wanted = _from_donors(seen, context, np.minimum(wanted, room), rng)
        if total is not None or network.design in SHIFTING:  # donors know of no shift
            factor = ties.shape[1] / max(wanted.sum(), 1)
        elif seen.reveals != "row":
            factor = 1
        wanted = wanted * factor + rng.random(len(wanted))
        if seen.reveals == "row":
            ties = _with_returns(network.sample, ties, rng)
        ties = _as_many(seen, ties, np.minimum(wanted, room).astype(np.int64), rng)
    return Completion(ties, blocks.block.astype(np.int64))


def _with_returns(sample: Sample, ties: Ints, rng: np.random.Generator) -> Ints:
    """Put first the ties that return the observed share of the others.

    Where few respond, the rule is learnt mostly amid drawn ties. From a start without returned
    ones, it would take many more rounds to learn how common they are.
    """
    share, seen = np.nan_to_num(sample.share_returned), sample.seen
    returns = sample.edges[::-1, rng.random(sample.edges.shape[1]) < share]
    returns = returns[:, seen.outcome_of(*returns) == MISSING]
    is_open = seen.outcome_of(*ties[::-1]) == MISSING
    mutual = ties[:, is_open & (rng.random(ties.shape[1]) < share / 2)]
    return np.hstack([returns, mutual, mutual[::-1], ties])


def _from_donors(
    seen: Observation, context: Context, hidden: Floats, rng: np.random.Generator
) -> Floats:
    """Each missing row gets as many names as a respondent for whom about as many are predicted.

    This is predictive mean matching, after a Bayesian bootstrap of the respondents.
    """
    names, hidden = seen.degrees[0] + hidden, hidden.astype(float)
    level = np.sqrt(names)
    for side in [np.ones(seen.n_nodes, bool)] if seen.side is None else [seen.side, ~seen.side]:
        donors, takers = (np.flatnonzero(side & (seen.unobserved == u)) for u in (False, True))
        if not (len(donors) and len(takers)):
            continue
        y = np.where(side & ~seen.unobserved, level - level[donors].mean(), 0)
        X, weight = _predictors(seen, context, y), rng.exponential(size=len(donors))
        X -= np.average(X[donors], axis=0, weights=weight)
        weighted = X[donors].T * weight
        normal = weighted @ X[donors] + DONOR_SHRINKAGE * np.eye(X.shape[1])
        predicted = X @ np.linalg.solve(normal, weighted @ y[donors])
        predicted += 1e-6 * rng.random(len(predicted))  # to break ties

        order = predicted[donors].argsort()
        donors, upto = donors[order], weight[order].cumsum()
        place = np.interp(predicted[takers], predicted[donors], upto - weight[order] / 2)
        place += rng.uniform(-DONORS, DONORS, len(takers))
        place = upto[-1] - abs(upto[-1] - place % (2 * upto[-1]))  # reflected at both ends
        hidden[takers] = names[donors[np.searchsorted(upto, place)]] - seen.degrees[0, takers]
    return hidden.clip(0)


def _predictors(seen: Observation, context: Context, y: Floats) -> Floats:
    """Of the names that a node gives, which for the respondents are `y`. In standard units."""
    n = seen.n_nodes
    source, target = seen.listed(EDGE)
    asked = ~seen.unobserved
    named = seen.degrees[1]
    columns = [popularity(seen, 1), named == 0, np.bincount(target, y[source], n) / (named + 1)]
    for other, absent in context.related:
        columns += [popularity(other, end, absent) for end in range(other.n_ends)]
    for values, is_category in context.columns.values():
        if is_category:  # the mean of the category's other respondents
            code = np.nan_to_num(values + 1).astype(np.intp)
            others = np.bincount(code, asked)[code] - asked
            columns.append((np.bincount(code, y)[code] - y) / (others + DONOR_SHRINKAGE))
        else:
            columns.append(np.nan_to_num(values - np.nanmean(values)))
    X = np.array(columns, float).T
    return X / (X.std(axis=0) + 1e-9)


def _as_many(seen: Observation, ties: Ints, wanted: Ints, rng: np.random.Generator) -> Ints:
    """Drop the later ties, or add some at random, until each node sends those `wanted`."""
    n = seen.n_nodes
    for attempt in range(1, _TOP_UPS):
        first = np.unique(pair_keys(ties[0], ties[1], n, directed=True), return_index=True)[1]
        ties = ties[:, np.sort(first)]
        ties = ties[:, ranks_within(ties[0]) < wanted[ties[0]]]
        short = wanted - np.bincount(ties[0], minlength=n)
        if not short.any() or attempt + 1 == _TOP_UPS:
            break
        source = np.arange(n).repeat(2 * attempt * short)
        more = np.array([source, rng.integers(n, size=len(source))])
        ties = np.hstack([ties, more[:, seen.is_pair(*more) & (seen.outcome_of(*more) == MISSING)]])
    return ties
