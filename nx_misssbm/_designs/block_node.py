"""Class sampling: a node of block q is observed with probability ρ[q]."""

from typing import Any

from .._base.types import Bools
from .._kernels.bernoulli import fit_rates
from .._kernels.tally import Tally
from .._model import Intervals
from .._stats.intervals import wilson
from .base import Population, Sampling, SeparableDesign, rates_by_block


class BlockNode(SeparableDesign):
    name = "block-node"
    node_centred = True
    learns_from_missing_nodes = True

    @staticmethod
    def draw(population: Population, *, rho: Any, blocks: Any) -> Bools:
        rho, labels = rates_by_block(population, rho, blocks, ndim=1)
        return population.rng.random(len(labels)) < rho[labels]

    def n_parameters(self, Q: int) -> int:
        return Q

    def fit_sampling(self, tally: Tally) -> Sampling:
        rho, logs, loglik = fit_rates(tally.sizes[:1], tally.sizes[1:])
        return Sampling(loglik, {"rho": rho[0]}, log_node=logs[:2, 0])

    def sampling_intervals(self, tally: Tally, z: float) -> Intervals:
        rho = self.fit_sampling(tally).parameters["rho"]
        return {"rho": wilson(rho, tally.sizes.sum(axis=0), z)}
