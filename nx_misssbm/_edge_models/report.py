"""What a model says of the estimate that is returned."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._statistics.intervals import Coefficient, Information, Measured, Rate
from .._statistics.levels import Levels
from .._statistics.ridge import Ridge
from .chances import Chances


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
    #: Where being missing depends on the edges, the doubt about how much it does.
    ridge: Ridge | None = None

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


class Report(NamedTuple):
    connectivity: Rate
    #: For any pair, and for one that is known to be missing.
    chances: Chances
    if_missing: Chances
    errors: Errors
    sampling: dict[str, Measured]
    effects: dict[str, Coefficient]
    warnings: list[str]
    weights: Floats | None = None
