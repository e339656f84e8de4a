"""The chance of an edge between two nodes, given their memberships."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from scipy.special import expit, logit

from ._base.types import Floats, Ints
from ._kernels.pairs import pair_means


@dataclass(frozen=True)
class BlockChances:
    """Chances that depend on the blocks, and at most on a few tiers of nodes besides."""

    table: Floats  # [source's tier, target's tier, source's block, target's block]
    tier: Ints

    @classmethod
    def of(cls, matrix: Floats, n_nodes: int) -> Self:
        return cls(matrix[None, None], np.zeros(n_nodes, np.int32))

    def __call__(self, source: Ints, target: Ints, tau: Floats) -> Floats:
        return pair_means(source, target, tau, self.table, self.tier)

    def moved(self, log_odds: Floats) -> Self:
        return replace(self, table=expit(logit(self.table) + log_odds))


@dataclass(frozen=True)
class LogisticChances:
    """Chances whose log odds are those of the blocks, plus a shift for each pair."""

    log_odds: Floats
    shift: Callable[[Ints, Ints], Floats]

    def __call__(self, source: Ints, target: Ints, tau: Floats) -> Floats:
        shift, chance = self.shift(source, target), np.zeros(len(source))
        for (q, l), log_odds in np.ndenumerate(self.log_odds):
            chance += tau[source, q] * tau[target, l] * expit(log_odds + shift)
        return chance

    def moved(self, log_odds: Floats) -> Self:
        return replace(self, log_odds=self.log_odds + log_odds)


Chances: TypeAlias = BlockChances | LogisticChances
