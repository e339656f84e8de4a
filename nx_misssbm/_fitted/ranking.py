"""The missing pairs that are most probably edges."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from .._base.limits import BATCH, BYTES_AN_EDGE, require_memory
from .._base.pairs import Pairs, owners
from .._base.types import MISSING, Floats, Ints
from .._data.observation import Observation
from .._edge_models.chances import Chances
from .._kernels.pairs import Profiles, pair_chances

_BRANCHES = 8
#: Chances that differ by less than this share are tied. Without it, the many pairs between two
#: clear blocks would all have to be visited.
_TIED = 1e-9


class Best:
    """The `k` best of the pairs that it is shown, among those whose chance is `above`."""

    def __init__(self, k: int, above: float = 0.0) -> None:
        self._kept: list[tuple[Ints, Ints, Floats]] = [
            (np.zeros(0, int), np.zeros(0, int), np.zeros(0))
        ]
        self._k, self._n_kept = k, 0
        #: What a pair has to beat.
        self.floor = above if k else np.inf

    def among(
        self, batches: Iterable[Pairs], rate: Callable[[Ints, Ints], Floats]
    ) -> tuple[Ints, Ints, Floats]:
        """Sources, targets and chances, best first."""
        for source, target in batches:
            p = rate(source, target).clip(1e-300, 1)
            better = p > self.floor
            self._kept.append((source[better], target[better], p[better]))
            self._n_kept += int(better.sum())
            if self._n_kept > self._k:
                self._kept, self._n_kept = [self._sorted()], self._k
                self.floor = self._kept[0][2].min(initial=np.inf)
            require_memory(
                BYTES_AN_EDGE * self._n_kept,
                f"Listing over {self._n_kept:,} missing pairs",
                "Ask for fewer, as with a higher threshold",
            )
        return self._sorted()

    def _sorted(self) -> tuple[Ints, Ints, Floats]:
        source, target, p = (np.concatenate(column) for column in zip(*self._kept, strict=True))
        order = np.argsort(-p, kind="stable")[: self._k]
        return source[order], target[order], p[order]


def most_probable(
    seen: Observation, chances: Chances, k: int, above: float = 0.0
) -> tuple[Ints, Ints, Floats]:
    """The sources, targets and chances of the best `k` among those whose chance is `above`."""
    best = Best(k, above)
    return best.among(_contenders(seen, chances, best), chances)


def _contenders(seen: Observation, chances: Chances, best: Best) -> Iterator[Pairs]:
    """Batches of missing pairs, among them all whose chance is above the rising floor."""
    if chances.shift:
        yield from seen.missing_pairs()
        return
    yield seen.listed(MISSING)
    for rows, columns in seen.unseen:
        for pairs in promising_pairs(chances, np.flatnonzero(rows), np.flatnonzero(columns), best):
            yield seen.only_missing(*pairs)


def promising_pairs(chances: Chances, rows: Ints, columns: Ints, best: Best) -> Iterator[Pairs]:
    """Branch and bound: each row goes down a tree of the columns while it could beat the floor."""
    columns = columns[_alike_together(_taken(chances.nodes, columns))]
    levels = [_taken(chances.nodes, columns)]
    while len(levels[-1].indptr) > 2 or len(levels) == 1:
        levels.append(_ceilings(levels[-1], len(chances.table)))

    stack: list[tuple[int, Ints, Ints, Floats]] = []

    def push(level: int, row: Ints, branch: Ints) -> None:
        reach = pair_chances(row, branch, chances.nodes, levels[level], chances.table, chances.odds)
        order = np.flatnonzero(np.maximum(reach, 1e-300) > best.floor * (1 + _TIED))
        order = order[np.argsort(-reach[order], kind="stable")]
        # The most promising go first and in small batches, so that the floor rises early.
        cuts = [cut for cut in (16, 256, *range(4096, len(order), BATCH)) if cut < len(order)]
        for batch in reversed(np.split(order, cuts)):
            stack.append((level, row[batch], branch[batch], reach[batch]))

    push(len(levels) - 1, rows, np.zeros(len(rows), int))
    while stack:
        level, row, branch, reach = stack.pop()
        hopeful = np.maximum(reach, 1e-300) > best.floor * (1 + _TIED)
        branch = (_BRANCHES * branch[hopeful, None] + np.arange(_BRANCHES)).ravel()
        exists = branch < len(levels[level - 1].indptr) - 1
        row, branch = row[hopeful].repeat(_BRANCHES)[exists], branch[exists]
        if len(row) and level == 1:
            yield row, columns[branch]
        elif len(row):
            push(level - 1, row, branch)


def _taken(nodes: Profiles, chosen: Ints) -> Profiles:
    counts = np.diff(nodes.indptr)[chosen]
    indptr = np.append(0, counts.cumsum())
    slots = np.arange(indptr[-1]) + (nodes.indptr[chosen] - indptr[:-1]).repeat(counts)
    return Profiles._make([indptr, *(array[..., slots] for array in nodes[1:])])


def _alike_together(nodes: Profiles) -> Ints:
    """An order of the nodes: by their likeliest block, and then by how strongly they attract."""
    slot = np.lexsort((-nodes.tau, owners(nodes.indptr)))[nodes.indptr[:-1]]
    strength = nodes.tau[slot] * nodes.theta[-1:, slot].prod(axis=0)
    return np.lexsort((strength, nodes.odds[-1:, slot].prod(axis=0), nodes.block[slot]))


def _ceilings(nodes: Profiles, Q: int) -> Profiles:
    """For each run of `_BRANCHES` nodes, one that none of them exceeds."""
    keys = owners(nodes.indptr) // _BRANCHES * Q + nodes.block
    order = keys.argsort()
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    owner, block = np.divmod(keys[order][starts], Q)
    tau, theta, odds = (
        np.maximum.reduceat(array[..., order], starts, axis=-1)
        for array in (nodes.tau, nodes.theta, nodes.odds)
    )
    dispersion = np.minimum.reduceat(nodes.dispersion[:, order], starts, axis=-1)
    return Profiles(np.append(0, np.bincount(owner).cumsum()), block, tau, theta, dispersion, odds)
