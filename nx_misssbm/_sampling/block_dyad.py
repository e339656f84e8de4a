"""Block-dyad sampling: a pair between blocks q and l is observed with probability ρ[q,l]."""

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import MISSING, Ints
from .._edge_models.statistics import Statistics, n_cells
from .._kernels.bernoulli import fit_rates
from .._kernels.field import Field
from .._statistics.intervals import Measured, Rate, per_cell
from .base import PairRates, Population, Sampling, SeparableDesign, rates_by_block

#: For each outcome, whether it takes log ρ or log(1-ρ).
_IS_MISSING = np.array([0, 0, 1])


class BlockDyad(SeparableDesign):
    name = "block-dyad"
    node_centred = False
    at_random = False

    @staticmethod
    def draw(population: Population, *, rho: Any, blocks: Any) -> PairRates:
        rho, labels = rates_by_block(population, rho, blocks, ndim=2)
        if not population.observation.directed and not np.allclose(rho, rho.T):
            raise InputError(
                "rho is not symmetric, but the graph is undirected. Make it symmetric."
            )
        return PairRates(lambda i, j, is_edge: rho[labels[i], labels[j]], rho.min(), rho.max())

    def n_parameters(self, side: Ints) -> int:
        return n_cells(side, self.observation.directed)

    def fit_sampling(self, stats: Statistics) -> Sampling:
        rho, logs, loglik = fit_rates(stats.observed, stats.pairs[MISSING])
        return Sampling(loglik, {"rho": rho}, Field(logs.take(_IS_MISSING, axis=0)))

    def measured(self, stats: Statistics) -> dict[str, Measured]:
        trials = per_cell(stats.pairs.sum(axis=0), self.observation.directed)
        return {"rho": Rate(self.fit_sampling(stats).parameters["rho"], trials)}
