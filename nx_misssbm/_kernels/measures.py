"""Statistics of a completed graph, on CSR arrays. Unlike igraph's, they release the GIL."""

from typing import NamedTuple

import numpy as np

from .arrays import Index, Neighbours, Vector
from .jit import kernel

DAMPING = 0.85


class Adjacency(NamedTuple):
    indptr: Index
    indices: Neighbours


@kernel
def adjacency(n: int, source: Index, target: Index, either_way: bool) -> tuple[Index, Neighbours]:
    """Each source's targets, and if `either_way` also each target's sources. None is repeated."""
    end = np.zeros(n + 1, np.int64)
    for tie in range(len(source)):
        end[source[tie] + 1] += 1
        end[target[tie] + 1] += either_way
    for i in range(n):
        end[i + 1] += end[i]
    indices = np.empty(end[n], np.uint32)
    for tie in range(len(source)):
        i, k = source[tie], target[tie]
        indices[end[i]], end[i] = k, end[i] + 1
        if either_way:
            indices[end[k]], end[k] = i, end[k] + 1

    indptr, lister, kept = np.zeros(n + 1, np.int64), np.zeros(n, np.uint32), 0
    for i in range(n):
        for place in range(end[i - 1] if i else 0, end[i]):
            indices[kept] = k = indices[place]
            kept += lister[k] != i + 1
            lister[k] = i + 1
        indptr[i + 1] = kept
    return indptr, indices[:kept]


@kernel
def count_triangles(graph: Adjacency, triangles: Index) -> None:
    """At each node of an undirected graph. Each is found from its corner of least degree."""
    indptr, indices = graph
    n = len(triangles)
    start, higher = np.zeros(n + 1, np.int64), np.empty(len(indices) // 2 + 1, np.uint32)
    is_near, kept = np.zeros(n, np.uint32), 0
    for i in range(n):
        rank = (indptr[i + 1] - indptr[i]) * n + i
        for place in range(indptr[i], indptr[i + 1]):
            higher[kept] = k = indices[place]
            kept += (indptr[k + 1] - indptr[k]) * n + k > rank
        start[i + 1] = kept
    for i in range(n):
        for place in range(start[i], start[i + 1]):
            is_near[higher[place]] = i + 1
        for place in range(start[i], start[i + 1]):
            j, found = higher[place], 0
            for onward in range(start[j], start[j + 1]):
                k = higher[np.uint64(onward)]
                closes = is_near[k] == i + 1
                triangles[k] += closes
                found += closes
            triangles[i] += found
            triangles[j] += found


@kernel
def largest_component(graph: Adjacency) -> int:
    """The number of its nodes, in an undirected graph."""
    indptr, indices = graph
    n = len(graph.indptr) - 1
    most = 0
    is_found, queue = np.zeros(n, np.uint32), np.empty(n + 1, np.uint32)
    for root in range(n):
        queue[0], done, size = root, 0, 1 - np.int64(is_found[root])
        is_found[root] = 1
        while done < size:
            for place in range(indptr[queue[done]], indptr[queue[done] + 1]):
                queue[size] = k = indices[place]
                size += is_found[k] == 0
                is_found[k] = 1
            done += 1
        most = max(most, int(size))
    return most


@kernel
def solve_pagerank(entering: Adjacency, shares: Vector, tolerance: float, rank: Vector) -> None:
    """Gauss-Seidel on rank = 1 + damping × what comes in. `shares` is 1 / out-degree."""
    indptr, indices = entering
    passed = np.empty(len(rank))
    change = 1.0
    total = 0.0
    for i in range(len(rank)):
        passed[i] = rank[i] * shares[i]
    while change > tolerance * total:
        change = total = 0.0
        for i in range(len(rank)):
            received = 0.0
            for place in range(indptr[i], indptr[i + 1]):
                received += passed[indices[np.uint64(place)]]
            new = 1 + DAMPING * received
            change, total = change + abs(new - rank[i]), total + new
            rank[i], passed[i] = new, new * shares[i]
