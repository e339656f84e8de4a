"""Block-dyad sampling: a pair between blocks q and l is observed with probability ρ[q,l]."""

from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .._data.observation import MISSING
from .._edge_models.base import EdgeLaw, Term
from .._edge_models.tally import Estimate, Tally, n_cells
from .._kernels.bernoulli import fit_rates
from .._kernels.field import Field
from .._statistics.intervals import Measured, Rate, per_cell
from .base import (
    VIEW_OF_MISSING_PAIRS,
    PairRates,
    Population,
    Sampling,
    SeparableDesign,
    rates_by_block,
    terms_of_missing_pairs,
)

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

    def fit_sampling(self, tally: Tally) -> Sampling:
        rho, logs, loglik = fit_rates(tally.observed, tally.pairs[MISSING])
        return Sampling(loglik, {"rho": rho}, Field(logs.take(_IS_MISSING, axis=0)))

    def measured(self, tally: Tally) -> dict[str, Measured]:
        trials = per_cell(tally.pairs.sum(axis=0), self.observation.directed)
        return {"rho": Rate(self.fit_sampling(tally).parameters["rho"], trials)}

    def views(
        self, law: EdgeLaw, tally: Tally | None = None, estimate: Estimate | None = None
    ) -> Floats:
        return np.array([*super().views(law), VIEW_OF_MISSING_PAIRS])

    def terms(self, tally: Tally) -> list[Term]:
        return terms_of_missing_pairs(tally)
