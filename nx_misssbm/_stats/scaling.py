"""Regressions run on standardised covariates, and report in the user's units."""

from collections.abc import Sequence

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats

#: A standardised coefficient with a larger variance than this is running off to infinity.
_RUNAWAY = 100.0


class Scaling:
    """The means and spreads of named covariates. Refuses constant and collinear ones."""

    def __init__(self, names: Sequence[str], mean: Floats, covariance: Floats, over: str) -> None:
        self.names, self.mean = list(names), mean
        self.spread = np.sqrt(np.maximum(np.diag(covariance), 0))
        for k, name in enumerate(names):
            if not np.isfinite(covariance[k, k]):
                raise InputError(
                    f"The covariate {name!r} is NaN or infinite on some {over}. "
                    "Give every one a finite value."
                )
            if self.spread[k] <= 1e-12 * abs(mean[k]):
                raise InputError(
                    f"The covariate {name!r} is constant over the {over}, so it has no effect "
                    "to estimate. Leave it out."
                )
            leading = covariance[: k + 1, : k + 1] / np.outer(*[self.spread[: k + 1]] * 2)
            if np.linalg.eigvalsh(leading)[0] < 1e-9:
                raise InputError(
                    f"The covariate {name!r} is collinear with "
                    f"{', '.join(map(repr, names[:k]))} over the {over}. Leave one of them out."
                )

    def slopes(self, beta: Floats) -> dict[str, float]:
        return dict(zip(self.names, (beta / self.spread).tolist(), strict=True))

    @property
    def origin(self) -> Floats:
        """Where the standardised covariates are when the user's are all zero."""
        return -self.mean / self.spread

    def runaways(self, variances: Floats) -> list[str]:
        """The covariates whose coefficients the data do not pin down."""
        return [name for name, v in zip(self.names, variances, strict=True) if v > _RUNAWAY]
