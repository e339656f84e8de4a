"""Shortest paths from 64 sources at once, each of which is a bit in a word."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from .._base.types import Ints
from .arrays import Index, Matrix, Neighbours, Vector
from .jit import helper, inner, kernel
from .lanes import LANES, load, maximum, padded_rows, splat, store, total
from .measures import Adjacency

Words = Annotated[Ints, np.uint64, 1]
WORD = 64
#: The sources whose paths are counted together. With one vector, short lists take twice as long.
_BATCH = 2 * LANES


class Levels(NamedTuple):
    """The nodes that are reached at each distance, and by which sources. Little of it is used."""

    start: Index
    nodes: Neighbours
    sources: Words
    #: For each node, the sources that have reached it, and those that are about to.
    reached: Words
    arriving: Words

    @classmethod
    def empty(cls, n: int) -> "Levels":
        nodes, sources = np.empty(WORD * n + 1, np.uint32), np.empty(WORD * n + 1, np.uint64)
        return cls(np.empty(n + 2, np.int64), nodes, sources, *np.zeros((2, n), np.uint64))


class Counts(NamedTuple):
    """A row for each node, and a column for each source of a batch."""

    n_paths: Matrix
    #: (1 + dependency) / paths.
    owed: Matrix
    #: A sum over the neighbours of each of `nodes`.
    gathered: Matrix
    #: The bits of each number, as a vector.
    masks: Matrix
    #: The nodes of one level, and the sources of the batch that reach them there.
    nodes: Neighbours
    sources: Neighbours


def nearness_from(graph: Adjacency, sources: Index) -> Vector:
    """For each node, the sum of 1 / its distance from each source."""
    sums = np.zeros(len(graph.indptr) - 1)
    _add_nearness(graph, sources, Levels.empty(len(sums)), sums)
    return sums


def dependencies(leaving: Adjacency, entering: Adjacency, sources: Index) -> Vector:
    """For each node, the shortest paths from the sources that pass it (Brandes' algorithm)."""
    sums = np.zeros(n := len(leaving.indptr) - 1)
    masks = 1.0 * (np.arange(2**LANES)[:, None] >> np.arange(LANES) & 1)
    n_paths, owed, gathered = (padded_rows(n, _BATCH) for _ in range(3))
    counts = Counts(n_paths, owed, gathered, masks, *np.empty((2, n + 1), np.uint32))
    _add_dependencies(leaving, entering, sources, Levels.empty(n), counts, sums)
    return sums


@helper
def _search(graph: Adjacency, sources: Index, levels: Levels) -> int:
    """Breadth first. Returns the number of levels."""
    indptr, indices = graph
    start, nodes, by, reached, arriving = levels
    for i in range(len(reached)):
        reached[i] = 0
    for bit, i in enumerate(sources):
        nodes[bit] = i
        by[bit] = reached[i] = np.uint64(1) << np.uint64(bit)
    start[0], start[1], level = 0, len(sources), 0
    while start[level] < start[level + 1]:
        end = start[level + 1]
        for row in range(start[level], end):
            i, theirs = nodes[row], by[row]
            for place in range(indptr[i], indptr[i + 1]):
                nodes[np.uint64(end)] = k = indices[np.uint64(place)]
                new, before = theirs & ~reached[k], arriving[k]
                end += (new != 0) & (before == 0)
                arriving[k] = before | new
        for row in range(start[level + 1], end):
            k = nodes[row]
            by[row], arriving[k] = arriving[k], 0
            reached[k] |= by[row]
        level += 1
        start[level + 1] = end
    return level


@kernel
def _add_nearness(graph: Adjacency, sources: Index, levels: Levels, sums: Vector) -> None:
    for first in range(0, len(sources), WORD):
        for level in range(1, _search(graph, sources[first : first + WORD], levels)):
            for row in range(levels.start[level], levels.start[level + 1]):
                bits, count = levels.sources[row], 0
                while bits:  # the compiler makes this one instruction
                    bits, count = bits & (bits - np.uint64(1)), count + 1
                sums[levels.nodes[row]] += count / level


@kernel
def _add_dependencies(
    leaving: Adjacency,
    entering: Adjacency,
    sources: Index,
    levels: Levels,
    counts: Counts,
    sums: Vector,
) -> None:
    """Of the levels that are filled in, only the last can be next to this one.

    So a sum over all of a node's neighbours is the sum over that level.
    """
    n_paths = counts.n_paths
    owed = counts.owed
    gathered = counts.gathered
    nodes = counts.nodes
    for first in range(0, len(sources), WORD):
        some = sources[first : first + WORD]
        n_levels = _search(leaving, some, levels)
        for batch in range(0, len(some), _BATCH):
            for i in range(len(sums)):
                for lane in range(0, _BATCH, LANES):
                    store(n_paths, i, lane, splat(0.0))
                    store(owed, i, lane, splat(0.0))
            for bit in range(batch, min(batch + _BATCH, len(some))):
                n_paths[some[bit], bit - batch] = 1

            for level in range(1, n_levels):
                for row in range(_gather(entering, levels, level, batch, n_paths, counts)):
                    for lane in range(0, _BATCH, LANES):
                        more = _mask(counts, row, lane) * load(gathered, row, lane)
                        store(n_paths, nodes[row], lane, load(n_paths, nodes[row], lane) + more)
            for level in range(n_levels - 1, 0, -1):
                for row in range(_gather(leaving, levels, level, batch, owed, counts)):
                    for lane in range(0, _BATCH, LANES):
                        k = nodes[row]
                        own = _mask(counts, row, lane)
                        onward = load(gathered, row, lane)
                        paths = maximum(load(n_paths, k, lane), splat(1.0))
                        sums[k] += total(own * onward * paths)
                        store(owed, k, lane, load(owed, k, lane) + own * (onward + 1.0 / paths))


@inner
def _mask(counts: Counts, row: int, lane: int) -> Any:
    return load(counts.masks, counts.sources[row] >> lane & (2**LANES - 1), 0)


@helper
def _gather(
    graph: Adjacency, levels: Levels, level: int, batch: int, values: Matrix, counts: Counts
) -> int:
    """Sum `values` over the neighbours of each node of a level. Returns the number of those."""
    size = 0
    for row in range(levels.start[level], levels.start[level + 1]):
        bits = levels.sources[row] >> np.uint64(batch) & np.uint64(2**_BATCH - 1)
        counts.nodes[size], counts.sources[size] = levels.nodes[row], bits
        size += bits != 0
    for row in range(size):
        k, left, right = counts.nodes[row], splat(0.0), splat(0.0)
        for place in range(graph.indptr[k], graph.indptr[k + 1]):
            left += load(values, graph.indices[np.uint64(place)], 0)
            right += load(values, graph.indices[np.uint64(place)], LANES)
        store(counts.gathered, row, 0, left)
        store(counts.gathered, row, LANES, right)
    return size
