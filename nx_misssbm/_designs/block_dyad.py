"""Block-dyad sampling: a pair between blocks q and l is observed with probability ρ[q,l]."""

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._kernels.bernoulli import fit_rates
from .._kernels.tally import Tally
from .._model import Intervals
from .._observation import EDGE, MISSING, NON_EDGE
from .._stats.intervals import per_cell, wilson
from .base import PairRates, Population, Sampling, SeparableDesign, rates_by_block

#: For each outcome, whether it takes log ρ or log(1-ρ).
_IS_MISSING = np.array([0, 0, 1])


class BlockDyad(SeparableDesign):
    name = "block-dyad"
    node_centred = False
    learns_from_missing_pairs = True

    @staticmethod
    def draw(population: Population, *, rho: Any, blocks: Any) -> PairRates:
        rho, labels = rates_by_block(population, rho, blocks, ndim=2)
        if not population.observation.directed and not np.allclose(rho, rho.T):
            raise InputError(
                "rho is not symmetric, but the graph is undirected. Make it symmetric."
            )
        return PairRates(lambda i, j, is_edge: rho[labels[i], labels[j]], rho.min(), rho.max())

    def n_parameters(self, Q: int) -> int:
        return self.n_cells(Q)

    def fit_sampling(self, tally: Tally) -> Sampling:
        pairs = tally.pairs
        rho, logs, loglik = fit_rates(pairs[EDGE] + pairs[NON_EDGE], pairs[MISSING])
        return Sampling(loglik, {"rho": rho}, log_pair=logs.take(_IS_MISSING, axis=0))

    def sampling_intervals(self, tally: Tally, z: float) -> Intervals:
        trials = per_cell(tally.pairs.sum(axis=0), self.observation.directed)
        return {"rho": wilson(self.fit_sampling(tally).parameters["rho"], trials, z)}
