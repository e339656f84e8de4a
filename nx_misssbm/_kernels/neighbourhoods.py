"""Kernels over the neighbourhoods of nodes. None does more for a hub than read its own list."""

from typing import Annotated

import numpy as np

from .._base.types import Floats, Ints
from .arrays import Flags, Index, Matrix, Nodes, SingleRows, Stack, Vector
from .jit import kernel

#: The columns of `overlaps`.
COMMON, RESOURCE, THREE_STEPS, FOUR_STEPS, DAMPED, N_OVERLAPS = range(6)


@kernel
def walk_ends(
    indptr: Index,
    indices: Nodes,
    starts: Index,
    stopping: Vector,
    least: float,
    wanted: Flags,
    strangers: bool,
    ends: Annotated[Ints, np.int32, 2],
    values: SingleRows,
) -> None:
    """Where random walks from each of `starts` stop, with the weight `stopping` for each length.

    After the first step, no share below `least` goes down an edge, so a step costs 1 / `least` at
    most. A row gets the `wanted` ends with the highest weight / √degree, and -1 for none. With
    `strangers`, it gets neither its start nor a neighbour of that.
    """
    n, width = len(indptr) - 1, ends.shape[1]
    mass, total, carried = np.empty(n), np.empty(n), np.empty(n)
    front = np.empty(n, np.int64)
    reached = np.empty(n, np.int64)
    stopped = np.empty(n, np.int64)
    for i in range(n):  # a loop compiles sooner than `np.zeros`
        mass[i] = total[i] = 0.0
    for row in range(len(starts)):
        reached[0] = starts[row]
        mass[starts[row]] = 1.0
        n_reached = 1
        n_stopped = 0
        for step in range(len(stopping)):
            n_front = 0
            for k in range(n_reached):
                i = reached[k]
                if stopping[step] > 0 and wanted[i]:
                    if total[i] == 0:
                        stopped[n_stopped], n_stopped = i, n_stopped + 1
                    total[i] += stopping[step] * mass[i]
                share, mass[i] = mass[i] / max(indptr[i + 1] - indptr[i], 1), 0.0
                if step + 1 < len(stopping) and (share >= least or step == 0):
                    front[n_front] = i
                    carried[n_front] = share
                    n_front += 1
            n_reached = 0
            for k in range(n_front):
                for p in range(indptr[front[k]], indptr[front[k] + 1]):
                    j = indices[p]
                    if mass[j] == 0:
                        reached[n_reached], n_reached = j, n_reached + 1
                    mass[j] += carried[k]
        if strangers:
            total[starts[row]] = 0.0
            for p in range(indptr[starts[row]], indptr[starts[row] + 1]):
                total[indices[p]] = 0.0
        for k in range(width):
            ends[row, k], values[row, k] = -1, 0
        for k in range(n_stopped):
            i = stopped[k]
            value, total[i] = total[i] / np.sqrt(max(indptr[i + 1] - indptr[i], 1)), 0.0
            if n_stopped <= width:
                ends[row, k], values[row, k] = i if value > 0 else -1, value
            elif value > values[row, 0]:  # the row is a heap, with its least value first
                slot = 0
                while 2 * slot + 1 < width:
                    child = 2 * slot + 1
                    if child + 1 < width and values[row, child + 1] < values[row, child]:
                        child += 1
                    if values[row, child] >= value:
                        break
                    ends[row, slot], values[row, slot] = ends[row, child], values[row, child]
                    slot = child
                ends[row, slot], values[row, slot] = i, value


@kernel
def overlaps(
    source: Index,
    target: Index,
    indptr: Index,
    indices: Nodes,
    marks: Matrix,
    ends: Annotated[Ints, np.int32, 3],
    values: Annotated[Floats, np.float32, 3],
    sums: Matrix,
    marked: Stack,
) -> None:
    """Add up what each pair's nodes share. A run of pairs with one source reads its lists once.

    `ends` and `values` have each node's walks of two steps, and then its damped ones. `marked`
    gets resource allocation again for each two columns of `marks`, which weigh the two edges.
    """
    n = len(indptr) - 1
    place, near = np.empty(n + 1, np.int64), np.empty((n + 1, 2), np.float32)
    for i in range(n + 1):  # the end -1 is the last row
        place[i], near[i, 0], near[i, 1] = -1, 0, 0
    first = 0
    while first < len(source):
        i, last = source[first], first
        for p in range(indptr[i], indptr[i + 1]):
            place[indices[p]] = p
        for kind in range(2):
            for k in range(ends.shape[2]):
                near[ends[kind, i, k], kind] = values[kind, i, k]
        while last < len(source) and source[last] == i:
            j = target[last]
            for p in range(indptr[j], indptr[j + 1]):
                w = indices[p]
                if place[w] >= 0:
                    share = 1 / (indptr[w + 1] - indptr[w])
                    sums[last, COMMON] += 1
                    sums[last, RESOURCE] += share
                    for a in range(marks.shape[1]):
                        for b in range(marks.shape[1]):
                            marked[last, a, b] += share * marks[place[w], a] * marks[p, b]
                if near[w, 0] > 0:
                    sums[last, THREE_STEPS] += near[w, 0] / np.sqrt(indptr[w + 1] - indptr[w])
            for kind in range(2):
                total = 0.0
                for k in range(ends.shape[2]):
                    if ends[kind, j, k] < 0:
                        break
                    total += near[ends[kind, j, k], kind] * values[kind, j, k]
                sums[last, FOUR_STEPS + kind] = total
            last += 1
        for p in range(indptr[i], indptr[i + 1]):
            place[indices[p]] = -1
        for kind in range(2):
            for k in range(ends.shape[2]):
                near[ends[kind, i, k], kind] = 0
        first = last


@kernel
def row_products(
    source: Index, target: Index, left: SingleRows, right: SingleRows, out: Vector
) -> None:
    for pair in range(len(source)):
        total = 0.0
        for q in range(left.shape[1]):
            total += left[source[pair], q] * right[target[pair], q]
        out[pair] = total
