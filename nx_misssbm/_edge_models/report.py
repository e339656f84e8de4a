"""What a model says of the estimate that is returned, and of its errors."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import betaln

from .._base.types import EDGE, MISSING, Bools, Floats, Ints
from .._constants import SAMPLED_PAIRS
from .._data.covariates import PairFunction
from .._data.observation import Observation
from .._kernels.bernoulli import FLOOR
from .._statistics.intervals import Coefficient, Information, Measured, Rate
from .._statistics.profile import ProfileLikelihood
from .chances import Chances


class Levels(NamedTuple):
    """An error of each cell's log rate: the δ of its source and its target, each with a slope.

    δ is the error in the logarithm of a block's unobserved nodes' total θ over its observed nodes'.
    """

    #: Rows that, times standard normal numbers, add up to δ: (rows, ends, Q).
    factors: Floats
    slopes: Floats  # (2, Q, Q)
    variances: Floats  # (Q, Q)

    def times(self, scale: Floats | float) -> Self:
        return self._replace(slopes=self.slopes * scale, variances=self.variances * scale**2)

    def drawn(self, rng: np.random.Generator) -> Floats:
        """Factors on the rates, whose mean is 1."""
        delta = np.tensordot(rng.normal(size=len(self.factors)), self.factors, 1)
        moved = self.slopes[0] * delta[0, :, None] + self.slopes[1] * delta[-1]
        return np.exp(moved - self.variances / 2)


class Errors(NamedTuple):
    """The error of the estimates, as it bears on the log odds of the missing pairs."""

    #: For each two blocks, the edges and the non-edges that their own estimate rests on.
    counts: Floats
    #: Errors that many pairs share. Each row goes with one standard normal number, and moves the
    #: blocks' log odds and the covariates' standardised slopes.
    shifts: Floats
    slopes: Floats
    #: Where nodes differ, the error of the missing pairs' rates that their θ have in common.
    levels: Levels | None = None
    #: Where being missing depends on the edges, the uncertainty of how much it does.
    profile: ProfileLikelihood | None = None

    @classmethod
    def of(cls, rate: Rate) -> "Errors":
        """Where no pair was observed, the draws spread as widely as any with their mean can."""
        p = np.asarray(rate.value)
        counts = np.maximum(rate.trials, 1) * np.array([p, 1 - p])
        return cls(counts, np.zeros((0, *p.shape)), np.zeros((0, 0)))

    def sharing(self, shifts: Floats, slopes: Floats | None = None) -> "Errors":
        """With further shared errors. Only one call may bring slopes."""
        if slopes is None:
            slopes = np.zeros((len(shifts), self.slopes.shape[1]))
        before = self.slopes if self.slopes.size else np.zeros((len(self.shifts), slopes.shape[1]))
        return self._replace(
            shifts=np.concatenate([self.shifts, shifts]), slopes=np.vstack([before, slopes])
        )

    def with_slopes(self, information: Information) -> "Errors":
        """With the error of the covariates' slopes, which are its shared parameters."""
        factors = information.factors()
        return self.sharing(np.einsum("rk,kql->rql", factors, -information.pull), factors)

    def widened(self, factor: float) -> "Errors":
        """With `factor` times the variance."""
        scale, levels = factor**0.5, self.levels
        return self._replace(
            counts=self.counts / factor,
            shifts=self.shifts * scale,
            slopes=self.slopes * scale,
            levels=levels and levels.times(scale),
        )


@dataclass(frozen=True, eq=False)
class Report:
    connectivity: Rate
    #: For any pair, and for one that is known to be missing.
    chances: Chances
    if_missing: Chances
    errors: Errors
    sampling: dict[str, Measured]
    effects: dict[str, Coefficient]
    warnings: list[str]
    weights: Floats | None


_DOUBLED = (
    "Most ties are returned, and ICL counts both directions as evidence, so it tends to find too "
    "many blocks. Fit the graph as undirected, and compare."
)


def with_returned_ties(report: Report, seen: Observation, chances: Chances, labels: Ints) -> Report:
    """A tie and its return are not two independent pieces of evidence, as the models take them.

    If their residuals have the correlation r, a sum over both has 1 + r times the variance. The
    `chances` are those of an edge, for a pair that is known to be observed.
    """
    source, target = (end[:: 1 + len(end) // SAMPLED_PAIRS] for end in seen.listed(EDGE))
    back, p = seen.outcome_of(target, source), chances(target, source)
    excess, noise = np.array([(back == EDGE) - p, 2 * p * (1 - p)]) * (back != MISSING)
    if excess.sum() <= 3 * np.sqrt(noise.sum() + 1):
        return report
    spread, inside = 1 - chances(source, target), labels[source] == labels[target]
    overall, within = (
        float(np.clip(excess[some].sum() / (spread[some].sum() + 1e-9), 0, 1))
        for some in (slice(None), inside)
    )
    # Between two blocks, a tie and its return lie in different cells.
    trials = report.connectivity.trials / (1 + within * np.eye(len(chances.table)))
    functions = chances.shift.functions if chances.shift else []
    effects = {
        name: each._replace(variance=each.variance * (1 + overall * _symmetry(x, source, target)))
        for (name, each), x in zip(report.effects.items(), functions, strict=True)
    }
    warnings = report.warnings.copy()
    # ICL then mostly finds blocks where there are none.
    if overall > 0.7 and len(chances.table) > 1:
        warnings.append(_DOUBLED)
    return replace(
        report,
        connectivity=report.connectivity._replace(trials=trials),
        effects=effects,
        errors=report.errors.widened(1 + overall),
        warnings=warnings,
    )


def _symmetry(covariate: PairFunction, source: Ints, target: Ints) -> float:
    """The correlation of a covariate with itself on the reversed pairs, if that is positive."""
    values: Floats = np.array([covariate(source, target), covariate(target, source)])
    values = values[:, np.isfinite(values).all(axis=0)]
    (first, both), (_, second) = np.cov(values, bias=True)
    return max(float(both / np.sqrt(first * second)), 0.0) if first * second > 0 else 1.0


def with_posterior_chances(report: Report, exists: Bools) -> Report:
    """The estimate of a cell with no edge is 0, though its missing pairs may well hold some.

    The cells within blocks, and those between, each get the Beta prior that makes their counts
    likeliest.
    """
    counts = report.errors.counts
    trials, inside = counts.sum(axis=0), np.eye(len(exists), dtype=bool)
    p = report.connectivity.value if not report.effects else counts[0] / trials.clip(FLOOR)
    p, posterior = np.clip(p, FLOOR, 1 - FLOOR), counts.copy()
    factor, is_known = np.ones(exists.shape), exists & (trials > 1)
    for cells in inside & is_known, ~inside & is_known:
        if cells.any():
            yes, no = p[cells] * trials[cells], (1 - p[cells]) * trials[cells]
            prior = _beta_prior(yes, no)
            factor[cells] = (yes + prior[0]) / (no + prior[1]) / (yes / no)
            posterior[:, cells] += prior[:, None]
    return replace(
        report,
        chances=report.chances.moved(np.log(factor)),
        if_missing=report.if_missing.moved(np.log(factor)),
        errors=report.errors._replace(counts=posterior),
    )


def _beta_prior(yes: Floats, no: Floats) -> Floats:
    """Of those on a grid whose mean is the cells' own, with at most one success or failure."""
    mean = (np.sum(yes / (yes + no)) + 0.5 / np.mean(yes + no)) / (len(yes) + 1 / np.mean(yes + no))
    a, b = np.outer([mean, 1 - mean], 2.0 ** np.arange(-5, 1) / min(mean, 1 - mean))[..., None]
    best = np.sum(betaln(yes + a, no + b) - betaln(a, b), axis=1).argmax()
    return np.array([a[best, 0], b[best, 0]])
