"""A law of the edges under a sampling design: all that the VEM loop and the search ask for."""

from math import log

import numpy as np
from scipy.special import xlogy

from .._base.types import Ints
from .._data.observation import EDGE, MISSING, NON_EDGE
from .._edge_models.base import EdgeLaw, Term
from .._edge_models.report import Report
from .._edge_models.returned_ties import with_returned_ties
from .._edge_models.tally import Estimate, Tally, cells_with_pairs, n_cells
from .._edge_models.weights import Weights
from .._kernels.bernoulli import fit_rates
from .._kernels.field import Field
from .._kernels.masks import IDLE
from .._kernels.memberships import Memberships
from .._kernels.tallies import count_pairs
from .._kernels.weights import sum_values
from .._sampling.base import Design


class Model:
    """`surcharge` is added to ICL, for a part of the data that only its rivals have to explain."""

    #: Whether a lower ICL also means a better partition among those with one number of blocks.
    icl_ranks_partitions = True

    def __init__(
        self, law: EdgeLaw, design: Design, weights: Weights | None = None, surcharge: float = 0.0
    ) -> None:
        self.law, self.design, self.weights, self.surcharge = law, design, weights, surcharge
        self.observation, self.mask, self.work = law.observation, law.mask, law.work
        self.key, self.only_follows = (law.name, design.name), design.only_follows
        #: The nodes that take part in the fit, on each side.
        self._n_by_side = np.bincount(self.mask.side, minlength=3)[:IDLE]
        self.n_active, self.n_sides = (
            int(self._n_by_side.sum()),
            1 + (law.observation.side is not None),
        )
        self._evenness = float(xlogy(self._n_by_side, self._n_by_side).sum())
        self._penalties: dict[tuple[int, int], float] = {}

    def guide(self) -> type[Design] | None:
        """The design whose partitions this model starts from, if it is dear to search."""
        return self.design.guide(self.law)

    def certain(self, labels: Ints, side: Ints) -> Memberships:
        """Memberships from a partition, whose blocks lie on the given sides."""
        (theta, gamma), is_active = self.law.start, self.mask.side[None] != IDLE
        channels = np.concatenate([is_active, is_active * theta])
        return Memberships.certain(labels, side, channels, gamma)

    def tally(self, held: Memberships, used: Field | None, n_threads: int) -> Tally:
        """`used` is the field of the sweep that made `held`."""
        pairs, totals, entropy = count_pairs(self.mask, held, n_threads)
        if self.n_sides > 1:
            pairs *= cells_with_pairs(held.side)
        sizes = totals[0] + totals[1]
        log_prior = sum(xlogy(sizes, sizes).tolist()) - self._evenness
        values = sum_values(self.mask, held, n_threads) if self.weights else None
        tally = Tally(held, pairs, totals[:2], log_prior, entropy, None, values)
        rates = used and used.rates
        return self.law.completed(tally, rates and (rates.leap or rates).omega, n_threads)

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        """The M-step. At the same memberships, it does no worse than `previous`."""
        estimate = self.design.maximize(self.law, tally, previous)
        if self.weights:
            estimate = estimate.plus(*self.weights.maximize(tally, self.law.tied(tally)))
        return estimate

    def terms(self, tally: Tally, estimate: Estimate) -> list[Term]:
        """What a merge of two blocks is rated by, besides the proportions."""
        terms = self.law.terms(tally, estimate) + self.design.terms(tally)
        return [*terms, self.weights.term(tally, self.law.tied(tally))] if self.weights else terms

    def penalty(self, side: Ints) -> float:
        """What ICL charges for all the parameters, with blocks on these sides."""
        key = len(side), sum(side.tolist())
        if key not in self._penalties:
            of_weights = self.weights.penalty(self.law.n_rates(side)) if self.weights else 0.0
            of_blocks = (len(side) - self.n_sides) * log(self.n_active)
            of_both = self.law.penalty(side) + self.design.penalty(side)
            self._penalties[key] = of_both + of_weights + of_blocks + self.surcharge
        return self._penalties[key]

    def icl(self, tally: Tally, estimate: Estimate) -> float:
        """The integrated classification likelihood, on the scale of a deviance."""
        return self.penalty(tally.held.side) - 2 * (estimate.loglik + tally.log_prior)

    def icl_mar(self, tally: Tally) -> float:
        """The paper's ICL for missing at random: the plain law on the observed pairs alone."""
        seen, side = self.observation, tally.held.side
        _, _, loglik = fit_rates(tally.pairs[EDGE], tally.pairs[NON_EDGE])
        penalty = n_cells(side, seen.directed) * log(seen.n_pairs - seen.totals[MISSING])
        penalty += (len(side) - self.n_sides) * log(np.count_nonzero(seen.in_observed_pairs))
        return penalty - 2 * (loglik + tally.log_prior)

    def report(self, tally: Tally, estimate: Estimate) -> Report:
        weights = self.weights.typical(tally, self.law.tied(tally)) if self.weights else None
        report = self.design.report(self.law, tally, estimate)._replace(weights=weights)
        if not self.observation.directed:
            return report
        chances = self.design.if_observed(report)
        return with_returned_ties(report, self.observation, chances, tally.held.labels())
