"""The paper's algorithms, which give each missing pair a Bernoulli variable ν of its own."""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.special import entr, expit, log_expit, logit

from .._base.limits import require_memory
from .._base.types import Floats
from .._chances import BlockChances, Chances
from .._kernels.bernoulli import fit_rates
from .._kernels.mask import read_only
from .._kernels.pairs import update_under_degree_bound
from .._kernels.tally import Tally
from .._model import Estimate, Intervals, Model, Parameter
from .._observation import EDGE, MISSING, NON_EDGE, joined
from .base import Design, Sampling, SeparableDesign
from .degree import known_degrees
from .uniform import Node

_BYTES_A_PAIR = 100


class MeanField(Model):
    """Algorithm 2 for a design, whose subclasses supply the steps for ν and ψ."""

    # The paper's ICL rewards any block whose missing pairs can be imputed with confidence, such as
    # one of unobserved nodes alone. A search that followed it would make such blocks up.
    icl_ranks_partitions = False

    def __init__(self, design: Design) -> None:
        self.design, self.name = design, design.name
        self.observation, self.mask = design.observation, design.mask
        # A survey is guided as if it were at random, which has no reason to part the observed
        # nodes of a block from the others.
        self._guide = Node(design.data) if design.node_centred else design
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
        self._each_node = read_only(np.arange(n, dtype=np.int32))

    @property
    def guide(self) -> Model:
        return self._guide

    def next_nu(self, log_odds: Floats, nu: Floats, psi: Mapping[str, Parameter]) -> Floats:
        """VE-step b, from each pair's Σ τ_iq τ_jl logit π[q,l]."""
        return expit(log_odds)

    def fit_sampling(self, tally: Tally, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
        """M-step b."""
        assert isinstance(self.design, SeparableDesign)
        return self.design.fit_sampling(tally)

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        if previous is None:  # the paper leaves the start open, and EM creeps from a poor one
            previous = self.design.maximize(tally, None)
            chances = self.design.chances(tally, previous, missing=True)
            nu = chances(self.source, self.target, tally.padded)
        else:
            nu = previous.state
        nu = self.next_nu(self._log_odds(tally, previous), nu, previous.sampling)

        matrix = csr_array((nu, self.target, self._indptr), shape=(len(tally.tau),) * 2)
        outgoing, incoming = matrix @ tally.tau, matrix.T @ tally.tau
        imputed = np.einsum("iq,il->ql", tally.tau, outgoing)
        if not self.mask.directed:
            imputed = (imputed + imputed.T) / 2
        e, o, m = tally.pairs
        pi, logs, loglik = fit_rates(e + imputed, o + np.maximum(m - imputed, 0))
        own = self.fit_sampling(tally, nu, previous.sampling)

        # The sweep takes a missing pair for a non-edge, and λ adds ν logit π.
        logs[MISSING] = logs[NON_EDGE]
        log_odds = logs[EDGE] - logs[NON_EDGE]
        field = outgoing @ log_odds.T + incoming @ log_odds
        if own.log_node is not None:
            field += own.log_node[self.mask.group]
        loglik += own.loglik + _entropy(nu)
        return Estimate(loglik, pi, own.parameters, logs, field, self._each_node, nu)

    def penalty(self, Q: int) -> float:
        return self.design.penalty(Q)

    def icl(self, tally: Tally, estimate: Estimate) -> float:
        # The paper's complete data include the missing pairs, so their entropy counts against it.
        return self.design.icl(tally, estimate) + 2 * _entropy(estimate.state)

    def chances(self, tally: Tally, estimate: Estimate, *, missing: bool) -> Chances:
        return self.design.chances(tally, estimate, missing=missing)

    def missing_log_odds(self, pairs: Floats) -> Floats:
        return self.design.missing_log_odds(pairs)

    def intervals(self, tally: Tally, estimate: Estimate, z: float) -> Intervals:
        return self.design.intervals(tally, estimate, z)

    def doubts(self, tally: Tally, estimate: Estimate) -> list[str]:
        return self.design.doubts(tally, self.design.maximize(tally, None))

    def _log_odds(self, tally: Tally, estimate: Estimate) -> Floats:
        mean_over_blocks = BlockChances.of(logit(estimate.connectivity), len(tally.tau))
        return mean_over_blocks(self.source, self.target, tally.padded)


class _AtRandom(MeanField):
    """Algorithm 1 ignores the missing pairs. Only its ICL needs ν, to compare with the others'."""

    def maximize(self, tally: Tally, previous: Estimate | None) -> Estimate:
        return self.design.maximize(tally, previous)

    def icl(self, tally: Tally, estimate: Estimate) -> float:
        nu = expit(log_odds := self._log_odds(tally, estimate))
        as_non_edges = np.sum(tally.pairs[MISSING] * np.log1p(-estimate.connectivity))
        return self.design.icl(tally, estimate) - 2 * float(as_non_edges + np.sum(nu * log_odds))


class _DoubleStandard(MeanField):
    def next_nu(self, log_odds: Floats, nu: Floats, psi: Mapping[str, Parameter]) -> Floats:
        return expit(log_odds + np.log1p(-psi["rho1"]) - np.log1p(-psi["rho0"]))

    def fit_sampling(self, tally: Tally, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
        edges, non_edges, _ = self.observation.totals
        seen, missed = np.array([[non_edges, edges]], float), np.array([[np.sum(1 - nu), nu.sum()]])
        ((rho0, rho1),), _, loglik = fit_rates(seen, missed)
        return Sampling(loglik, {"rho0": rho0, "rho1": rho1})


class _Degree(MeanField):
    """Jaakkola and Jordan's bound: log σ(x) ≥ log σ(ζ) + (x - ζ)/2 + h(ζ)(x² - ζ²), at x = a + bD.

    The steps for b and ν are derived from it anew, since those printed in the paper do not
    maximise it.
    """

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._known = known_degrees(self.observation)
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

    def fit_sampling(self, tally: Tally, nu: Floats, psi: Mapping[str, Parameter]) -> Sampling:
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
