"""The adjacency matrix summed over a grid of cells, whose size does not grow with the graph."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import MISSING, Bools, Floats, Ints
from .._data.observation import Observation

#: Up to this many nodes a cell is one pair, which a printed page can still resolve.
_MOST_UNBINNED = 800
#: Few enough that the cells of a sparse graph hold several edges, and show density, not noise.
#: So many pairs also stand for a cell that has more.
_BINS = 240


class Grid:
    """The nodes of the `rows` and `columns` are cut into bins, and a cell is the pairs of two."""

    def __init__(self, seen: Observation, rows: Bools, columns: Bools, keys: list[Any]) -> None:
        """The nodes are sorted by the `keys`, of which the last comes first."""
        self._seen = seen
        self.is_binned = max(rows.sum(), columns.sum()) > _MOST_UNBINNED
        if not self.is_binned:  # this shows hubs, but in bins it would draw a gradient by chance
            keys = [-seen.degrees.sum(axis=0), *keys]
        order = np.lexsort(keys)
        self.rows = order[rows[order]]
        self.columns = order[columns[order]]
        #: For each axis, a row of nodes for each bin. Those that are one short end in -1.
        self._bins = []
        #: For each axis, the bin of each node, or -1.
        self._bin_of = np.full((2, seen.n_nodes), -1)
        for axis, nodes in enumerate((self.rows, self.columns)):
            n = len(nodes)
            width = math.ceil(n / _BINS) if self.is_binned else 1
            bins = np.arange(n) * math.ceil(n / width) // n
            self._bin_of[axis, nodes] = bins
            self._bins.append(np.full((bins[-1] + 1, width), -1))
            self._bins[axis][bins, np.arange(n) - bins.searchsorted(bins)] = nodes
        self.shape = len(self._bins[0]), len(self._bins[1])

    def over_listed(self, values: Floats | Bools) -> Floats:
        """Each cell's sum of `values`, of which there is one for each listed pair."""
        ends = self._seen.source, self._seen.target
        sums = np.zeros(self.shape)
        for source, target in [ends] if self._seen.directed else [ends, ends[::-1]]:
            row = self._bin_of[0, source]
            column = self._bin_of[1, target]
            shown = (row >= 0) & (column >= 0)
            np.add.at(sums, (row[shown], column[shown]), values[shown])
        return sums

    def over_pairs(self, value: Callable[..., Floats | Bools]) -> Floats:
        """Each cell's sum of ``value(sources, targets)``, from a sample if the cell is large."""
        rows, columns = self._bins
        size = rows.shape[1] * columns.shape[1]
        sample = np.random.default_rng(0).choice(size, min(size, _BINS), replace=False)
        sums = np.zeros(self.shape)
        for i, j in zip(*np.divmod(sample, columns.shape[1]), strict=True):
            source, target = np.meshgrid(rows[:, i], columns[:, j], indexing="ij")
            is_pair = (source >= 0) & (target >= 0) & self._seen.is_pair(source, target)
            sums[is_pair] += value(source[is_pair], target[is_pair])
        return sums * size / len(sample)

    def over_missing(self, value: Callable[..., Floats | Bools]) -> Floats:
        """The same over the missing pairs. Those that are listed are never left to a sample."""
        seen = self._seen

        def if_missing_by_default(source: Ints, target: Ints) -> Floats:
            missing = seen.missing_by_default(source, target)
            values = np.zeros(len(source))
            values[missing] = value(source[missing], target[missing])
            return values

        change = (seen.outcome == MISSING).astype(float) - seen.overrides_missing
        listed = self.over_listed(change * value(seen.source, seen.target))
        return (self.over_pairs(if_missing_by_default) + listed).clip(0)
