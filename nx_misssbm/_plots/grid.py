"""The adjacency matrix summed over a grid of cells, whose size does not grow with the graph."""

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._chances import BlockChances
from .._observation import EDGE, MISSING
from .._result import Fit

#: Up to this many nodes a cell is one pair, which a printed page can still resolve.
_MOST_UNBINNED = 800
#: Few enough that the cells of a sparse graph hold several edges, and show density, not noise.
_BINS = 240


class Grid:
    """The nodes in order of block, cut into runs of `width`. A cell is the pairs of two runs.

    Within a block the observed nodes come first, so that a survey's missing pairs form rectangles.
    """

    def __init__(self, fit: Fit) -> None:
        self._fit, self._seen = fit, fit._observation
        seen, n = self._seen, len(fit.nodes)
        self.width = 1 if n <= _MOST_UNBINNED else -(-n // _BINS)
        # Sorting by degree shows hubs. In bins it would only draw a gradient out of chance.
        degree = seen.degrees(seen.outcome == EDGE) if self.width == 1 else np.zeros(n)
        self.order = np.lexsort((-degree, seen.unobserved, fit.labels))
        self._bin = self.order.argsort() // self.width
        self.size = -(-n // self.width)

    def pairs(self) -> Floats:
        everyone = np.ones(len(self._bin), bool)
        return self._pairs_between(everyone, everyone)

    def edges(self) -> Floats:
        return self._sum(*self._seen.listed(EDGE))

    def missing(self) -> Floats:
        listed = self._sum(*self._seen.listed(MISSING))
        return listed + self._pairs_between(*self._seen.unseen_ends) - self._sum(*self._tested())

    def imputed(self) -> Floats:
        """The expected number of edges among each cell's missing pairs."""
        total = np.zeros((self.size, self.size))
        if not self._seen.totals[MISSING]:
            return total
        chances = self._fit._if_missing
        if not isinstance(chances, BlockChances):
            # Covariates give each pair a chance of its own, so no total can stand for them.
            return sum((self._expected(*batch) for batch in self._seen.missing_pairs()), total)
        total += self._expected(*self._seen.listed(MISSING)) + self._expected_unseen(chances)
        return (total - self._expected(*self._tested())).clip(0)

    def _tested(self) -> tuple[Ints, Ints]:
        """The pairs that were observed although their nodes were not."""
        chosen = self._seen.overrides_missing
        return self._seen.source[chosen], self._seen.target[chosen]

    def _sum(self, source: Ints, target: Ints, weights: Floats | None = None) -> Floats:
        cells = self._bin[source] * self.size + self._bin[target]
        sums = np.bincount(cells, weights, self.size**2).reshape(self.size, -1).astype(float)
        return sums if self._seen.directed else sums + sums.T

    def _expected(self, source: Ints, target: Ints) -> Floats:
        missing = np.ones(len(source), bool)
        return self._sum(source, target, self._fit._probabilities(source, target, missing))

    def _pairs_between(self, sources: Bools, targets: Bools) -> Floats:
        """Every source is also a target, and is not paired with itself."""
        rows, columns = (np.bincount(self._bin, chosen, self.size) for chosen in (sources, targets))
        return (np.outer(rows, columns) - np.diag(rows)).astype(float)

    def _expected_unseen(self, chances: BlockChances) -> Floats:
        """A chance is bilinear in two memberships, so a cell needs only its two runs' totals."""
        tau = self._fit._solution.tally.tau
        rows, columns = totals = np.zeros((2, self.size, len(chances.table), tau.shape[1]))
        for total, chosen in zip(totals, self._seen.unseen_ends, strict=True):
            np.add.at(total, (self._bin[chosen], chances.tier[chosen]), tau[chosen])
        by_class = np.tensordot(rows, chances.table, axes=((1, 2), (0, 2)))
        sums = by_class.reshape(self.size, -1) @ columns.reshape(self.size, -1).T
        own = np.flatnonzero(self._seen.unobserved)
        return sums - np.diag(np.bincount(self._bin[own], chances(own, own, tau), self.size))
