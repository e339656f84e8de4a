"""Regressions run on standardised covariates, and report in the user's units."""

from collections.abc import Mapping, Sequence

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from .intervals import Coefficient


class Scaling:
    """The centres and spreads of named covariates. Refuses constant and collinear ones.

    Both come from the bulk of a `sample`, with a row for each covariate. By the mean and the
    standard deviation, a few huge values would make the effect among all the others look infinite.
    """

    def __init__(self, names: Sequence[str], sample: Floats, covariance: Floats, over: str) -> None:
        self.names, deviation = list(names), np.sqrt(np.maximum(np.diag(covariance), 0))
        for k, name in enumerate(names):
            if not np.isfinite(covariance[k, k]):
                raise not_finite(name, over)
            if deviation[k] <= 1e-12 * abs(sample[k, 0]):
                raise InputError(
                    f"The covariate {name!r} is constant over the {over}, so it has no effect "
                    "to estimate. Leave it out."
                )
            leading = covariance[: k + 1, : k + 1] / np.outer(*[deviation[: k + 1]] * 2)
            if np.linalg.eigvalsh(leading)[0] < 1e-9:
                raise InputError(
                    f"The covariate {name!r} is collinear with "
                    f"{', '.join(map(repr, names[:k]))} over the {over}. Leave one of them out."
                )
        self.centre = np.median(sample, axis=1)
        distances = abs(sample - self.centre[:, None])
        typical = [np.median(row[row > 0]) if row.any() else np.inf for row in distances]
        self.spread = np.minimum(deviation, 1.5 * np.array(typical))

    @property
    def origin(self) -> Floats:
        """Where the standardised covariates are when the user's are all zero."""
        return -self.centre / self.spread

    def coefficients(self, beta: Floats, variances: Floats) -> dict[str, Coefficient]:
        """In the user's units. One that the data do not pin down has an infinite variance."""
        # A standardised coefficient with a standard error of 10 is running off to infinity.
        variances = np.where(variances > 10**2, np.inf, variances / self.spread**2)
        found = map(Coefficient, (beta / self.spread).tolist(), variances.tolist())
        return dict(zip(self.names, found, strict=True))


def not_finite(name: str, over: str) -> InputError:
    return InputError(
        f"The covariate {name!r} is NaN or infinite on some {over}. Give every one a finite value."
    )


def separations(coefficients: Mapping[str, Coefficient], outcomes: str) -> list[str]:
    """A warning for each coefficient that is not identified."""
    return [
        f"The covariate {name!r} separates {outcomes}, or repeats the blocks, so its coefficient "
        "is not identified. Leave it out, or coarsen it."
        for name, coefficient in coefficients.items()
        if np.isinf(coefficient.variance)
    ]
