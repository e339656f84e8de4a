"""What a law of the edges supplies to the sampling designs, the VEM loop and the search."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from math import log
from typing import ClassVar, NamedTuple, TypeAlias

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._data.observation import EDGE, NON_EDGE, Observation
from .._kernels.masks import Mask
from .._kernels.merge import POISSON
from .._statistics.intervals import Information, Rate
from .report import Errors, Report
from .tally import Estimate, Poisson, Tally, n_cells


class Term(NamedTuple):
    """A part of the log-likelihood, as `plan_merges` scores it: by cell, or by single block."""

    k: Floats
    x: Floats
    kind: int = POISSON


class Hidden(NamedTuple):
    """The missing pairs between tiers of nodes, by [source's tier, target's tier, q, l]."""

    n_pairs: Floats
    level: Floats  # their mean θ_i θ_j
    nu: Floats  # the chance of an edge, given that they are missing


#: From 1-ρ0 and 1-ρ1 to the best table, and the edges that it expects to be hidden in each cell.
Settle: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]


class EdgeLaw(ABC):
    """The law of a pair, given the blocks of its nodes."""

    name: ClassVar[str]
    #: Whether each node has a propensity of its own, and whether every block is a community.
    nodes_differ: ClassVar[bool] = False
    is_assortative: ClassVar[bool] = False

    def __init__(self, observation: Observation, mask: Mask) -> None:
        self.observation, self.mask = observation, mask
        #: What an iteration costs, in neighbours visited.
        self.work = mask.work

    @cached_property
    def start(self) -> tuple[Floats, Floats]:
        """Each node's mean θ for each end, and its row of `Memberships.gamma`, before any sweep."""
        return np.zeros((0, self.observation.n_nodes)), np.zeros((self.observation.n_nodes, 0))

    def completed(self, tally: Tally, omega: Floats | None, n_threads: int) -> Tally:
        """With any sums of the law's own. `omega` is what the last sweep used."""
        return tally

    @abstractmethod
    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        """The M-step, where being missing says nothing of a pair."""

    @abstractmethod
    def report(self, tally: Tally, estimate: Estimate) -> Report: ...

    @abstractmethod
    def maximize_thinned(self, tally: Tally, previous: Estimate | None) -> Estimate:
        """The M-step, where non-edges and edges were observed at the rates rho0 and rho1."""

    @abstractmethod
    def information_thinned(self, tally: Tally, estimate: Estimate) -> Information:
        """The last two of its shared parameters are logit ρ0 and logit ρ1."""

    @abstractmethod
    def thinned_at(self, tally: Tally, estimate: Estimate) -> Settle:
        """The best fit as a function of the rates, near the `estimate`."""

    def refined_thinned(self, estimate: Estimate, settle: Settle) -> Estimate:
        """With the table and the two rates that are reported, if not those of the bound's top."""
        return estimate

    def report_given(self, tally: Tally, estimate: Estimate, information: Information) -> Report:
        """As `report`, where the table is linked to shared parameters, which it does not name."""
        report = self.report(tally, estimate)
        rate, directed = report.connectivity, self.observation.directed
        measured = Rate.with_variance(rate.value, information.variances(directed))
        alone = Information(information.cells, 0 * information.border[:1], np.eye(1))
        errors = Errors.of(Rate.with_variance(rate.value, alone.variances(directed)))
        return report._replace(connectivity=measured, errors=errors)

    def response(self, tally: Tally) -> Floats | float:
        """The share of a step in every pair's log odds that a cell's mean chance follows.

        It is below 1 where the pairs of a cell differ, as the likeliest cannot gain much.
        """
        return 1.0

    def tied(self, tally: Tally) -> Bools | None:
        """The cells that share one value of each parameter, if any do."""
        return None

    def n_rates(self, side: Ints) -> int:
        """The distinct entries of the table."""
        return n_cells(side, self.observation.directed)

    def penalty(self, side: Ints) -> float:
        """What ICL charges for the law's parameters, with blocks on these sides."""
        return self.n_rates(side) * log(self.observation.n_pairs)

    def terms(self, tally: Tally, estimate: Estimate) -> list[Term]:
        """What a merge of two blocks is rated by."""
        observed = tally.observed
        return [Term(tally.pairs[EDGE], observed), Term(tally.pairs[NON_EDGE], observed)]


class TabularLaw(EdgeLaw):
    """A law that sums by tiers of nodes, so that a design can tilt the odds of missing pairs."""

    @abstractmethod
    def best_table(self, tally: Tally) -> Floats: ...

    @abstractmethod
    def better_table(self, tally: Tally, table: Floats, hidden: Hidden) -> Floats:
        """A step towards the best table, if the odds of `hidden` move with those of the law."""

    @abstractmethod
    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        """Those of an edge, for pairs whose mean θ_i θ_j is `level`."""

    def level_slopes(self, table: Floats, hidden: Hidden) -> Floats:
        """The derivative of a missing pair's term of the bound, in the logarithm of its level."""
        return np.zeros(hidden.nu.shape)

    @abstractmethod
    def table_loglik(self, tally: Tally, table: Floats) -> float:
        """The terms of the observed pairs that involve the table."""

    @abstractmethod
    def estimate(
        self, tally: Tally, table: Floats, previous: Estimate | None, hidden: Hidden | None = None
    ) -> Estimate:
        """The rest of the M-step, for the observed pairs. A bold step also heeds the `hidden`."""

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        return self.estimate(tally, self.best_table(tally), previous)


def pooled(table: Floats, tied: Bools | None) -> Floats:
    """With the `tied` cells' total spread evenly over them, so that ratios there are of totals."""
    if tied is None or not (n_tied := np.count_nonzero(tied)):
        return table
    return np.where(tied, (table * tied).sum((-2, -1), keepdims=True) / n_tied, table)


def poisson_of(tally: Tally) -> Poisson:
    assert tally.poisson is not None
    return tally.poisson
