"""The adjacency matrix summed over a grid of cells, whose size does not grow with the graph."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from .._base.types import Bools, Floats, Ints
from .._data.observation import EDGE, MISSING
from .._edge_models.chances import Chances, owners
from .._results.network import FittedNetwork
from .._sampling import design_named
from .sides import blocks_on_axes

#: Up to this many nodes a cell is one pair, which a printed page can still resolve.
_MOST_UNBINNED = 800
#: Few enough that the cells of a sparse graph hold several edges, and show density, not noise.
_BINS = 240


class Axis:
    """The `chosen` nodes in order of block, cut into runs of `width`.

    Within a block the observed nodes come first, so that a survey's missing pairs form rectangles,
    and then they go by `rank`. Nodes that no observed pair places come last, as the block Q.
    """

    def __init__(self, network: FittedNetwork, chosen: Bools, binned: bool, rank: Floats) -> None:
        seen, n = network.observation, int(chosen.sum())
        self.width = -(-n // _BINS) if binned else 1
        # Sorting by degree shows hubs. In bins it would only draw a gradient out of chance.
        degree = seen.degrees.sum(axis=0) * (not binned)
        labels = np.where(network.placed, network.labels, network.n_blocks)
        order = np.lexsort((-degree, rank, seen.unobserved, labels))
        self.order, self.size, self.chosen = order[chosen[order]], -(-n // self.width), chosen
        self.labels = labels[self.order]
        self.run = np.zeros(seen.n_nodes, np.intp)
        self.run[self.order] = np.arange(n) // self.width

    def count(self, nodes: Bools) -> Floats:
        return np.bincount(self.run[nodes & self.chosen], minlength=self.size).astype(float)


class Grid:
    """A cell is the pairs of two runs. A bipartite graph has one side's runs on each axis."""

    def __init__(self, network: FittedNetwork, rank: Floats | None = None) -> None:
        self._network, self._seen = network, network.observation
        rank = np.zeros(self._seen.n_nodes) if rank is None else rank
        ends = [blocks[network.labels] for blocks in blocks_on_axes(network)]
        self.is_binned = max(end.sum() for end in ends) > _MOST_UNBINNED
        self.rows, self.columns = (Axis(network, end, self.is_binned, rank) for end in ends)
        self.shape = self.rows.size, self.columns.size

    def pairs(self) -> Floats:
        side, everyone = self._seen.side, np.ones(self._seen.n_nodes, bool)
        return self._between(
            [(everyone, everyone)] if side is None else [(side, ~side), (~side, side)]
        )

    def edges(self) -> Floats:
        return self._sum(*self._seen.listed(EDGE))

    def left_out(self) -> Floats:
        """The edges that the fit's design could not have revealed, and did not use."""
        seen, design = self._seen, design_named(self._network.choices.design)
        chosen = seen.overrides_missing & (seen.outcome == EDGE) & design.node_centred
        return self._sum(seen.source[chosen], seen.target[chosen])

    def missing(self) -> Floats:
        listed = self._sum(*self._seen.listed(MISSING))
        return listed + self._between(self._seen.unseen) - self._sum(*self._tested())

    def imputed(self) -> Floats:
        """The expected number of edges among each cell's missing pairs, but for the `unknown`."""
        chances = self._network.report.if_missing
        return self._over_missing_pairs(
            replace(chances, odds=chances.odds * ~self._network.unknown)
        )

    def unknown(self) -> Floats:
        """The missing pairs between blocks of which no pair was observed."""
        return self._over_missing_pairs(self._network.of_being_unknown)

    def _over_missing_pairs(self, chances: Chances) -> Floats:
        def expected(source: Ints, target: Ints) -> Floats:
            return self._sum(source, target, chances(source, target))

        # Covariates give each pair a chance of its own, so no total can stand for them.
        if chances.shift or not self.is_binned:
            return sum(
                (expected(*batch) for batch in self._seen.missing_pairs()), np.zeros(self.shape)
            )
        total = expected(*self._seen.listed(MISSING)) - expected(*self._tested())
        # A chance is bilinear in two memberships, so a cell needs only its two runs' totals by
        # class.
        classes, owner = chances.classes(), owners(chances.nodes.indptr)
        table = chances.between(classes.mean, classes.mean)
        for rectangle in self._seen.unseen:
            rows, columns = (
                csr_array(
                    (
                        chances.nodes.tau * (chosen & axis.chosen)[owner],
                        (axis.run[owner], classes.of_slot),
                    ),
                    shape=(axis.size, len(table)),
                )
                for axis, chosen in zip((self.rows, self.columns), rectangle, strict=True)
            )
            own = np.flatnonzero(rectangle[0] & rectangle[1])
            total += rows @ (columns @ table.T).T - expected(own, own) * self._seen.n_ends / 2
        return total.clip(0)

    def _tested(self) -> tuple[Ints, Ints]:
        """The pairs that were observed although their nodes were not."""
        chosen = self._seen.overrides_missing
        return self._seen.source[chosen], self._seen.target[chosen]

    def _sum(self, source: Ints, target: Ints, weights: Floats | float = 1.0) -> Floats:
        sums = np.zeros(self.rows.size * self.columns.size)
        for i, j in [(source, target), (target, source)][: 3 - self._seen.n_ends]:
            shown = weights * (self.rows.chosen[i] & self.columns.chosen[j])
            sums += np.bincount(
                self.rows.run[i] * self.columns.size + self.columns.run[j], shown, len(sums)
            )
        return sums.reshape(self.shape)

    def _between(self, rectangles: list[tuple[Bools, Bools]]) -> Floats:
        counts = np.zeros(self.shape)
        for sources, targets in rectangles:
            counts += np.outer(self.rows.count(sources), self.columns.count(targets))
            if (both := sources & targets).any():  # no node is paired with itself
                counts -= np.diag(self.rows.count(both))
        return counts
