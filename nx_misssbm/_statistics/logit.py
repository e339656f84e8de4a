"""The one GLM: a conditional logit. Logistic regression is its case of two alternatives."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol, Self, TypeVar

import numpy as np

from .._base.types import Bools, Floats, Parameter

#: The precision of a normal prior that is too weak to move an estimate, but keeps it finite.
WEAK_PRIOR = 1e-6


class Expansion(Protocol):
    """A function's value at a point, with Newton's step from there and the gain it promises."""

    point: Floats
    value: float
    step: Floats
    promise: float


_Expansion = TypeVar("_Expansion", bound=Expansion)


def ascend(
    expand: Callable[[Floats], _Expansion], point: Floats, tolerance: float, max_steps: int = 100
) -> _Expansion:
    """Newton's method, until less than `tolerance` is promised. A step that loses is halved."""
    best = expand(point)
    for _ in range(max_steps):
        if not best.promise > tolerance:
            break
        step = np.clip(best.step, -4, 4)  # in log odds, a parabola is trusted no further
        for _ in range(8):
            if (trial := expand(best.point + step)).value > best.value:
                break
            step = best.step * min(0.5, np.abs(step).max() / np.abs(best.step).max() / 2)
        else:
            break
        best = trial
    return best


class Choices(NamedTuple):
    """Each choice fell on one alternative, whose features are subtracted from its rivals'."""

    #: By choice, rival and feature.
    rivals: Floats
    #: How many each choice counts for, and what is added to each rival's log odds.
    weights: Floats
    offsets: Parameter = 0.0

    @classmethod
    def of_outcomes(cls, X: Floats, y: Bools, weights: Floats) -> Self:
        """For a logistic regression of `y` on the rows of `X`."""
        return cls(np.where(y[:, None], -X, X)[:, None], weights)

    def fit(
        self,
        start: Floats,
        tolerance: float,
        precision: Parameter = WEAK_PRIOR,
        mean: Parameter = 0.0,
    ) -> "Logit":
        """The posterior mode, under independent normal priors."""
        return ascend(partial(Logit, self, precision, mean), start, tolerance)


class Logit:
    """The `Expansion` of the log posterior."""

    def __init__(
        self, choices: Choices, precision: Parameter, mean: Parameter, point: Floats
    ) -> None:
        X, weights, offsets = choices
        away = point - mean
        eta = X @ point + offsets
        top = eta.max(axis=1).clip(0)
        odds = np.exp(eta - top[:, None])
        totals = odds.sum(axis=1) + np.exp(-top)
        p = odds / totals[:, None]
        self.point, self.loglik = point, -float(weights @ (top + np.log(totals)))
        self.value = self.loglik - float(np.sum(precision * away**2)) / 2

        means = np.einsum("tk,tkf->tf", p, X)
        scaled = (X * np.sqrt(p * weights[:, None])[..., None]).reshape(-1, len(point))
        self.information = scaled.T @ scaled - (means.T * weights) @ means
        self.information += precision * np.eye(len(point))
        slope = -weights @ means - precision * away
        self.step = np.linalg.solve(self.information, slope)
        self.promise = float(slope @ self.step) / 2
