"""Newton's method for the concave likelihoods of logistic models."""

from collections.abc import Callable
from typing import Protocol, TypeVar

import numpy as np
from scipy.special import expit, log_expit

from .._base.types import Floats

#: A Gaussian prior, too weak to move an estimate, that keeps it finite under separation.
RIDGE = 1e-6
#: The quadratic model is not trusted further than this in one step, in log odds.
_LONGEST_STEP = 4.0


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
    """Step until less than `tolerance` is promised, halving any step that loses."""
    best = expand(point)
    for _ in range(max_steps):
        if not best.promise > tolerance:
            break
        step = np.clip(best.step, -_LONGEST_STEP, _LONGEST_STEP)
        for _ in range(8):
            if (trial := expand(best.point + step)).value > best.value:
                break
            step = best.step * min(0.5, np.abs(step).max() / np.abs(best.step).max() / 2)
        else:
            break
        best = trial
    return best


class Logistic:
    """The expansion of a regression in which each row of `X` has `yes` ones and `no` zeros."""

    def __init__(self, X: Floats, yes: Floats, no: Floats, point: Floats) -> None:
        eta = np.einsum("rk,k->r", X, point)
        p, trials = expit(eta), yes + no
        self.point = point
        self.loglik = float(np.sum(trials * log_expit(eta) - no * eta))
        self.value = self.loglik - RIDGE * float(point @ point) / 2
        self.gradient = np.einsum("rk,r->k", X, yes - trials * p)
        self.information = np.einsum("rk,rm->km", X * (trials * p * (1 - p))[:, None], X)
        slope = self.gradient - RIDGE * point
        self.step = np.linalg.solve(self.information + RIDGE * np.eye(len(point)), slope)
        self.promise = float(slope @ self.step) / 2
