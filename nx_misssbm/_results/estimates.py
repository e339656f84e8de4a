"""The result of `estimate`."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import numpy as np

from .._base.arguments import whole_number
from .._base.errors import InputError
from .._base.tables import as_html, as_text
from .._base.types import Floats
from .._imputation.pooling import Interval
from .._imputation.statistics import SUFFIXES
from .._stored import load_estimates
from . import estimates_summary as summary


class Estimates(Mapping[str, Interval]):
    """Statistics of the whole network, as `estimate` returns them.

    It maps each statistic's name to a named tuple ``(value, low, high)``. For a statistic of the
    nodes these are arrays, in the order of `nodes`.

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
        if name not in self._statistics:
            raise KeyError(f"{name!r} was not estimated. Choose from {', '.join(self)}.")
        return Interval._make(self._statistics[name][field] for field in Interval._fields)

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
            if "draws" not in each
        ]

    def node_records(self) -> list[dict[str, Any]]:
        """A dictionary for each node, with such keys as ``"degree"`` and ``"degree_low"``."""
        columns = {"node": self.nodes, "observed": self._record["is_observed"].tolist()}
        for name in self._of_nodes:
            for suffix, values in zip(SUFFIXES, self[name], strict=True):
                columns[name + suffix] = np.asarray(values).tolist()
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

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
        return [name for name, each in self._statistics.items() if "draws" in each]

    def __repr__(self) -> str:
        how = f"from {self.n_draws} draws" if self.n_draws else "exact"
        return f"<Estimates: {len(self)} statistic(s) of {len(self.nodes):,} nodes, {how}>"

    def __str__(self) -> str:
        return as_text(summary.parts(self._record, self._leaders))

    def _repr_html_(self) -> str:
        return as_html(summary.parts(self._record, self._leaders))

    def __reduce__(self) -> tuple[Any, ...]:
        return load_estimates, (self._record,)

    # A mapping compares its values, which arrays do not allow.
    __eq__, __hash__ = object.__eq__, object.__hash__
