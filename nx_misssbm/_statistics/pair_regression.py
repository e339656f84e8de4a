"""Logistic regression over pairs: log odds = γ[q,l] + β·x_ij."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.limits import BATCH
from .._base.types import MISSING, NON_EDGE, Floats, Ints
from .._constants import SAMPLED_PAIRS
from .._data.covariates import CovariateEffects, PairFunction
from .._data.observation import Observation
from .._kernels.lanes import EXP_LIMIT, LANES, padded, padded_rows
from .._kernels.logistic import add_tile
from .intervals import Information
from .logit import WEAK_PRIOR, ascend
from .scaling import Scaling, not_finite

#: Tiles are kept between passes while they hold no more floats than this.
_KEPT = 1 << 23
#: Beyond this, the blocks' odds could undo the clipping of a pair's own.
_MOST_LOG_ODDS = 0.75 * EXP_LIMIT


class PairTerms(NamedTuple):
    """A log-likelihood and its derivatives, in γ and in the parameters that all blocks share."""

    value: float
    #: The gradient in τ, less the part that the baseline accounts for.
    field: Floats
    gamma_slope: Floats
    shared_slope: Floats
    #: The information, as `Information` takes it.
    diagonal: Floats
    border: Floats
    corner: Floats


class PairExpansion:
    """Newton's step from `point`, which is γ flattened and then the shared parameters."""

    def __init__(self, point: Floats, terms: PairTerms) -> None:
        self.point, self.field = point, terms.field
        self.gamma, self.shared = split_point(point, len(terms.diagonal))
        self.value = float(terms.value - WEAK_PRIOR * (point @ point) / 2)
        diagonal = terms.diagonal + WEAK_PRIOR
        corner = terms.corner + WEAK_PRIOR * np.eye(len(self.shared))
        if abs(self.gamma).max() > _MOST_LOG_ODDS:
            self.value = -np.inf
        self.information = Information(diagonal, terms.border, corner)

        # The γ are linked only through the shared parameters, so the system reduces to those.
        gamma_slope = terms.gamma_slope - WEAK_PRIOR * self.gamma
        shared_slope = terms.shared_slope - WEAK_PRIOR * self.shared
        pull = terms.border / diagonal
        curvatures, axes = np.linalg.eigh(corner - np.einsum("kql,mql->km", pull, terms.border))
        slope = (shared_slope - np.einsum("kql,ql->k", pull, gamma_slope)) @ axes
        # Taken by magnitude, the curvatures lead uphill even where the likelihood is not concave.
        shared_step = axes @ (slope / np.maximum(abs(curvatures), WEAK_PRIOR))
        gamma_step = gamma_slope / diagonal - np.einsum("kql,k->ql", pull, shared_step)
        self.step = np.append(gamma_step, shared_step)
        self.promise = float(np.sum(gamma_slope * gamma_step) + shared_slope @ shared_step) / 2


def split_point(point: Floats, Q: int) -> tuple[Floats, Floats]:
    return point[: Q * Q].reshape(Q, Q), point[Q * Q :]


class PairRegression:
    """Tells the pairs with outcomes in `yes` from those with outcomes in `no`."""

    def __init__(
        self,
        observation: Observation,
        covariates: Mapping[str, PairFunction],
        yes: Sequence[int],
        no: Sequence[int],
    ) -> None:
        self._observation, self._functions = observation, list(covariates.values())
        self._included = np.isin(range(4), [*yes, *no]).astype(float)
        self._kept: list[tuple[int, int, Floats, Floats]] | None = None
        self._others: dict[tuple[int | None, ...], Self] = {}

        # Moments about the first pair's values, so that a large offset costs no precision.
        p, centre = len(covariates), np.zeros(len(covariates))
        count = yes_count = 0
        sums, yes_sums, products = np.zeros(p), np.zeros(p), np.zeros((p, p))
        sample, rng = [], np.random.default_rng(0)
        for _, _, x, outcome in self._raw_tiles():
            used = self._included[outcome] > 0
            if used.any():
                x, is_yes = x[:, used], np.isin(outcome[used], yes)
                n_taken = -(-len(is_yes) * SAMPLED_PAIRS // observation.n_pairs)
                sample.append(x[:, rng.integers(len(is_yes), size=n_taken)])
                centre[:] = centre if count else x[:, 0]
                with np.errstate(invalid="ignore", over="ignore"):  # Scaling names the culprit
                    x -= centre[:, None]
                    count, yes_count = count + len(is_yes), yes_count + is_yes.sum()
                    sums, yes_sums = sums + x.sum(axis=1), yes_sums + x[:, is_yes].sum(axis=1)
                    products += np.einsum("kr,mr->km", x, x)
        with np.errstate(invalid="ignore"):
            mean = sums / count
            covariance = products / count - np.outer(mean, mean)
            self.scaling = Scaling(list(covariates), np.hstack(sample), covariance, "pairs")
        yes_sums -= yes_count * (self.scaling.centre - centre)
        self._yes_sums = yes_sums / self.scaling.spread

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle makes its tiles anew."""
        return {**self.__dict__, "_kept": None, "_others": {}}

    def shift(self, beta: Floats) -> CovariateEffects:
        """β·x, as a function of pairs."""
        return CovariateEffects(self._functions, self.scaling.centre, self.scaling.spread, beta)

    def _require_finite(self, outcomes: Sequence[int]) -> None:
        """Refuse a covariate that has no value on some of the pairs with these outcomes."""
        for _, _, x, outcome in self._raw_tiles():
            for name, values in zip(self.scaling.names, x, strict=True):
                if not np.isfinite(values[np.isin(outcome, outcomes)]).all():
                    raise not_finite(name, "pairs")

    def among(self, yes: Sequence[int], no: Sequence[int]) -> Self:
        """The regression on other outcomes, in the same units. `yes` is as before, or empty."""
        if (key := (*yes, None, *no)) not in self._others:
            self._require_finite(no)
            other = self._others[key] = copy(self)
            other._included = np.isin(range(4), [*yes, *no]).astype(float)
            other._yes_sums = self._yes_sums if yes else 0 * self._yes_sums
        return self._others[key]

    def fit(
        self, tau: Floats, yes: Floats, no: Floats, baseline: Floats, start: Floats, steps: int
    ) -> PairExpansion:
        """Take up to `steps` of Newton's."""

        def expand(point: Floats) -> PairExpansion:
            gamma, beta = split_point(point, len(yes))
            return PairExpansion(point, self.terms(tau, yes, no, baseline, gamma, beta))

        return ascend(expand, start, 1e-7, steps)

    def fit_one_block(self, yes: int, no: int) -> PairExpansion:
        """A plain logistic regression with an intercept, from the numbers of the two outcomes."""
        start = np.append(np.log((yes + 0.5) / (no + 0.5)), np.zeros(len(self._functions)))
        counts = np.full((1, 1), float(yes)), np.full((1, 1), float(no))
        tau = np.ones((self._observation.n_nodes, 1))
        return self.fit(tau, *counts, np.zeros((1, 1)), start, steps=200)

    def terms(
        self, tau: Floats, yes: Floats, no: Floats, baseline: Floats, gamma: Floats, beta: Floats
    ) -> PairTerms:
        """One pass over the pairs. `baseline` is about log(1-p) for each pair of blocks."""
        n, Q = tau.shape
        p = len(beta)
        columns, odds = padded_rows(Q, n + LANES), np.exp(gamma.clip(None, EXP_LIMIT))
        columns[:, :n] = tau.T
        field = np.zeros(columns.shape)
        cells, shared = np.zeros((2 + p, Q, Q)), np.zeros((1 + p, p))
        value = sum(
            add_tile(*tile, columns, odds, beta, baseline, field, cells, shared)
            for tile in self._tiles()
        )
        value += np.sum(yes * gamma + (yes + no) * baseline)
        if not self._observation.directed:
            cells = (cells + cells.transpose(0, 2, 1)) / 2
        return PairTerms(
            value=float(value + beta @ self._yes_sums),
            field=np.ascontiguousarray(field[:, :n].T),
            gamma_slope=yes - cells[0],
            shared_slope=self._yes_sums - shared[0],
            diagonal=cells[1],
            border=cells[2:],
            corner=shared[1:],
        )

    def _tiles(self) -> Iterator[tuple[int, int, Floats, Floats]]:
        """Each tile's corner, standardised covariates and weights, as the kernel takes them."""
        if self._kept is not None:
            yield from self._kept
            return
        keep = self._observation.n_pairs * (len(self._functions) + 1) <= _KEPT
        kept = []
        for top, left, x, outcome in self._raw_tiles():
            included = self._included[outcome]
            x -= self.scaling.centre[:, None, None]
            x /= self.scaling.spread[:, None, None]
            x[:, included == 0] = 0.0  # a pair that does not count may hold NaN
            tile = top, left, x.reshape(-1, x.shape[2]), included
            if keep:
                kept.append(tile)
            yield tile
        self._kept = kept or None

    def _raw_tiles(self) -> Iterator[tuple[int, int, Floats, Ints]]:
        """Bands of rows that cover each pair once. Places that are no pair have outcome 3."""
        seen, n = self._observation, self._observation.n_nodes
        height = max(1, min(BATCH // n, n // 8))
        for top in range(0, n, height):
            left = 0 if seen.directed else top
            i = np.arange(top, min(top + height, n))[:, None]
            j = left + np.arange(padded(n - left))[None, :]
            no_pair = (j >= n) | ((i > j) & (not seen.directed))
            j = np.minimum(j, n - 1)
            no_pair |= ~seen.is_pair(i, j)
            outcome = np.where(seen.missing_by_default(i, j), np.int8(MISSING), np.int8(NON_EDGE))
            band = slice(*np.searchsorted(seen.source, np.array([top, top + height], np.int32)))
            outcome[seen.source[band] - top, seen.target[band] - left] = seen.outcome[band]
            outcome[no_pair] = 3
            yield top, left, np.stack([x(i, j) for x in self._functions]), outcome
