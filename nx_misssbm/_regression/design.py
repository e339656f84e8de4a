"""A formula's outcome and design matrix in each draw."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import patsy

from .._base.errors import InputError
from .._base.types import Bools, Floats
from .formula import Formula, variables_of
from .rows import Rows


@dataclass(frozen=True)
class Matrices:
    """The first column is the outcome. Only the columns that hold a statistic are kept by draw."""

    names: list[str]
    as_observed: Floats
    varies: Bools
    drawn: Floats

    @classmethod
    def of(cls, formula: Formula, rows: Rows, namespaces: list[dict[str, Any]]) -> Self:
        """A transformation such as `standardize` is learnt once, from all the draws."""
        if not len(rows.network):
            raise InputError(
                f"No row has every variable: they lack {list(rows.dropped)}. Fill those in."
            )
        frames = [rows.variables(draw) for draw in range(rows.n_draws)]
        keep, environment = patsy.NAAction(NA_types=[]), patsy.EvalEnvironment(namespaces)
        try:
            with np.errstate(all="ignore"):
                sides = patsy.incr_dbuilders(formula.terms, lambda: iter(frames), environment, keep)
                varies = np.concatenate([_holds(side, set(rows.statistics)) for side in sides])

                def built(frame: Any) -> Floats:
                    return np.hstack(patsy.build_design_matrices(sides, frame, keep))

                drawn = np.array([built(frame)[:, varies] for frame in frames])
                as_observed = built(rows.variables(-1))
        except patsy.PatsyError as error:
            raise InputError(
                f"Cannot evaluate the formula: {error.message}. Mend that term."
            ) from error
        if len(sides[0].column_names) != 1:
            raise InputError(
                "The outcome must be one number for a row. Write I(1 * (...)) for a condition."
            )
        found = cls(sides[0].column_names + sides[1].column_names, as_observed, varies, drawn)
        for name, column in zip(found.names, found.mean.T, strict=True):
            if count := np.sum(~np.isfinite(column)):
                raise InputError(
                    f"{name} is not a finite number in {count:,} row(s), as the logarithm of 0 is "
                    "not. Transform it otherwise, such as by log1p."
                )
        return found

    @property
    def mean(self) -> Floats:
        return self._with(self.drawn.mean(axis=0))

    def __iter__(self) -> Iterator[Floats]:
        return map(self._with, self.drawn)

    def _with(self, columns: Floats) -> Floats:
        matrix = self.as_observed.copy()
        matrix[:, self.varies] = columns
        return matrix


def _holds(side: Any, statistics: set[str]) -> Bools:
    """For each column, whether its term has one of these."""
    found = np.zeros(len(side.column_names), bool)
    for term, columns in side.term_slices.items():
        found[columns] = not statistics.isdisjoint(variables_of([term]))
    return found
