"""An edge model under a sampling design: all that the VEM loop and the search ask for."""

from dataclasses import replace
from math import log

import numpy as np
from scipy.special import xlogy

from .._base.types import EDGE, MISSING, NON_EDGE, Ints
from .._edge_models.base import EdgeModel, Term
from .._edge_models.report import Report, with_returned_ties
from .._edge_models.statistics import Estimate, Statistics, cells_with_pairs, n_cells
from .._edge_models.weights import Weights
from .._kernels.bernoulli import fit_rates
from .._kernels.field import Field
from .._kernels.masks import IDLE
from .._kernels.memberships import Memberships
from .._kernels.sums import count_pairs
from .._kernels.weights import sum_values
from .._sampling.base import Design


class Model:
    """`surcharge` is added to ICL, for a part of the data that only its rivals have to explain."""

    method = "collapsed"

    def __init__(
        self,
        edge_model: EdgeModel,
        design: Design,
        weights: Weights | None = None,
        surcharge: float = 0.0,
    ) -> None:
        self.edge_model = edge_model
        self.design = design
        self.weights = weights
        self.surcharge = surcharge
        self.observation = edge_model.observation
        self.mask = edge_model.mask
        self.work = edge_model.work
        self.key = edge_model.name, design.name
        #: The nodes that take part in the fit, on each side.
        self._n_by_side = np.bincount(self.mask.side, minlength=3)[:IDLE]
        self.n_active = int(self._n_by_side.sum())
        self.n_sides = 1 if self.observation.side is None else 2
        self._evenness = float(xlogy(self._n_by_side, self._n_by_side).sum())
        self._penalties: dict[tuple[int, int], float] = {}

    @property
    def surrogate(self) -> "Model":
        """The model that is searched for this one's partitions."""
        return self

    @property
    def observes_by_cell(self) -> bool:
        """Whether each two blocks have their own share of observed pairs, which ICL charges for.

        Where that share only follows the connectivity, it is tied wherever the connectivity is.
        """
        if self.design.at_random or self.design.node_centred:
            return False
        return not (self.design.shifts_odds and self.edge_model.is_assortative)

    def memberships(self, labels: Ints, Q: int = 0) -> Memberships:
        """From a partition whose blocks each lie on one side. There are at least `Q`."""
        side = np.zeros(max(Q, int(labels.max()) + 1), np.int64)
        side[labels[self.mask.side == 1]] = 1
        theta, gamma = self.edge_model.start
        is_active = self.mask.side[None] != IDLE
        channels = np.concatenate([is_active, is_active * theta])
        return Memberships.certain(labels, side, channels, gamma)

    def statistics(self, memberships: Memberships, used: Field | None) -> Statistics:
        """`used` is the field of the sweep that made the `memberships`."""
        pairs, totals, entropy = count_pairs(self.mask, memberships)
        if self.n_sides > 1:
            pairs *= cells_with_pairs(memberships.side)
        sizes = totals[0] + totals[1]
        log_prior = sum(xlogy(sizes, sizes).tolist()) - self._evenness
        values = sum_values(self.mask, memberships) if self.weights else None
        stats = Statistics(memberships, pairs, totals[:2], log_prior, entropy, None, values)
        rates = used and used.rates
        return self.edge_model.completed(stats, rates and (rates.acceleration or rates).omega)

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        """The M-step. At the same memberships, it does no worse than `previous`."""
        estimate = self.design.maximize(self.edge_model, stats, previous)
        if self.weights:
            estimate = estimate.plus(*self.weights.maximize(stats, self.edge_model.tied(stats)))
        return estimate

    def terms(self, stats: Statistics, estimate: Estimate) -> list[Term]:
        """What a merge of two blocks is rated by, besides the proportions.

        Unless the sample is missing at random, blocks can differ in how much of them was seen.
        """
        terms = self.edge_model.terms(stats, estimate)
        if self.design.node_centred and not self.design.at_random:
            terms += [Term(sizes, stats.sizes.sum(axis=0)) for sizes in stats.sizes]
        elif self.observes_by_cell:
            every = stats.pairs.sum(axis=0)
            terms += [Term(stats.observed, every), Term(stats.pairs[MISSING], every)]
        if self.weights:
            terms.append(self.weights.term(stats, self.edge_model.tied(stats)))
        return terms

    def penalty(self, side: Ints) -> float:
        """What ICL charges for all the parameters, with blocks on these sides."""
        key = len(side), sum(side.tolist())
        if key not in self._penalties:
            of_weights = (
                self.weights.penalty(self.edge_model.n_rates(side)) if self.weights else 0.0
            )
            of_blocks = (len(side) - self.n_sides) * log(self.n_active)
            of_both = self.edge_model.penalty(side) + self.design.penalty(side)
            self._penalties[key] = of_both + of_weights + of_blocks + self.surcharge
        return self._penalties[key]

    def icl(self, stats: Statistics, estimate: Estimate) -> float:
        """The integrated classification likelihood, on the scale of a deviance."""
        return self.penalty(stats.memberships.side) - 2 * (estimate.loglik + stats.log_prior)

    def icl_mar(self, stats: Statistics) -> float:
        """The paper's ICL for missing at random: the plain model on the observed pairs alone."""
        seen, side = self.observation, stats.memberships.side
        _, _, loglik = fit_rates(stats.pairs[EDGE], stats.pairs[NON_EDGE])
        penalty = n_cells(side, seen.directed) * log(seen.n_pairs - seen.totals[MISSING])
        penalty += (len(side) - self.n_sides) * log(np.count_nonzero(seen.in_observed_pairs))
        return penalty - 2 * (loglik + stats.log_prior)

    def report(self, stats: Statistics, estimate: Estimate) -> Report:
        weights = self.weights.typical(stats, self.edge_model.tied(stats)) if self.weights else None
        report = replace(self.design.report(self.edge_model, stats, estimate), weights=weights)
        if not self.observation.directed:
            return report
        chances = self.design.if_observed(report)
        return with_returned_ties(report, self.observation, chances, stats.memberships.labels())
