"""Covariates as functions of a pair, evaluated a tile at a time so that memory stays linear."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from ._base.types import Floats, Ints
from ._observation import pair_keys

#: Takes sources and targets that broadcast against each other, and gives a value for each pair.
PairFunction: TypeAlias = Callable[[Ints, Ints], Floats]


@dataclass(frozen=True)
class Covariates:
    """Named covariates of pairs, and the named columns of those that come from nodes."""

    of_pairs: dict[str, PairFunction] = field(default_factory=dict)
    of_nodes: dict[str, Floats] = field(default_factory=dict)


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


class Listed:
    """Values on some pairs, and zero on the others."""

    def __init__(self, source: Ints, target: Ints, values: Floats, n: int, directed: bool) -> None:
        self._shape = n, directed
        keys, first = np.unique(pair_keys(source, target, *self._shape), return_index=True)
        self._keys, self._values = np.append(keys, n * n), np.append(values[first], 0.0)

    def __call__(self, source: Ints, target: Ints) -> Floats:
        keys = pair_keys(source, target, *self._shape)
        place = np.searchsorted(self._keys, keys)
        return np.where(self._keys[place] == keys, self._values[place], 0.0)


def closeness(first: Floats, second: Floats) -> Floats:
    """The default similarity of two numbers."""
    return -np.abs(first - second)
