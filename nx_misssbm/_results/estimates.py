"""The result of `estimate`."""

from collections.abc import Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
from scipy.special import stdtrit

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.tables import as_html, as_text
from .._base.types import Floats
from .._imputation.pooling import Interval, filled_in
from .._imputation.statistics import SUFFIXES
from .._io.graphs.attributes import replace_attributes
from .._io.graphs.view import GraphView, Scope
from .._stored import load_estimates
from . import estimates_summary as summary

if TYPE_CHECKING:
    import pandas as pd


class Estimates(Mapping[str, Interval]):
    """Statistics of the whole network, as `estimate` returns them.

    It maps each statistic's name to a named tuple ``(value, low, high)``. For a statistic of the
    nodes these are arrays, in the order of `nodes`. A statistic that is a mapping has an entry for
    each key, such as ``"degree_distribution[3]"``, and under its own name gives them all as Series.

    Attributes
    ----------
    nodes : list
        The nodes in the graph's order, named as in `Fit`.
    level : float
        How often an interval should hold the truth.
    n_draws : int
        The number of completed graphs, which is 0 if nothing was missing.
    """

    def __init__(self, record: dict[str, Any]) -> None:
        """`record` is plain data, and is what is pickled."""
        self._record, self._statistics = record, record["statistics"]
        self.nodes: list[Hashable] = record["nodes"]
        self.level: float = record["level"]
        self.n_draws: int = record["n_draws"]

    def __getitem__(self, name: str) -> Interval:
        if name in self._statistics:
            return Interval._make(self._statistics[name][field] for field in Interval._fields)
        parts = _frame({key: self[part] for key, part in self._parts(name).items()})
        return Interval._make(parts.iloc[k].rename(name) for k in range(3))

    def _parts(self, name: str) -> dict[Hashable, str]:
        whole = {part: each.get("part") for part, each in self._statistics.items()}
        if parts := {x[1]: part for part, x in whole.items() if x and x[0] == name}:
            return parts
        raise KeyError(f"{name!r} was not estimated. Choose from {', '.join(self)}.")

    def __iter__(self) -> Iterator[str]:
        return iter(self._statistics)

    def __len__(self) -> int:
        return len(self._statistics)

    def records(self) -> list[dict[str, Any]]:
        """A dictionary for each statistic of the network, as `pandas.DataFrame` accepts them.

        ``"observed"`` is its value if the missing pairs are taken for non-edges.
        """
        return [
            {"statistic": name, "observed": each["observed"], **self[name]._asdict()}
            for name, each in self._statistics.items()
            if not np.ndim(each["value"])
        ]

    def node_records(self) -> list[dict[str, Any]]:
        """A dictionary for each node, with such keys as ``"degree"`` and ``"degree_low"``."""
        columns = {"node": self.nodes, "observed": self._record["is_observed"].tolist()}
        for name in self._of_nodes:
            for suffix, values in zip(SUFFIXES, self[name], strict=True):
                columns[name + suffix] = np.asarray(values).tolist()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each statistic of the network.

        The columns are ``statistic``, ``value``, ``standard_error``, ``low``, ``high``, and
        ``observed`` as in `records`.
        """
        rows = [x | {"standard_error": self._error(x["statistic"])} for x in self.records()]
        return _frame(rows, ["statistic", "value", "standard_error", "low", "high", "observed"])

    def node_frame(self) -> "pd.DataFrame":
        """The `node_records`, with such further columns as ``degree_standard_error``."""
        columns = {"node": self.nodes, "observed": self._record["is_observed"]}
        for name in self._of_nodes:
            value, low, high = self[name]
            columns |= {name: value, f"{name}_standard_error": self._error(name)}
            columns |= {f"{name}_low": low, f"{name}_high": high}
        return _frame(columns)

    def draws(self, name: str) -> Any:
        """A statistic's value in each completed graph, before the check's correction.

        It is an array with a row for each draw, and for a statistic of the nodes a column for each
        node. For a mapping it is a DataFrame. If nothing was missing, there is one row.
        """
        if name not in self._statistics:
            return _frame({key: self.draws(part) for key, part in self._parts(name).items()})
        if "draws" not in self._statistics[name]:
            raise InputError(f"An earlier release kept no draws of {name!r}. Estimate it again.")
        return self._statistics[name]["draws"].astype(float)

    def _error(self, name: str) -> Any:
        """For a statistic of the network it is the one that the interval implies."""
        value, low, high = self[name]
        if np.ndim(value):
            return filled_in(self.draws(name)).std(axis=0, ddof=int(self.n_draws > 0))
        reach = stdtrit(max(self.n_draws - 1, 1), (1 + self.level) / 2)
        # A bound may have cut one side short.
        return max(value - low, high - value) / reach

    def top(self, name: str, k: int) -> list[tuple[Hashable, float]]:
        """The `k` likeliest leaders by a statistic, each with its chance of being in the first `k`.

        Nodes that tie for the last places share them.
        """
        places, chances = self._leaders(name, whole_number("k", k, least=0))
        return [(self.nodes[i], p) for i, p in zip(places, chances.tolist(), strict=True)]

    def _leaders(self, name: str, k: int) -> tuple[list[int], Floats]:
        if name not in self._of_nodes:
            raise InputError(
                f"{name!r} is not among the statistics of the nodes that were estimated: "
                f"{', '.join(self._of_nodes) or 'none'}. Choose one, or estimate it."
            )
        draws, chances = self._statistics[name]["draws"], np.zeros(len(self.nodes))
        for draw in np.nan_to_num(draws, nan=-np.inf) if k else []:
            last = np.sort(draw)[-min(k, len(draw))]
            ahead, tied = draw > last, draw == last
            chances += ahead + tied * min((k - ahead.sum()) / tied.sum(), 1)
        places = np.lexsort((-np.asarray(self[name].value), -chances.round(9)))[:k]
        return places.tolist(), (chances[places] / len(draws)).clip(0, 1)

    @property
    def _of_nodes(self) -> list[str]:
        return [name for name, each in self._statistics.items() if np.ndim(each["value"])]

    def __repr__(self) -> str:
        how = f"from {self.n_draws} draws" if self.n_draws else "exact"
        how = "not estimated" if "refusal" in self._record else how
        return f"<Estimates: {len(self)} statistic(s) of {len(self.nodes):,} nodes, {how}>"

    def __str__(self) -> str:
        return as_text(summary.parts(self._record, self._leaders))

    def _repr_html_(self) -> str:
        return as_html(summary.parts(self._record, self._leaders))

    def __reduce__(self) -> tuple[Any, ...]:
        return load_estimates, (self._record,)

    # A mapping compares its values, which arrays do not allow.
    __eq__, __hash__ = object.__eq__, object.__hash__


def _frame(data: Any, columns: list[str] | None = None) -> "pd.DataFrame":
    import pandas as pd  # which `estimate` alone need not wait for

    return pd.DataFrame(data, columns=columns)


def write_estimates(view: GraphView, result: Estimates, prefix: str) -> None:
    """In place of all that an earlier call wrote, which is known by its three names."""
    columns: dict[tuple[Scope, str], list[float] | None] = {}
    for scope in get_args(Scope)[:2]:
        names = {x for x in view.names(scope) if isinstance(x, str) and x.startswith(prefix)}
        earlier = ({name + suffix for suffix in SUFFIXES} for name in names)
        columns |= {(scope, name): None for three in earlier if three <= names for name in three}
    for name, interval in result.items():
        where: Scope = "node" if np.ndim(interval.value) else "graph"
        for suffix, values in zip(SUFFIXES, interval, strict=True):
            columns[where, prefix + name + suffix] = np.ravel(values).tolist()
    replace_attributes(view, columns)
