"""What a model says of the estimate that is returned."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._statistics.intervals import Coefficient, Measured, Rate
from .chances import Chances


class Errors(NamedTuple):
    """The error of the estimates, as it bears on the log odds of the missing pairs."""

    #: For each two blocks, the edges and the non-edges that their own estimate rests on.
    counts: Floats
    #: Errors that many pairs share. Each row goes with one standard normal number, and moves the
    #: blocks' log odds and the covariates' standardised slopes.
    shifts: Floats
    slopes: Floats

    @classmethod
    def of(cls, rate: Rate) -> "Errors":
        """Where no pair was observed, the draws spread as widely as any with their mean can."""
        p = np.asarray(rate.value)
        counts = np.maximum(rate.trials, 1) * np.array([p, 1 - p])
        return cls(counts, np.zeros((0, *p.shape)), np.zeros((0, 0)))

    def sharing(self, shifts: Floats, slopes: Floats | None = None) -> "Errors":
        """With further shared errors. Only the last may move slopes."""
        slopes = np.zeros((len(shifts), 0)) if slopes is None else slopes
        before = np.zeros((len(self.shifts), slopes.shape[1]))
        return Errors(
            self.counts, np.concatenate([self.shifts, shifts]), np.vstack([before, slopes])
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
