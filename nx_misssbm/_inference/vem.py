"""The variational EM loop, which is the same for every model."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._constants import ROUNDING
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.e_step import e_step
from .._kernels.field import Field
from .._kernels.memberships import Memberships
from .model import Model

_MAX_HALVINGS = 4


class Stopping(NamedTuple):
    """VEM stops when an iteration gains less than `tolerance`, or after `max_iter`."""

    tolerance: float
    max_iter: int


@dataclass(frozen=True)
class Solution:
    """The state of VEM. `trace` has the bound after each M-step."""

    stats: Statistics
    estimate: Estimate
    trace: list[float]
    converged: bool = False

    @property
    def elbo(self) -> float:
        return self.trace[-1]


def initialize(model: Model, memberships: Memberships, smoothing: float) -> Solution:
    """With `smoothing`, one sweep is first made as if that share of the pairs lay anywhere.

    Without it, two blocks that start with no edge between them could never gain one.
    """
    stats = model.statistics(memberships, None)
    if smoothing:
        smoothed = model.maximize(_smoothed(stats, smoothing), None)
        return iterate(model, stats, smoothed, smoothed.accelerated or smoothed.field, 1.0)
    estimate = model.maximize(stats, None)
    return Solution(stats, estimate, [_bound(stats, estimate)])


def m_step_at(model: Model, stats: Statistics) -> Solution:
    """The best parameters for memberships that another design found with the same edge model."""
    estimate = model.maximize(stats, None)
    if model.edge_model.pairs_differ:
        estimate = model.maximize(stats, estimate)
    return Solution(stats, estimate, [_bound(stats, estimate)])


def iterate(
    model: Model, stats: Statistics, estimate: Estimate, field: Field, step: float
) -> Solution:
    """One E-step and one M-step, wherever they lead."""
    among_pairs = field_of(model, stats, field)
    memberships = e_step(model.mask, stats.memberships, stats.totals, among_pairs, step)
    stats = model.statistics(memberships, field)
    estimate = model.maximize(stats, estimate)
    return Solution(stats, estimate, [_bound(stats, estimate)])


def field_of(model: Model, stats: Statistics, field: Field) -> Field:
    """Without the terms between two nodes of one side, which are no pair."""
    if model.n_sides == 1:
        return field
    log_pair, rates = field.log_pair, field.rates
    return field._replace(
        log_pair=None if log_pair is None else log_pair * stats.exists,
        rates=rates and rates._replace(omega=rates.omega * stats.exists),
    )


def run_vem(model: Model, start: Solution, stopping: Stopping) -> Solution:
    """Alternate E-steps and M-steps until the bound gains less than the tolerance."""
    best, trace = start, start.trace.copy()
    tolerance = max(stopping.tolerance, ROUNDING * abs(start.elbo) if start.elbo > -inf else 0)
    for _ in range(stopping.max_iter):
        for field, step, is_accelerated in _proposals(best.estimate):
            new = iterate(model, best.stats, best.estimate, field, step)
            gain = new.elbo - trace[-1] if new.elbo > -inf else -inf
            if gain > (0 if is_accelerated else -tolerance):
                break
        if gain >= 0:
            best = new
            trace.append(new.elbo)
        if gain < tolerance:
            return Solution(
                best.stats, best.estimate, trace, converged=min(new.elbo, best.elbo) > -inf
            )
    return Solution(best.stats, best.estimate, trace)


def _proposals(estimate: Estimate) -> Iterator[tuple[Field, float, bool]]:
    if estimate.accelerated:
        yield estimate.accelerated, 1.0, True
    # Nodes that move at once can overshoot, as on bipartite structure: then go half as far.
    for halvings in range(_MAX_HALVINGS):
        yield estimate.field, 0.5**halvings, False


def _bound(stats: Statistics, estimate: Estimate) -> float:
    """No likelihood of discrete data is above 1. A bound that says so counts as the worst."""
    bound = estimate.loglik + stats.log_prior + stats.entropy
    return bound if bound < 1e-6 else -inf


def _smoothed(stats: Statistics, smoothing: float) -> Statistics:
    def smooth(tables: Floats) -> Floats:
        rows = tables.sum(axis=-1, keepdims=True)
        spread = rows * tables.sum(axis=-2, keepdims=True) * stats.exists
        share = rows.sum(axis=-2, keepdims=True) / (spread.sum((-2, -1), keepdims=True) + 1e-300)
        return (1 - smoothing) * tables + smoothing * share * spread

    if poisson := stats.counts:
        *pairs, events, exposure = smooth(
            np.array([*stats.pairs, poisson.events, poisson.exposure])
        )
        poisson = poisson._replace(events=events, exposure=exposure)
        return stats._replace(pairs=np.array(pairs), counts=poisson)
    return stats._replace(pairs=smooth(stats.pairs))
