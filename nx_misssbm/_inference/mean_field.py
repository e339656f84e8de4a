"""The paper's algorithms, which give each missing pair a Bernoulli variable ν of its own."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.special import entr, expit, log_expit, logit

from .._base.limits import BATCH, require_memory
from .._base.pairs import joined
from .._base.types import EDGE, MISSING, NON_EDGE, Floats, Parameter
from .._data.covariates import Covariates
from .._edge_models.base import EdgeModel
from .._edge_models.report import Report
from .._edge_models.statistics import Estimate, Statistics
from .._kernels.bernoulli import fit_rates
from .._kernels.degree import update_under_degree_bound
from .._kernels.field import Field, NodeTerm
from .._sampling.base import Design, Sampling, SeparableDesign
from .._sampling.uniform import Node
from .model import Model

_BYTES_A_PAIR = 100


class MeanField(Model):
    """Algorithm 2 for a design, whose subclasses supply the steps for ν and ψ."""

    method = "mean-field"

    def __init__(self, edge_model: EdgeModel, design: Design, surcharge: float = 0.0) -> None:
        super().__init__(edge_model, design, None, surcharge)
        n, n_missing = self.observation.n_nodes, self.observation.totals[MISSING]
        require_memory(
            _BYTES_A_PAIR * n_missing,
            f"method='mean-field' on {n_missing:,} missing pairs",
            "Use the default method, which stores nothing for a missing pair",
        )
        source, target = (end.astype(np.int32) for end in joined(self.observation.missing_pairs()))
        order = np.lexsort((target, source))
        self.source, self.target = source[order], target[order]
        self._indptr = np.searchsorted(self.source, np.arange(n + 1)).astype(np.int32)

    @cached_property
    def surrogate(self) -> Model:
        """The paper's ICL rewards any block whose missing pairs are imputed with confidence.

        A search that followed it would make such blocks up, as from the unobserved nodes alone.
        """
        design = Node(self.observation, Covariates()) if self.design.node_centred else self.design
        return Model(self.edge_model, design)

    def next_nu(self, log_odds: Floats, nu: Floats, psi: Mapping[str, Parameter]) -> Floats:
        """VE-step b, from each pair's Σ τ_iq τ_jl logit π[q,l]."""
        return expit(log_odds)

    def fit_sampling(self, stats: Statistics, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
        """M-step b."""
        assert isinstance(self.design, SeparableDesign)
        return self.design.fit_sampling(stats)

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        if previous is None:  # the paper leaves the start open, and EM creeps from a poor one
            previous = super().maximize(stats, None)
            nu = self.design.if_missing(self.edge_model, stats, previous)(self.source, self.target)
        else:
            nu = previous.hidden
        nu = self.next_nu(self._log_odds(stats, previous), nu, previous.sampling)
        tau = stats.memberships.dense()

        matrix = csr_array((nu, self.target, self._indptr), shape=(len(tau),) * 2)
        outgoing, incoming = matrix @ tau, matrix.T @ tau
        imputed = np.einsum("iq,il->ql", tau, outgoing)
        if not self.mask.directed:
            imputed = (imputed + imputed.T) / 2
        e, o, m = stats.pairs
        pi, logs, loglik = fit_rates(e + imputed, o + np.maximum(m - imputed, 0))
        own = self.fit_sampling(stats, nu, previous.sampling)

        # The sweep takes a missing pair for a non-edge, and the nodes' own term adds ν logit π.
        logs[MISSING] = logs[NON_EDGE]
        log_odds, each = logs[EDGE] - logs[NON_EDGE], np.arange(len(tau), dtype=np.int32)
        field = Field(logs, NodeTerm(outgoing @ log_odds.T + incoming @ log_odds, each))
        loglik += own.loglik + _entropy(nu)
        return Estimate(loglik, pi, np.zeros(0), field.plus(own.field), None, own.parameters, nu)

    def icl(self, stats: Statistics, estimate: Estimate) -> float:
        # The paper's complete data include the missing pairs, so their entropy counts against it.
        return super().icl(stats, estimate) + 2 * _entropy(estimate.hidden)

    def report(self, stats: Statistics, estimate: Estimate) -> Report:
        """Whether a parameter is identified shows at the collapsed bound's own top only."""
        warnings = super().report(stats, super().maximize(stats, None)).warnings
        return replace(super().report(stats, estimate), warnings=warnings)

    def _log_odds(self, stats: Statistics, estimate: Estimate) -> Floats:
        tau = stats.memberships.dense()
        by_target, log_odds = tau @ logit(estimate.table), np.empty(len(self.source))
        for start in range(0, len(log_odds), BATCH):
            batch = slice(start, start + BATCH)
            ends = by_target.take(self.source[batch], axis=0), tau.take(self.target[batch], axis=0)
            log_odds[batch] = np.einsum("pl,pl->p", *ends)
        return log_odds


class _AtRandom(MeanField):
    """Algorithm 1 ignores the missing pairs. Only its ICL needs ν, to compare with the others'."""

    def maximize(self, stats: Statistics, previous: Estimate | None) -> Estimate:
        return Model.maximize(self, stats, previous)

    def icl(self, stats: Statistics, estimate: Estimate) -> float:
        nu = expit(log_odds := self._log_odds(stats, estimate))
        as_non_edges = np.sum(stats.pairs[MISSING] * np.log1p(-estimate.table))
        return Model.icl(self, stats, estimate) - 2 * float(as_non_edges + np.sum(nu * log_odds))


class _DoubleStandard(MeanField):
    def next_nu(self, log_odds: Floats, nu: Floats, psi: Mapping[str, Parameter]) -> Floats:
        return expit(log_odds + np.log1p(-psi["rho1"]) - np.log1p(-psi["rho0"]))

    def fit_sampling(self, stats: Statistics, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
        edges, non_edges, _ = self.observation.totals
        seen, missed = np.array([[non_edges, edges]], float), np.array([[np.sum(1 - nu), nu.sum()]])
        ((rho0, rho1),), _, loglik = fit_rates(seen, missed)
        return Sampling(loglik, {"rho0": rho0, "rho1": rho1})


class _Degree(MeanField):
    """Jaakkola and Jordan's bound: log σ(x) ≥ log σ(ζ) + (x - ζ)/2 + h(ζ)(x² - ζ²), at x = a + bD.

    The steps for b and ν are derived from it anew, since those printed in the paper do not
    maximise it.
    """

    def __init__(self, edge_model: EdgeModel, design: Design, surcharge: float = 0.0) -> None:
        super().__init__(edge_model, design, surcharge)
        self._known = self.observation.degrees[0]
        self._sign = 0.5 - self.observation.unobserved  # log(1 - σ(x)) = log σ(x) - x

    def next_nu(self, log_odds: Floats, nu: Floats, psi: Mapping[str, Parameter]) -> Floats:
        a, b, nu = psi["a"], psi["b"], nu.copy()
        mean, square = self._moments(nu)
        h = _curvature(_zeta(a, b, mean, square))
        linear, quadratic = b * self._sign + 2 * a * b * h, b * b * h
        update_under_degree_bound(
            self.source, self.target, log_odds, linear, quadratic, self.mask.directed, mean, nu
        )
        return nu

    def fit_sampling(self, stats: Statistics, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
        mean, square = self._moments(nu)
        h = _curvature(_zeta(psi["a"], psi["b"], mean, square))
        hessian = 2 * np.array(
            [[h.sum(), np.sum(h * mean)], [np.sum(h * mean), np.sum(h * square)]]
        )
        slope_at_zero = np.array([self._sign.sum(), np.sum(self._sign * mean)])
        a, b = np.linalg.lstsq(hessian, -slope_at_zero)[0].tolist()
        zeta = _zeta(a, b, mean, square)
        loglik = np.sum(log_expit(zeta) - zeta / 2 + self._sign * (a + b * mean))
        return Sampling(float(loglik), {"a": a, "b": b})

    def _moments(self, nu: Floats) -> tuple[Floats, Floats]:
        """E[D] and E[D²] for each node."""
        ends = [self.source] if self.mask.directed else [self.source, self.target]
        mean, variance = (
            sum(np.bincount(end, values, len(self._known)) for end in ends)
            for values in (nu, nu * (1 - nu))
        )
        return self._known + mean, (self._known + mean) ** 2 + variance


def _zeta(a: Parameter, b: Parameter, mean: Floats, square: Floats) -> Floats:
    return np.sqrt(np.maximum(a * a + 2 * a * b * mean + b * b * square, 1e-20))


def _curvature(zeta: Floats) -> Floats:
    """h(ζ) = -(σ(ζ) - 1/2) / 2ζ."""
    return -np.tanh(zeta / 2) / (4 * zeta)


def _entropy(nu: Floats) -> float:
    return float(np.sum(entr(nu) + entr(1 - nu)))


MEAN_FIELD: dict[str, type[MeanField]] = {
    "dyad": _AtRandom,
    "node": _AtRandom,
    "snowball": _AtRandom,
    "double-standard": _DoubleStandard,
    "block-node": MeanField,
    "degree": _Degree,
}
