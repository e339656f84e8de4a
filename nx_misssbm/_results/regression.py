"""The result of `regress`."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

import pandas as pd
from scipy.special import stdtr, stdtrit

from .._base.arguments import check_level
from .._base.tables import SMALL, Part, Table, as_html, as_text, decimal
from .._base.types import Record
from .._stored import load_regression


class Regression:
    """Slopes that allow for the missing pairs, as `regress` returns them.

    Attributes
    ----------
    params, bse, tvalues, pvalues : pandas.Series
        As in statsmodels: each term's slope, its standard error, their ratio and its p-value.
    uncorrected : pandas.Series
        The slopes if the missing pairs are taken for non-edges.
    nobs, n_dropped : int
        The rows that were used, and those that lacked a variable.
    """

    def __init__(self, record: Record) -> None:
        """`record` is plain data, and is what is pickled."""
        self._record, terms = record, record["terms"]
        self.params = pd.Series(record["slopes"], terms)
        self.bse = pd.Series(record["covariance"].diagonal() ** 0.5, terms)
        self.tvalues = self.params / self.bse
        self.pvalues = 2 * stdtr(record["degrees_of_freedom"], -abs(self.tvalues))
        self.uncorrected = pd.Series(record["uncorrected"], terms)
        self.nobs: int = record["n_rows"]
        self.n_dropped: int = sum(record["dropped"].values())

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the slopes."""
        return pd.DataFrame(self._record["covariance"], self.params.index, self.params.index)

    def conf_int(self, alpha: float | None = None) -> pd.DataFrame:
        """Each slope's interval, in the columns 0 and 1. By default `alpha` is 1 - ``level``."""
        check_level(level := self._record["level"] if alpha is None else 1 - alpha)
        reach = stdtrit(self._record["degrees_of_freedom"], (1 + level) / 2) * self.bse
        return pd.concat([self.params - reach, self.params + reach], axis=1)

    def to_frame(self) -> pd.DataFrame:
        """A row for each term, with the numbers of the summary."""
        ends = self.conf_int()
        columns = {
            "value": self.params,
            "standard_error": self.bse,
            "low": ends[0],
            "high": ends[1],
        }
        columns |= {"p_value": self.pvalues, "uncorrected": self.uncorrected}
        return pd.DataFrame(columns).rename_axis("term").reset_index()

    def summary(self) -> str:
        """The slopes beside the uncorrected ones, and the rows that were dropped."""
        return as_text(self._parts())

    def _parts(self) -> Iterator[Part]:
        record, rows = self._record, []
        networks = f"{record['n_networks']:,} network(s)"
        units = f"{self.nobs:,} nodes in {networks}" if record["of_nodes"] else networks
        errors = (
            "clustered by network" if record["is_clustered"] else "robust, with independent rows"
        )
        lacking = ", ".join(f"{n:,} without {name!r}" for name, n in record["dropped"].items())
        yield [
            f"{record['formula']} ({record['family']})",
            f"{units}. Errors are {errors}.",
            f"Dropped {self.n_dropped:,} row(s): {lacking}." if lacking else "No row was dropped.",
        ]
        for term, value, error, low, high, p, uncorrected in self.to_frame().to_numpy():
            chance = f"under {SMALL}" if p < SMALL else _number(p, 2)
            interval = f"{_number(low)} to {_number(high)}"
            rows.append(
                [term, _number(value), _number(error), interval, chance, _number(uncorrected)]
            )
        interval = f"{100 * record['level']:g}% interval"
        yield Table(
            "Slopes", [["term", "slope", "standard error", interval, "p", "uncorrected"], *rows]
        )
        if record["n_draws"] > 1:
            yield [
                f"The missing pairs were completed {record['n_draws']:,} times. 'Uncorrected' "
                "takes them for non-edges."
            ]

    def __repr__(self) -> str:
        return f"<Regression: {self._record['formula']}, {self.nobs:,} rows>"

    def __str__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return as_html(self._parts())

    def __reduce__(self) -> tuple[Any, ...]:
        return load_regression, (self._record,)


def _number(value: float, digits: int = 3) -> str:
    return decimal(value, digits, zeros=True) if isfinite(value) else "undefined"
