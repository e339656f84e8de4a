"""The variational EM loop, which is the same for every model."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._edge_models.base import TabularLaw
from .._edge_models.tally import Estimate, Tally
from .._kernels.field import Field
from .._kernels.memberships import Memberships
from .._kernels.sweep import sweep
from .model import Model

#: Changes of the bound below this share of it are rounding.
_ROUNDING = 1e-13
_MAX_HALVINGS = 4


class Schedule(NamedTuple):
    """When a climb ends, and how many threads its sweeps may use."""

    tolerance: float
    max_iter: int
    n_threads: int = 1


@dataclass(frozen=True)
class Solution:
    """A point on the way up. `trace` has the bound after each M-step."""

    tally: Tally
    estimate: Estimate
    trace: list[float]
    converged: bool = False

    @property
    def elbo(self) -> float:
        return self.trace[-1]


def begin(model: Model, held: Memberships, doubt: float, n_threads: int) -> Solution:
    """With `doubt`, one sweep is first made as if that share of the pairs lay anywhere.

    Without doubt, two blocks that start with no edge between them could never gain one.
    """
    tally = model.tally(held, None, n_threads)
    if doubt:
        blurred = model.maximize(_blurred(tally, doubt), None)
        return iterate(model, tally, blurred, blurred.bold or blurred.field, 1.0, n_threads)
    estimate = model.maximize(tally, None)
    return Solution(tally, estimate, [_bound(tally, estimate)])


def reweighed(model: Model, tally: Tally) -> Solution:
    """The best parameters for memberships that another design found with the same law."""
    estimate = model.maximize(tally, None)
    if not isinstance(model.law, TabularLaw):  # its M-step is only one of Newton's steps
        estimate = model.maximize(tally, estimate)
    return Solution(tally, estimate, [_bound(tally, estimate)])


def iterate(
    model: Model, tally: Tally, estimate: Estimate, field: Field, step: float, n_threads: int
) -> Solution:
    """One E-step and one M-step, wherever they lead."""
    used = field
    if model.n_sides > 1:  # two nodes of one side are no pair
        log_pair, rates = field.log_pair, field.rates
        field = field._replace(
            log_pair=None if log_pair is None else log_pair * tally.exists,
            rates=rates and rates._replace(omega=rates.omega * tally.exists),
        )
    held = sweep(model.mask, tally.held, tally.totals, field, step, n_threads)
    tally = model.tally(held, used, n_threads)
    estimate = model.maximize(tally, estimate)
    return Solution(tally, estimate, [_bound(tally, estimate)])


def climb(model: Model, start: Solution, schedule: Schedule) -> Solution:
    """Alternate E-steps and M-steps until the bound gains less than the tolerance."""
    best, trace = start, start.trace.copy()
    tolerance = max(schedule.tolerance, _ROUNDING * abs(start.elbo) if start.elbo > -inf else 0)
    for _ in range(schedule.max_iter):
        for field, step, is_bold in _proposals(best.estimate):
            new = iterate(model, best.tally, best.estimate, field, step, schedule.n_threads)
            gain = new.elbo - trace[-1] if new.elbo > -inf else -inf
            if gain > (0 if is_bold else -tolerance):
                break
        if gain >= 0:
            best = new
            trace.append(new.elbo)
        if gain < tolerance:
            return Solution(
                best.tally, best.estimate, trace, converged=min(new.elbo, best.elbo) > -inf
            )
    return Solution(best.tally, best.estimate, trace)


def _proposals(estimate: Estimate) -> Iterator[tuple[Field, float, bool]]:
    if estimate.bold:
        yield estimate.bold, 1.0, True
    # Nodes that move at once can overshoot, as on bipartite structure: then go half as far.
    for halvings in range(_MAX_HALVINGS):
        yield estimate.field, 0.5**halvings, False


def _bound(tally: Tally, estimate: Estimate) -> float:
    """No likelihood of discrete data is above 1. A bound that says so counts as the worst."""
    bound = estimate.loglik + tally.log_prior + tally.entropy
    return bound if bound < 1e-6 else -inf


def _blurred(tally: Tally, doubt: float) -> Tally:
    def blur(tables: Floats) -> Floats:
        rows = tables.sum(axis=-1, keepdims=True)
        spread = rows * tables.sum(axis=-2, keepdims=True) * tally.exists
        share = rows.sum(axis=-2, keepdims=True) / (spread.sum((-2, -1), keepdims=True) + 1e-300)
        return (1 - doubt) * tables + doubt * share * spread

    if poisson := tally.poisson:
        *pairs, events, exposure = blur(np.array([*tally.pairs, poisson.events, poisson.exposure]))
        poisson = poisson._replace(events=events, exposure=exposure)
        return tally._replace(pairs=np.array(pairs), poisson=poisson)
    return tally._replace(pairs=blur(tally.pairs))
