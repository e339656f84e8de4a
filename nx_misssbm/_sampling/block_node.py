"""Class sampling: a node of block q is observed with probability ρ[q]."""

from functools import cached_property
from typing import Any

import numpy as np

from .._base.types import Bools, Ints
from .._edge_models.statistics import Statistics
from .._kernels.bernoulli import fit_rates
from .._kernels.field import Field, NodeTerm
from .._statistics.intervals import Measured, Rate
from .base import Population, Sampling, SeparableDesign, rates_by_block, sampled_nodes


class BlockNode(SeparableDesign):
    name = "block-node"
    node_centred = True
    at_random = False

    @staticmethod
    def draw(population: Population, *, rho: Any, blocks: Any) -> Bools:
        rho, labels = rates_by_block(population, rho, blocks, ndim=1)
        return population.rng.random(len(labels)) < rho[labels]

    @cached_property
    def _group(self) -> Ints:
        return self.observation.unobserved.astype(np.int32)

    @cached_property
    def _sampled_sides(self) -> Ints:
        side = self.observation.side
        return (
            np.zeros(1, int) if side is None else np.unique(side[sampled_nodes(self.observation)])
        )

    def n_parameters(self, side: Ints) -> int:
        return int(np.bincount(side, minlength=2)[self._sampled_sides.astype(int)].sum())

    def fit_sampling(self, stats: Statistics) -> Sampling:
        rho, logs, loglik = fit_rates(stats.sizes[:1], stats.sizes[1:])
        return Sampling(loglik, {"rho": rho[0]}, Field(node=NodeTerm(logs[:2, 0], self._group)))

    def measured(self, stats: Statistics) -> dict[str, Measured]:
        return {"rho": Rate(self.fit_sampling(stats).parameters["rho"], stats.sizes.sum(axis=0))}
