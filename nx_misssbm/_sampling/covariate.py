"""Designs whose log odds of observing a node, or a pair, are linear in its covariates."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit

from .._base.errors import InputError
from .._base.types import EDGE, MISSING, NON_EDGE, Bools, Floats, Ints
from .._data.covariates import Covariates
from .._data.observation import Observation
from .._edge_models.base import EdgeModel
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .._statistics.intervals import Coefficient, Measured, invert
from .._statistics.logit import Choices
from .._statistics.pair_regression import PairRegression
from .._statistics.scaling import Scaling, separations
from .base import PairRates, Population, Sampling, SeparableDesign, numbers, sampled_nodes


class CovariateDesign(SeparableDesign):
    """The sampling does not involve the blocks, so it is fitted once."""

    def _keep(self, scaling: Scaling, loglik: float, point: Floats, information: Floats) -> None:
        """Take a regression's result: the intercept first, then the standardised slopes."""
        covariance = invert(information, np.diag(information))
        at_zero = np.append(1.0, scaling.origin)
        self._slopes = scaling.coefficients(point[1:], np.diag(covariance)[1:])
        identified = all(np.isfinite(slope.variance) for slope in self._slopes.values())
        variance = float(at_zero @ covariance @ at_zero) if identified else np.inf
        self._measured = {
            "intercept": Coefficient(float(point @ at_zero), variance),
            **self._slopes,
        }
        self._sampling = Sampling(loglik, {name: c.value for name, c in self._measured.items()})

    def n_parameters(self, side: Ints) -> int:
        return len(self._measured)

    def fit_sampling(self, stats: Statistics) -> Sampling:
        return self._sampling

    def measured(self, stats: Statistics) -> dict[str, Measured]:
        return dict(self._measured)

    def report(self, edge_model: EdgeModel, stats: Statistics, estimate: Estimate) -> Report:
        report = super().report(edge_model, stats, estimate)
        own = separations(self._slopes, "the observed from the missing")
        return replace(report, warnings=report.warnings + own)


class CovarNode(CovariateDesign):
    name = "covar-node"
    node_centred = True

    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        super().__init__(observation, covariates)
        columns, sampled = covariates.of_nodes, sampled_nodes(observation)
        X = np.array(list(columns.values()))[:, sampled]
        scaling = Scaling(list(columns), X, np.atleast_2d(np.cov(X, bias=True)), "nodes")
        X = np.column_stack([np.ones(X.shape[1]), (X.T - scaling.centre) / scaling.spread])
        outcomes = Choices.of_outcomes(X, ~observation.unobserved[sampled], np.ones(len(X)))
        fit = outcomes.fit(np.zeros(X.shape[1]), 1e-10)
        self._keep(scaling, fit.loglik, fit.point, fit.information)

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

    def __init__(self, observation: Observation, covariates: Covariates) -> None:
        super().__init__(observation, covariates)
        regression = PairRegression(observation, covariates.of_pairs, [EDGE, NON_EDGE], [MISSING])
        missed = observation.totals[MISSING]
        fit = regression.fit_one_block(observation.n_pairs - missed, missed)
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
    if unknown := [name for name in slopes if name not in available]:
        raise InputError(
            f"The covariate {unknown[0]!r} cannot take a coefficient under this design. "
            f"Those that can are {list(available)}."
        )
    return {name: float(numbers(name, slope)) for name, slope in slopes.items()}
