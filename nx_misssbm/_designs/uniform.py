"""Designs that are missing at random with one rate: dyad, node and snowball."""

from numbers import Integral

import numpy as np
from scipy.special import xlogy

from .._base.errors import InputError
from .._base.types import Bools
from .._kernels.tally import Tally
from .._model import Intervals
from .._observation import EDGE, MISSING
from .._stats.intervals import wilson
from .base import Data, PairRates, Population, Sampling, SeparableDesign, numbers


class _Uniform(SeparableDesign):
    def __init__(self, data: Data) -> None:
        super().__init__(data)
        seen = data.observation
        self._trials, missed = (
            (seen.n_nodes, seen.n_unobserved)
            if self.node_centred
            else (seen.n_pairs, seen.totals[MISSING])
        )
        self._rho = 1 - missed / self._trials
        loglik = xlogy(self._trials - missed, self._rho) + xlogy(missed, missed / self._trials)
        self._sampling = Sampling(float(loglik), {"rho": self._rho})

    def n_parameters(self, Q: int) -> int:
        return 1

    def fit_sampling(self, tally: Tally) -> Sampling:
        return self._sampling

    def sampling_intervals(self, tally: Tally, z: float) -> Intervals:
        return {"rho": wilson(self._rho, self._trials, z)}


class Dyad(_Uniform):
    """Each pair is observed with probability ρ."""

    name = "dyad"
    node_centred = False

    @staticmethod
    def draw(population: Population, *, rho: float) -> PairRates:
        rho = float(numbers("rho", rho, rates=True))
        return PairRates(lambda source, target, is_edge: rho, rho, rho)


class Node(_Uniform):
    """Each node is observed with probability ρ."""

    name = "node"
    node_centred = True

    @staticmethod
    def draw(population: Population, *, rho: float) -> Bools:
        chances = population.rng.random(population.observation.n_nodes)
        return chances < numbers("rho", rho, rates=True)


class Snowball(_Uniform):
    """A node sample is the first wave, and each wave's neighbours are the next.

    Later waves follow observed edges only, so the design is ignorable and is fitted as `Node`.
    """

    name = "snowball"
    node_centred = True

    @staticmethod
    def draw(population: Population, *, rho: float, waves: int = 2) -> Bools:
        if not isinstance(waves, Integral) or waves < 1:
            raise InputError(f"waves is {waves!r}. Give a whole number: 1 is the first wave alone.")
        observed = Node.draw(population, rho=rho)
        source, target = population.observation.listed(EDGE)
        if not population.observation.row_only:
            source, target = np.append(source, target), np.append(target, source)
        for _ in range(min(waves - 1, len(observed))):
            observed[target[observed[source]]] = True
        return observed
