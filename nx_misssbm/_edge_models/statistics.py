"""What the E-step and the M-step hand to each other."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._base.types import EDGE, NON_EDGE, Bools, Floats, Ints, Parameter
from .._kernels.field import Field
from .._kernels.memberships import Memberships


class Poisson(NamedTuple):
    """The sums that a degree-corrected model needs, over the observed pairs of each two blocks."""

    events: Floats  # the edges' hidden counts
    information: Floats  # the information in them
    exposure: Floats  # E[θ_i] E[θ_j]
    omega: Floats  # the rates at which the counts were imputed
    loglik: float  # the edges' terms of the bound, less Σ events · log ω


class Statistics(NamedTuple):
    """Memberships, and what they imply."""

    memberships: Memberships
    #: For each outcome, the Q×Q expected numbers of pairs. An undirected pair counts half in each
    #: of its two cells, so that sums over all cells mean the same with and without direction.
    pairs: Floats
    #: For each channel of the memberships, its sums over the observed and the unobserved nodes.
    totals: Floats
    log_prior: float  # Σ τ_iq log α_q, at the best α
    entropy: float
    #: With degree correction.
    counts: Poisson | None = None
    values: Floats | None = None  # the sums of the edges' standardised log weights

    @property
    def poisson(self) -> Poisson:
        assert self.counts is not None
        return self.counts

    @property
    def n_blocks(self) -> int:
        return self.totals.shape[1]

    @property
    def sizes(self) -> Floats:
        """The expected numbers of observed and of unobserved nodes."""
        return self.totals[:2]

    @property
    def observed(self) -> Floats:
        return self.pairs[EDGE] + self.pairs[NON_EDGE]

    @property
    def is_bipartite(self) -> bool:
        return bool(np.count_nonzero(self.memberships.side))

    @property
    def exists(self) -> Bools:
        return cells_with_pairs(self.memberships.side)


class Estimate(NamedTuple):
    """The result of an M-step."""

    #: The bound, without the terms Σ τ (log α - log τ) that every model has.
    loglik: float
    #: The edge model's parameter for each two blocks, and those that all blocks share.
    table: Floats
    shared: Floats
    field: Field
    #: A field that looks further ahead, to be tried first.
    accelerated: Field | None = None
    sampling: Mapping[str, Parameter] = {}
    #: The variational parameters of the missing pairs.
    hidden: Floats = np.zeros(0)

    def plus(self, loglik: float, field: Field, exposure: Floats | None = None) -> "Estimate":
        """With further terms of the bound, and their gradient in τ and in the masses."""

        def extended(own: Field) -> Field:
            if own.rates and exposure is not None:
                own = own._replace(rates=own.rates._replace(exposure=exposure))
            return own.plus(field)

        fields = extended(self.field), self.accelerated and extended(self.accelerated)
        return Estimate(self.loglik + loglik, *self[1:3], *fields, *self[5:])


def cells_with_pairs(side: Ints) -> Bools:
    """Which two blocks can be joined: in a bipartite graph, only those of different sides."""
    return side[:, None] != side if np.count_nonzero(side) else side[:, None] == side


def n_cells(side: Ints, directed: bool) -> int:
    """The distinct entries of a Q×Q parameter."""
    Q, second = len(side), int(np.count_nonzero(side))
    if second:
        return (Q - second) * second * (2 if directed else 1)
    return Q * Q if directed else Q * (Q + 1) // 2
