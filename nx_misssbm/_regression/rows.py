"""The rows of a regression, with their values in each draw."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .._constants import MOST_CODES
from .._imputation.pooling import filled_in
from .._imputation.statistics import STATISTICS
from .._io.graphs.flags import is_blank, parse_flag
from .._io.graphs.levels import is_numeral
from .._results.estimates import Estimates
from .._results.networks import NetworkEstimates
from .variables import Variable


@dataclass(frozen=True)
class Rows:
    """Those that have every variable."""

    of_nodes: bool
    #: The number of each one's network.
    network: Ints
    observed: pd.DataFrame
    #: For each statistic, a row for each draw, and then its value as observed.
    statistics: dict[str, Floats]
    #: How many rows each variable cost, of those that had all the variables before it.
    dropped: dict[str, int]

    @classmethod
    def of(
        cls,
        results: NetworkEstimates,
        names: list[str],
        observed: dict[str, Variable],
        outcomes: list[str],
    ) -> Self:
        first = next(iter(results.values()))
        levels = {name: x.of_nodes for name, x in observed.items()}
        levels |= {name: _is_of_nodes(name, first) for name in names}
        of_nodes = any(levels.get(name) for name in outcomes)
        if not of_nodes and (finer := [name for name, level in levels.items() if level]):
            raise InputError(
                f"The outcome is one of networks, and {finer[0]!r} has a value for each node. Use "
                "a statistic of the network, such as mean_degree, or an outcome of the nodes."
            )
        sizes = [len(each.nodes) if of_nodes else 1 for each in results.values()]
        n_draws = min((x.n_draws for x in results.values() if x.n_draws), default=1)

        def stacked(each: Iterator[Any], *shape: int) -> Any:
            return np.hstack(
                [np.broadcast_to(x, (*shape, n)) for x, n in zip(each, sizes, strict=True)]
            )

        frame = pd.DataFrame(index=range(sum(sizes)))
        for name, variable in observed.items():
            values = (np.fromiter(variable.values[k], object) for k in results)
            frame[name] = _typed(name, stacked(values), name in outcomes)
        statistics = {
            name: stacked((_draws(x, name, n_draws) for x in results.values()), n_draws + 1)
            for name in names
        }
        blanks = {name: np.isnan(x[0]) for name, x in statistics.items()}
        blanks |= {name: frame[name].isna().to_numpy() for name in frame}
        kept, dropped = np.ones(len(frame), bool), {}
        for name, lacks in blanks.items():
            if count := int(np.sum(kept & lacks)):
                dropped[name], kept = count, kept & ~lacks
        network = np.arange(len(sizes)).repeat(sizes)[kept]
        statistics = {name: x[:, kept] for name, x in statistics.items()}
        return cls(of_nodes, network, frame[kept].reset_index(drop=True), statistics, dropped)

    @property
    def n_draws(self) -> int:
        return min((len(x) - 1 for x in self.statistics.values()), default=1)

    def variables(self, draw: int) -> dict[str, pd.Series]:
        """The draw -1 is the network as observed."""
        return dict(self.observed) | {k: pd.Series(x[draw]) for k, x in self.statistics.items()}


def _is_of_nodes(name: str, result: Estimates) -> bool:
    if name not in result._statistics:
        raise InputError(
            f"The statistic {name!r} is a mapping. Give a function that returns one of its numbers."
        )
    return bool(np.ndim(result[name].value))


def _draws(result: Estimates, name: str, n_draws: int) -> Floats:
    """Those of the network get the centre and the spread that the check gave their interval."""
    draws, value = filled_in(result.draws(name)), result[name].value
    if draws.ndim == 1 and np.ptp(draws) > 0:
        draws = value + (draws - draws.mean()) * result._error(name) / draws.std(ddof=1)
        if name in STATISTICS:
            draws = draws.clip(*STATISTICS[name].range)
    rows = [*draws[np.arange(n_draws) % len(draws)], result._statistics[name]["observed"]]
    return np.array(rows, float).reshape(n_draws + 1, np.size(value))


def _typed(name: str, values: Any, is_outcome: bool) -> pd.Series:
    """Numbers, or the text of categories. An outcome may be yes and no."""
    column = pd.Series([None if is_blank(x) else x for x in values], dtype=object)
    given = column.dropna().tolist()
    if all(isinstance(x, Real | np.bool_) for x in given):
        return column.astype(float)
    if is_outcome:
        with suppress(ValueError):
            return column.map(parse_flag).astype(float)
    words = [x for x in given if not is_numeral(x)]
    if is_outcome or (len(words) < len(given) / 3 and len(set(map(str, given))) > MOST_CODES):
        raise InputError(
            f"{name!r} holds the text {(words or given)[0]!r}. Make every value a number, or a "
            "blank. An outcome may also be yes and no."
        )
    return column.map(str, na_action="ignore")
