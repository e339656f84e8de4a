"""What an edge model supplies to the sampling designs, the VEM loop and the search."""

from abc import ABC, abstractmethod
from functools import cached_property
from math import log
from typing import ClassVar, NamedTuple

import numpy as np

from .._base.types import EDGE, NON_EDGE, Bools, Floats, Ints
from .._data.observation import Observation
from .._kernels.masks import Mask
from .._kernels.moves import POISSON
from .report import Report
from .statistics import Estimate, Statistics, n_cells


class Term(NamedTuple):
    """A part of the log-likelihood, as `plan_merges` scores it: by cell, or by single block."""

    k: Floats
    x: Floats
    kind: int = POISSON


class MissingPairs(NamedTuple):
    """The missing pairs between bins of nodes, by [source's bin, target's bin, q, l]."""

    n_pairs: Floats
    level: Floats  # their mean θ_i θ_j
    nu: Floats  # the chance of an edge, given that they are missing


class EdgeModel(ABC):
    """The distribution of a pair, given the blocks of its nodes."""

    name: ClassVar[str]
    #: Whether each node has a propensity of its own, and whether every block is a community.
    nodes_differ: ClassVar[bool] = False
    is_assortative: ClassVar[bool] = False
    #: Whether each pair has a chance of its own. An M-step then visits every pair for each two
    #: blocks, and takes just one of Newton's steps.
    pairs_differ: ClassVar[bool] = False

    def __init__(self, observation: Observation, mask: Mask) -> None:
        self.observation, self.mask = observation, mask
        #: What an iteration costs, in neighbours visited.
        self.work = mask.work

    @cached_property
    def start(self) -> tuple[Floats, Floats]:
        """Each node's mean θ for each end, and its row of `Memberships.gamma`, before any sweep."""
        return np.zeros((0, self.observation.n_nodes)), np.zeros((self.observation.n_nodes, 0))

    @cached_property
    def label_weights(self) -> Floats:
        """What each node's label costs in a start."""
        return np.ones(self.observation.n_nodes)

    def criterion(self, stats: Statistics) -> float | None:
        """What to add to the penalised bound, if partitions are ranked by that and not by ICL."""
        return None

    def completed(self, stats: Statistics, omega: Floats | None) -> Statistics:
        """With any sums of the edge model's own. `omega` is what the last sweep used."""
        return stats

    @abstractmethod
    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        """The M-step, where being missing says nothing of a pair."""

    @abstractmethod
    def report(self, stats: Statistics, estimate: Estimate) -> Report: ...

    def response(self, stats: Statistics) -> Floats | float:
        """The share of a step in every pair's log odds that a cell's mean chance follows.

        It is below 1 where the pairs of a cell differ, as the likeliest cannot gain much.
        """
        return 1.0

    def tied(self, stats: Statistics) -> Bools | None:
        """The cells that share one value of each parameter, if any do."""
        return None

    def n_rates(self, side: Ints) -> int:
        """The distinct entries of the table."""
        return n_cells(side, self.observation.directed)

    def penalty(self, side: Ints) -> float:
        """What ICL charges for the edge model's parameters, with blocks on these sides."""
        return self.n_rates(side) * log(self.observation.n_pairs)

    def terms(self, stats: Statistics, estimate: Estimate) -> list[Term]:
        """What a merge of two blocks is rated by."""
        observed = stats.observed
        return [Term(stats.pairs[EDGE], observed), Term(stats.pairs[NON_EDGE], observed)]


class TabularModel(EdgeModel):
    """One that sums by bins of nodes, so that a design can shift the odds of missing pairs."""

    @abstractmethod
    def best_table(self, stats: Statistics) -> Floats: ...

    @abstractmethod
    def better_table(self, stats: Statistics, table: Floats, missing: MissingPairs) -> Floats:
        """A step towards the best table, if the odds of `missing` move with the table's own."""

    @abstractmethod
    def log_odds(self, table: Floats, level: Floats | float) -> Floats:
        """Those of an edge, for pairs whose mean θ_i θ_j is `level`."""

    def level_slopes(self, table: Floats, missing: MissingPairs) -> Floats:
        """The derivative of a missing pair's term of the bound, in the logarithm of its level."""
        return np.zeros(missing.nu.shape)

    @abstractmethod
    def table_loglik(self, stats: Statistics, table: Floats) -> float:
        """The terms of the observed pairs that involve the table."""

    @abstractmethod
    def estimate(
        self,
        stats: Statistics,
        table: Floats,
        previous: Estimate | None,
        missing: MissingPairs | None = None,
    ) -> Estimate:
        """The rest of the M-step, for the observed pairs. Acceleration also heeds the `missing`."""

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        return self.estimate(stats, self.best_table(stats), previous)


def pooled(table: Floats, tied: Bools | None) -> Floats:
    """With the `tied` cells' total spread evenly over them, so that ratios there are of totals."""
    if tied is None or not (n_tied := np.count_nonzero(tied)):
        return table
    return np.where(tied, (table * tied).sum((-2, -1), keepdims=True) / n_tied, table)
