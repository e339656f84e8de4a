"""A completed graph as lists that can change, and what one node reaches in them."""

from typing import Annotated, NamedTuple

import numpy as np

from .._base.types import Bools, Ints
from .arrays import Index, Integer, Matrix, Neighbours, Slots, Vector
from .jit import helper, inner

#: The columns of `Ties.nodes`.
START, SIZE, N_IN, BLOCK = range(4)
#: Those of `Ties.near`: the chance of two steps that end at the node, that of each step from it,
#: its flags, and the two-step paths by their ways.
WALKS, STEP, FLAGS, PATHS = range(4)
#: The flags, as bits: a tie from the visited node and one to it, and the node's group and side.
OUT_BIT, IN_BIT, GROUP_BIT, SIDE_BIT = range(4)
#: What an entry adds for a directed tie that comes in, and for one that may move.
COMES_IN, MOVES = 1, 2
#: Chances are whole numbers of this part, so that their sums are exact and come back to 0.
UNIT = 1 << 16
#: No walk goes through a node with more ties, so that no candidate costs more.
HUB = 1000


class Ties(NamedTuple):
    """Lists with room to grow. An entry is 4 × neighbour, plus `MOVES` and `COMES_IN`.

    What is read together lies in one row, as a large graph's time goes in waiting for memory.
    """

    nodes: Slots
    entries: Neighbours
    near: Annotated[Ints, np.int32, 2]
    directed: bool
    is_bipartite: bool
    #: The ties from each block to each, and those that each receives.
    between: Matrix
    received: Vector

    @classmethod
    def empty(
        cls, n_ties: int, block: Ints, group: Bools, side: Bools | None, directed: bool
    ) -> "Ties":
        n, Q = len(block), block.max() + 1
        nodes, entries = np.zeros((n + 1, 4), np.uint32), np.zeros(4 * n_ties + 8 * n, np.uint32)
        nodes[:n, BLOCK] = block
        near = np.zeros((n, 8 if directed else 4), np.int32)
        near[:, FLAGS] = group << GROUP_BIT | (0 if side is None else side << SIDE_BIT)
        return cls(nodes, entries, near, directed, side is not None, np.zeros((Q, Q)), np.zeros(Q))


@helper
def fill(ties: Ties, source: Index, target: Index, n_fixed: int) -> None:
    """The first `n_fixed` ties do not move. Each node gets room for twice its ties, and more."""
    nodes, n = ties.nodes, len(ties.near)
    for q in range(len(ties.received)):
        ties.received[q] = 1
        for l in range(len(ties.received)):
            ties.between[q, l] = 0
    i: Integer
    for i in range(n):
        nodes[i, SIZE] = nodes[i, N_IN] = 0
    for tie in range(len(source)):
        nodes[np.uint32(source[tie]), SIZE] += 1
        nodes[np.uint32(target[tie]), SIZE] += 1
    for i in range(n):
        nodes[i + 1, START] = nodes[i, START] + 2 * nodes[i, SIZE] + 8
        ties.received[nodes[i, BLOCK]] += nodes[i, SIZE]
        _note_step(ties, i)
        nodes[i, SIZE] = 0
    for tie in range(len(source)):
        i, k = np.uint32(source[tie]), np.uint32(target[tie])
        entry = 4 * k + MOVES * (tie >= n_fixed)
        _append(ties, i, entry)
        _append(ties, k, _mirrored(ties, i, entry))
        _count(ties, i, k, 1)


@inner
def moving_targets(ties: Ties, i: Integer, targets: Neighbours) -> int:
    """List them, and return their number."""
    first, end = span(ties, i)
    count = 0
    for place in range(first, end):
        targets[np.uint32(count)] = ties.entries[place] >> 2
        count += ties.entries[place] & 3 == MOVES
    return count


@inner
def _mirrored(ties: Ties, i: Integer, entry: Integer) -> int:
    """An entry of i, as its neighbour lists it."""
    return 4 * i + (entry & 3 ^ COMES_IN * ties.directed)


@helper
def enter(ties: Ties, i: Integer) -> None:
    """Take a node out of its neighbours' lists, and note what it reaches.

    The rest of the graph then stands still while the node's ties move.
    """
    first, end = span(ties, i)
    for place in range(first, end):
        entry = ties.entries[place]
        _remove(ties, entry >> 2, _mirrored(ties, i, entry))
        _note_step(ties, entry >> 2)
    for place in range(first, end):
        _reach(ties, ties.entries[place], 1)
    ties.near[i, STEP] = 0  # a walk that fails comes here, and stays
    ties.near[i, FLAGS] += 1 << OUT_BIT  # as if it were tied to itself


@helper
def leave(ties: Ties, i: Integer) -> None:
    """Undo `enter`, with the ties that the node has now."""
    first, end = span(ties, i)
    for place in range(first, end):
        _reach(ties, ties.entries[place], -1)
    for place in range(first, end):
        entry = ties.entries[place]
        _append(ties, entry >> 2, _mirrored(ties, i, entry))
        _note_step(ties, entry >> 2)
    _note_step(ties, i)
    ties.near[i, FLAGS] -= 1 << OUT_BIT


@inner
def untie(ties: Ties, i: Integer, k: Integer) -> None:
    """For a tie from the node that was entered."""
    _remove(ties, i, 4 * k + MOVES)
    _count(ties, i, k, -1)
    _reach(ties, 4 * k, -1)


@inner
def retie(ties: Ties, i: Integer, k: Integer) -> None:
    _append(ties, i, 4 * k + MOVES)
    _count(ties, i, k, 1)
    _reach(ties, 4 * k, 1)


@inner
def has_room(ties: Ties, k: Integer) -> bool:
    """For a tie from the node that was entered, and for one that it returns."""
    return ties.nodes[k, START] + ties.nodes[k, SIZE] + 2 <= ties.nodes[k + 1, START]


@inner
def three_steps(ties: Ties, k: Integer) -> float:
    """The walks of three steps that end at k, with one for each tie of the node entered."""
    first, end = span(ties, k)
    total = 0
    for place in range(first, end if ties.near[k, STEP] else first):
        w = ties.entries[place] >> 2
        total += np.int64(ties.near[w, WALKS]) * ties.near[w, STEP]
    return total / UNIT / UNIT


@inner
def span(ties: Ties, i: Integer) -> tuple[Integer, Integer]:
    """Unsigned indices spare each access the test for a negative one, which doubles its cost."""
    first = np.uint64(ties.nodes[i, START])
    return first, first + np.uint64(ties.nodes[i, SIZE])


@inner
def _append(ties: Ties, i: Integer, entry: Integer) -> None:
    ties.entries[span(ties, i)[1]] = entry
    ties.nodes[i, SIZE] += 1


@inner
def _remove(ties: Ties, i: Integer, entry: Integer) -> None:
    place = last = np.int64(span(ties, i)[1]) - 1
    while ties.entries[np.uint64(place)] != entry:
        place -= 1
    ties.entries[place] = ties.entries[last]
    ties.nodes[i, SIZE] -= 1


@inner
def _note_step(ties: Ties, i: Integer) -> None:
    size = ties.nodes[i, SIZE]
    ties.near[i, STEP] = np.int32(UNIT / size) if 0 < size <= HUB else 0


@inner
def _count(ties: Ties, i: Integer, k: Integer, change: int) -> None:
    q, l = ties.nodes[i, BLOCK], ties.nodes[k, BLOCK]
    ties.nodes[k, N_IN] = np.int64(ties.nodes[k, N_IN]) + change
    ties.between[q, l] += change
    if not ties.directed:
        ties.between[l, q] += change


@inner
def _reach(ties: Ties, entry: Integer, change: int) -> None:
    """Add or take away the paths that begin with one tie."""
    near = ties.near
    w = entry >> 2
    way = entry & COMES_IN
    signed = np.int64(change)
    near[w, FLAGS] += signed << way
    first, end = span(ties, w)
    step = signed * near[w, STEP]
    for place in range(first, end if step else first):
        onward = ties.entries[place]
        near[onward >> 2, PATHS + 2 * way + (onward & COMES_IN)] += signed
        near[onward >> 2, WALKS] += step
