"""Slopes that are right on average, though some regressors are only known by their draws.

The draws never saw the outcome, so a regression on each of them shrinks the slope. But what a row's
true value adds to the mean of its draws has nothing to do with that mean. The mean is therefore an
instrument for a draw that stands for the truth (regression calibration).
"""

from typing import Any, NamedTuple

import numpy as np
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .design import Matrices

FAMILIES = {
    "gaussian": families.Gaussian,
    "binomial": families.Binomial,
    "poisson": families.Poisson,
}
_OUTCOMES = {"binomial": (1, "0 or 1, or a share"), "poisson": (np.inf, "a count")}


class Slopes(NamedTuple):
    values: Floats
    covariance: Floats
    degrees_of_freedom: int


def calibrated(matrices: Matrices, kind: str, cluster: Ints | None) -> Slopes:
    """Newton's method on the instrument's equations, from statsmodels' fit to the means."""
    mean, family = matrices.mean, FAMILIES[kind]()
    _check(matrices.names, mean, kind)
    unit = np.append(1, np.sqrt(np.mean(mean[:, 1:] ** 2, axis=0)))
    mean /= unit
    slopes = fitted_to(mean, kind)
    for _ in range(50):
        scores, by_draw, derivative = _equations(matrices, mean, unit, family, slopes)
        step = np.linalg.lstsq(derivative, scores.sum(axis=0))[0]
        if abs(step).max() <= 1e-8 * (1 + abs(slopes).max()):
            break
        slopes = slopes + (step if kind == "gaussian" else step / max(abs(step).max(), 1))
    else:
        raise InputError(
            "The slopes do not settle: some variables predict the outcome perfectly, or the sample "
            "says too little of a statistic. Fit a simpler formula."
        )

    X, inverse = mean[:, 1:], np.linalg.pinv(derivative)
    changes = _jackknife(X, family.variance(family.fitted(X @ slopes)), scores, cluster) @ inverse.T
    covariance = changes.T @ changes * (1 - 1 / len(changes))
    if len(by_draw) > 1:
        covariance += np.cov(by_draw @ inverse.T, rowvar=False) * (1 + 1 / len(by_draw))
    n_free = len(X) - len(slopes) if cluster is None else len(changes) - 1
    return Slopes(slopes / unit[1:], covariance / np.outer(unit[1:], unit[1:]), n_free)


def fitted_to(matrix: Floats, kind: str) -> Floats:
    """The ordinary slopes, from the rows that are all finite."""
    matrix = matrix[np.isfinite(matrix).all(axis=1)]
    if len(matrix) < matrix.shape[1] or np.linalg.matrix_rank(matrix[:, 1:]) < matrix.shape[1] - 1:
        return np.full(matrix.shape[1] - 1, np.nan)
    with np.errstate(all="ignore"):
        return GLM(matrix[:, 0], matrix[:, 1:], FAMILIES[kind]()).fit(scale=1.0).params


def _equations(
    matrices: Matrices, mean: Floats, unit: Floats, family: Any, slopes: Floats
) -> tuple[Floats, Floats, Floats]:
    """Instruments times residuals: their means by row, their sums by draw, and their derivative.

    A draw's instrument is the mean of the others. If the outcome is itself a statistic, the draws
    have seen it, and each is its own instrument: those are Rubin's rules.
    """
    n_draws, by_draw = len(matrices.drawn), []
    scores, derivative = np.zeros(mean[:, 1:].shape), np.zeros((len(slopes),) * 2)
    for drawn in matrices:
        y, X = drawn[:, 0], drawn[:, 1:] / unit[1:]
        is_own = matrices.varies[0] or n_draws == 1
        instruments = X if is_own else (n_draws * mean[:, 1:] - X) / (n_draws - 1)
        expected = family.fitted(X @ slopes)
        terms = instruments * (y - expected)[:, None]
        scores += terms / n_draws
        derivative += (instruments.T * family.variance(expected)) @ X / n_draws
        by_draw.append(terms.sum(axis=0))
    return scores, np.array(by_draw), derivative


def _jackknife(X: Floats, weight: Floats, scores: Floats, cluster: Ints | None) -> Floats:
    """The score of each cluster, or row, as it would be if the fit had not seen it (CR3, HC3).

    The plain sandwich is too narrow where clusters are few or unequal.
    """
    information = (X.T * weight) @ X
    if cluster is None:
        leverage = weight * np.sum(X @ np.linalg.pinv(information) * X, axis=1)
        return scores / np.maximum(1 - leverage, 1e-6)[:, None]
    found = []
    for rows in np.split(np.arange(len(X)), np.flatnonzero(np.diff(cluster)) + 1):
        rest = information - (X[rows].T * weight[rows]) @ X[rows]
        found.append(information @ np.linalg.pinv(rest, 1e-10) @ scores[rows].sum(axis=0))
    return np.array(found)


def _check(names: list[str], mean: Floats, kind: str) -> None:
    n, width = mean.shape
    y = mean[:, 0]
    if n < width:
        raise InputError(f"There are {n:,} row(s) for {width - 1} slopes. Fit a simpler formula.")
    if np.ptp(y) == 0:
        raise InputError(
            f"The outcome {names[0]} is {y[0]:g} in every row. Choose one that varies."
        )
    if kind in _OUTCOMES and (odd := y[(y < 0) | (y > _OUTCOMES[kind][0])]).size:
        raise InputError(
            f"The outcome {names[0]} has the value {odd[0]:g}. For the family {kind!r}, make it "
            f"{_OUTCOMES[kind][1]}."
        )
    X = mean[:, 1:] / (np.linalg.norm(mean[:, 1:], axis=0) + 1e-300)
    if (is_redundant := abs(np.linalg.qr(X).R.diagonal()) < 1e-7).any():
        raise InputError(
            f"{names[1 + is_redundant.argmax()]} is constant, or follows from the other terms. "
            "Leave it out."
        )
