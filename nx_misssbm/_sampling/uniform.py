"""Designs that are missing at random with one rate: dyad and node."""

from scipy.special import xlogy

from .._base.types import MISSING, Bools, Ints
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._edge_models.statistics import Statistics
from .._statistics.intervals import Measured, Rate
from .base import PairRates, Population, Sampling, SeparableDesign, numbers, sampled_nodes


class _Uniform(SeparableDesign):
    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        super().__init__(observation, covariates)
        trials, missed = observation.n_pairs, observation.totals[MISSING]
        if self.node_centred:
            unobserved = observation.unobserved[sampled_nodes(observation)]
            trials, missed = len(unobserved), int(unobserved.sum())
        self._rho = Rate(1 - missed / trials, trials)
        self._sampling = Sampling(coin_loglik(trials, missed), {"rho": self._rho.value})

    def n_parameters(self, side: Ints) -> int:
        return 1

    def fit_sampling(self, stats: Statistics) -> Sampling:
        return self._sampling

    def measured(self, stats: Statistics) -> dict[str, Measured]:
        return {"rho": self._rho}


def coin_loglik(trials: int, missed: int) -> float:
    return float(xlogy(trials - missed, 1 - missed / trials) + xlogy(missed, missed / trials))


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
