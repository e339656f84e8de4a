"""Designs whose log odds of observing a node, or a pair, are linear in its covariates."""

from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from .._base.errors import InputError
from .._base.types import Bools, Floats, Ints
from .._kernels.tally import Tally
from .._model import Estimate, Intervals
from .._observation import EDGE, MISSING, NON_EDGE
from .._stats.intervals import invert, wald
from .._stats.newton import RIDGE, Logistic, ascend
from .._stats.pair_regression import PairRegression
from .._stats.scaling import Scaling
from .base import Data, PairRates, Population, Sampling, SeparableDesign, numbers
from .edges import fit_one_block, separation_doubts, slope_intervals


class CovariateDesign(SeparableDesign):
    """The sampling does not involve the blocks, so it is fitted once."""

    def _keep(self, scaling: Scaling, loglik: float, point: Floats, information: Floats) -> None:
        """Take a regression's result: the intercept first, then the standardised slopes."""
        self._scaling, self._beta = scaling, point[1:]
        self._intercept = float(point[0] + self._beta @ scaling.origin)
        self._sampling = Sampling(
            loglik, {"intercept": self._intercept, **scaling.slopes(self._beta)}
        )
        covariance = invert(information, np.diag(information))
        self._variances = np.diag(covariance)[1:]
        at_zero = np.append(1.0, scaling.origin)
        identified = not scaling.runaways(self._variances)
        self._intercept_variance = at_zero @ covariance @ at_zero if identified else np.inf

    def n_parameters(self, Q: int) -> int:
        return len(self._sampling.parameters)

    def fit_sampling(self, tally: Tally) -> Sampling:
        return self._sampling

    def sampling_intervals(self, tally: Tally, z: float) -> Intervals:
        return {
            "intercept": wald(self._intercept, self._intercept_variance, z),
            **slope_intervals(self._scaling, self._beta, self._variances, z),
        }

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        # A covariate in both places has two coefficients, and its name goes to the effect.
        own = self.sampling_intervals(tally, z)
        prefixed = {f"sampling:{name}": own[name] for name in self._scaling.names}
        return super().intervals(tally, estimate, z) | prefixed

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        own = separation_doubts(self._scaling, self._variances, "the observed from the missing")
        return super().doubts(tally, estimate) + own


class CovarNode(CovariateDesign):
    name = "covar-node"
    node_centred = True

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        columns = data.covariates.of_nodes
        X = np.column_stack(list(columns.values()))
        covariance = np.atleast_2d(np.cov(X, rowvar=False, bias=True))
        scaling = Scaling(list(columns), X.mean(axis=0), covariance, "nodes")
        X = np.column_stack([np.ones(len(X)), (X - scaling.mean) / scaling.spread])
        missed = data.observation.unobserved.astype(float)
        fit = ascend(partial(Logistic, X, 1 - missed, missed), np.zeros(X.shape[1]), 1e-10)
        self._keep(scaling, fit.loglik, fit.point, fit.information + RIDGE * np.eye(X.shape[1]))

    @staticmethod
    def draw(population: Population, *, intercept: float, **slopes: float) -> Bools:
        names = {name.partition("=")[0] for name in slopes}
        columns = population.read_covariates(sorted(names)).of_nodes
        log_odds = numbers("intercept", intercept) + sum(
            slope * columns[name] for name, slope in _checked(slopes, columns).items()
        )
        return population.rng.random(population.observation.n_nodes) < expit(log_odds)


class CovarDyad(CovariateDesign):
    name = "covar-dyad"
    node_centred = False

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        seen = data.observation
        regression = PairRegression(seen, data.covariates.of_pairs, [EDGE, NON_EDGE], [MISSING])
        missed = seen.totals[MISSING]
        fit = fit_one_block(regression, seen.n_nodes, seen.n_pairs - missed, missed)
        diagonal, border, corner = fit.information
        information = np.block([[diagonal, border[:, 0].T], [border[:, 0], corner]])
        self._keep(regression.scaling, fit.value, fit.point, information)

    @staticmethod
    def draw(
        population: Population, *, intercept: float, covariates: Any = None, **slopes: float
    ) -> PairRates:
        functions = population.read_covariates(covariates or list(slopes)).of_pairs
        offset, slopes = numbers("intercept", intercept), _checked(slopes, functions)

        def rates(source: Ints, target: Ints, is_edge: bool) -> Floats:
            shift = sum(slope * functions[name](source, target) for name, slope in slopes.items())
            return expit(offset + shift)

        return PairRates(rates, 0.0, 1.0)


def _checked(slopes: dict[str, float], available: dict[str, Any]) -> dict[str, float]:
    for name in slopes.keys() - available.keys():
        raise InputError(
            f"The covariate {name!r} cannot take a coefficient under this design. "
            f"Those that can are {list(available)}."
        )
    return {name: float(numbers(name, slope)) for name, slope in slopes.items()}
