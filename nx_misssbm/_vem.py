"""The variational EM loop, which is the same for every model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._base.types import Ints
from ._kernels.simd import padded_rows
from ._kernels.tally import Tally, tally
from ._kernels.update import update
from ._model import Estimate, Model

#: Changes of the bound below this share of it are rounding.
_ROUNDING = 1e-13
_MAX_HALVINGS = 5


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


def tally_labels(model: Model, labels: Ints, Q: int, doubt: float, n_threads: int) -> Tally:
    """Memberships from a partition, with the share `doubt` of each spread over all the blocks.

    Without doubt, two blocks that start with no edge between them could never gain one.
    """
    padded = padded_rows(len(labels), Q)
    padded[:, :Q] = doubt * (np.bincount(labels, minlength=Q) + 1) / (len(labels) + Q)
    padded[np.arange(len(labels)), labels] += 1 - doubt
    return tally(model.mask, padded, Q, n_threads)


def begin(model: Model, counts: Tally) -> Solution:
    estimate = model.maximize(counts, None)
    return Solution(counts, estimate, [_bound(counts, estimate)])


def climb(model: Model, start: Solution, schedule: Schedule) -> Solution:
    """Alternate E-steps and M-steps until the bound gains less than the tolerance."""
    mask, (tolerance, max_iter, n_threads) = model.mask, schedule
    counts, estimate, trace = start.tally, start.estimate, start.trace.copy()
    n, Q = counts.tau.shape
    tolerance = max(tolerance, _ROUNDING * abs(trace[-1]))
    buffers = [padded_rows(n, Q), padded_rows(n, Q)]

    for iteration in range(max_iter):
        old, new = counts.padded, buffers[iteration % 2]
        weights = estimate.log_pair, estimate.log_node, estimate.kind
        update(mask, counts.sizes, *weights, old, new, n_threads)
        for _ in range(_MAX_HALVINGS):
            new_counts = tally(mask, new, Q, n_threads)
            new_estimate = model.maximize(new_counts, estimate)
            bound = _bound(new_counts, new_estimate)
            gain = bound - trace[-1]
            if gain > -tolerance:
                break
            # Nodes that move at once can overshoot, as on bipartite structure: go half as far.
            new += old
            new /= 2
        if gain >= 0:
            counts, estimate = new_counts, new_estimate
            trace.append(bound)
        if not gain >= tolerance:
            return Solution(counts, estimate, trace, converged=True)
    return Solution(counts, estimate, trace)


def _bound(counts: Tally, estimate: Estimate) -> float:
    return estimate.loglik + counts.log_prior + counts.entropy
