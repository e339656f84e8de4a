"""Covariates as functions of a pair, evaluated a tile at a time so that memory stays linear."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._base.pairs import pair_keys
from .._base.types import Floats, Ints

#: Takes sources and targets that broadcast against each other, and gives a value for each pair.
PairFunction: TypeAlias = Callable[[Ints, Ints], Floats]


@dataclass(frozen=True)
class Covariates:
    """Named covariates of pairs, and the named columns of those that come from nodes."""

    of_pairs: dict[str, PairFunction] = field(default_factory=dict)
    of_nodes: dict[str, Floats] = field(default_factory=dict)
    #: For each covariate that has no column, why not and what to do.
    not_of_nodes: dict[str, str] = field(default_factory=dict)

    def in_order(self, order: Ints | None) -> "Covariates":
        """For nodes of which the i-th is the ``order[i]``-th here."""
        if order is None:
            return self
        return Covariates(
            {name: Renumbered(function, order) for name, function in self.of_pairs.items()},
            {name: column[order] for name, column in self.of_nodes.items()},
            self.not_of_nodes,
        )


@dataclass(frozen=True)
class Renumbered:
    function: PairFunction
    order: Ints

    def __call__(self, source: Ints, target: Ints) -> Floats:
        return self.function(self.order[source], self.order[target])


@dataclass(frozen=True)
class Similarity:
    """A function of the values at the two ends."""

    values: Any
    function: Callable[[Any, Any], Any]

    def __call__(self, source: Ints, target: Ints) -> Floats:
        return np.asarray(self.function(self.values[source], self.values[target]), float)


@dataclass(frozen=True)
class Lookup:
    """A table, with a row and a column for each code that the nodes have."""

    codes: Ints
    table: Floats

    def __call__(self, source: Ints, target: Ints) -> Floats:
        return self.table[self.codes[source], self.codes[target]]


@dataclass(frozen=True)
class Listed:
    """Values on some pairs, and zero on the others. The last key is above every pair's."""

    keys: Ints
    values: Floats
    n_nodes: int
    directed: bool

    @classmethod
    def of(cls, source: Ints, target: Ints, values: Floats, n: int, directed: bool) -> "Listed":
        keys, first = np.unique(pair_keys(source, target, n, directed), return_index=True)
        return cls(np.append(keys, n * n), np.append(values[first], 0.0), n, directed)

    def __call__(self, source: Ints, target: Ints) -> Floats:
        keys = pair_keys(source, target, self.n_nodes, self.directed)
        place = np.searchsorted(self.keys, keys)
        return np.where(self.keys[place] == keys, self.values[place], 0.0)


@dataclass(frozen=True)
class CovariateEffects:
    """What covariates add to the log odds of a pair."""

    functions: list[PairFunction]
    centres: Floats
    spreads: Floats
    slopes: Floats

    def __call__(self, source: Ints, target: Ints) -> Floats:
        terms = zip(self.functions, self.centres, self.slopes / self.spreads, strict=True)
        return np.sum([slope * (x(source, target) - centre) for x, centre, slope in terms], axis=0)


def closeness(first: Floats, second: Floats) -> Floats:
    """The default similarity of two numbers."""
    return -np.abs(first - second)
