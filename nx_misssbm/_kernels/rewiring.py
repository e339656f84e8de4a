"""The chain's kernel: a tie keeps its source, and chooses its target anew among a few candidates.

A target's weight is exp(slopes · features), given all the other ties. Candidates come from short
walks, from the known lists and from anywhere. Each weight is divided by the chance of its being
proposed, which makes the choice a Gibbs step, and a regression on such choices consistent.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .._base.types import MISSING, Floats, Ints
from .arrays import Index, Matrix, Nodes, Stack, Vector
from .jit import helper, kernel
from .known import Known, describe_known, outcome_of, place_of

#: The features that the ties give a pair, and how many more if they have a direction.
N_FEATURES, N_DIRECTED = 9, 9
#: The columns of `near`: ties out and in, two-step paths by their two directions, and their walks.
_OUT, _IN, _PATHS, *_, _WALKS, N_NEAR = range(8)
#: No walk goes through a node with more ties, so that no candidate costs more.
_HUB = 1000
#: The proposals that may be made for each candidate, as most are of pairs that are not open.
_TRIES = 12


class Ties(NamedTuple):
    """Lists with room to grow. An entry is 2 × neighbour, plus 1 if a directed tie comes in."""

    start: Index
    size: Nodes
    entries: Nodes
    n_in: Nodes
    directed: bool
    #: Each node's block, the ties from each block to each, and those that each receives.
    block: Index
    between: Matrix
    received: Vector


@kernel
def fill(ties: Ties, source: Index, target: Index) -> None:
    for tie in range(len(source)):
        i, k = source[tie], target[tie]
        _append(ties, i, 2 * k)
        _append(ties, k, 2 * i + ties.directed)
        _count(ties, i, k, 1)


@kernel
def rewire(
    ties: Ties,
    known: Known,
    side: Annotated[Ints, np.int8, 1],
    source: Index,
    target: Index,
    rule: Matrix,
    rows: Stack,
    rng: np.random.Generator,
) -> None:
    """Move each of these ties, which are sorted by `source`, to a missing pair.

    `rule` has the slopes, and the most that each feature may add. Without one, nothing moves
    and the candidates are observed non-edges: `rows` then gets, for each tie, the features of its
    own target and of its candidates. The last column is the chance of being proposed, or else 0.
    """
    n, is_moving = len(ties.size), len(rule) > 0
    near, mean_degree = np.zeros((n, N_NEAR), np.float32), ties.size.sum() / n
    last = rows.shape[2] - 1
    for tie in range(len(source)):
        i, own = source[tie], target[tie]
        if tie == 0 or source[tie - 1] != i:
            _visit(ties, i, near, -1)
        _remove(ties, i, 2 * own)
        _count(ties, i, own, -1)
        _reach(ties, 2 * own, near, -1)

        table, n_found, total, k = rows[0 if is_moving else tie], 0, 0.0, own
        for attempt in range(_TRIES * len(table)):
            if attempt:
                k = _propose(ties, known, i, rng)
                if k < 0 or k == i or near[k, _OUT] > 0 or side[i] * side[k] > 0:
                    continue
                if (outcome_of(known, 0, i, k) == MISSING) != is_moving:
                    continue
            row = table[n_found]
            _describe(ties, known, near, mean_degree, i, k, row)
            if is_moving:
                log_weight = 0.0
                for f in range(last):
                    log_weight += min(rule[0, f] * row[f], rule[1, f])
                weight = np.exp(log_weight) / row[last]
                # The node's list needs room for this tie and for one that it returns.
                if attempt == 0 or ties.start[k] + ties.size[k] + 2 <= ties.start[k + 1]:
                    total += weight
                    if rng.random() * total < weight:
                        target[tie] = k
            n_found += 1
            if n_found == len(table):
                break

        _append(ties, i, 2 * target[tie])
        _count(ties, i, target[tie], 1)
        _reach(ties, 2 * target[tie], near, 1)
        if tie + 1 == len(source) or source[tie + 1] != i:
            _visit(ties, i, near, 1)


@helper
def _append(ties: Ties, i: int, entry: int) -> None:
    ties.entries[ties.start[i] + ties.size[i]] = entry
    ties.size[i] += 1


@helper
def _remove(ties: Ties, i: int, entry: int) -> None:
    place = ties.start[i]
    while ties.entries[place] != entry:
        place += 1
    ties.size[i] -= 1
    ties.entries[place] = ties.entries[ties.start[i] + ties.size[i]]


@helper
def _count(ties: Ties, i: int, k: int, change: int) -> None:
    ties.n_in[k] += change
    ties.between[ties.block[i], ties.block[k]] += change
    if not ties.directed:
        ties.between[ties.block[k], ties.block[i]] += change


@helper
def _visit(ties: Ties, i: int, near: Floats, change: int) -> None:
    """Take a node out of its neighbours' lists and note what it reaches, or undo both.

    The rest of the graph then stands still while the node's ties move.
    """
    first, end = ties.start[i], ties.start[i] + ties.size[i]
    for stage in range(2):
        for place in range(first, end):
            entry = ties.entries[place]
            mirror = 2 * i + (ties.directed and not entry & 1)
            if (stage == 0) != (change < 0):
                _reach(ties, entry, near, -change)
            elif change < 0:
                _remove(ties, entry >> 1, mirror)
            else:
                _append(ties, entry >> 1, mirror)


@helper
def _reach(ties: Ties, entry: int, near: Floats, change: int) -> None:
    """Add or take away the paths that begin with one tie."""
    w, way = entry >> 1, entry & 1
    near[w, way] += change
    if ties.size[w] <= _HUB:
        # A share has few digits, so that sums of them are exact and come back to 0.
        share = change * (65536 // max(ties.size[w], 1)) / 65536
        for place in range(ties.start[w], ties.start[w] + ties.size[w]):
            onward = ties.entries[place]
            near[onward >> 1, _PATHS + 2 * way + (onward & 1)] += change
            near[onward >> 1, _WALKS] += share


@helper
def _propose(ties: Ties, known: Known, i: int, rng: np.random.Generator) -> int:
    """From anywhere, from a walk of one, two or three steps, or from a layer's list; or -1."""
    n, kind = len(ties.size), int(rng.random() * (4 + len(known.group)))
    if kind == 0:
        return int(rng.random() * n)
    if kind >= 4:
        row = (kind - 4) * n + i
        length = known.indptr[row + 1] - known.indptr[row]
        return known.indices[known.indptr[row] + int(rng.random() * length)] if length else -1
    for step in range(kind):
        if ties.size[i] == 0 or (step > 0 and ties.size[i] > _HUB):
            return -1
        i = ties.entries[ties.start[i] + int(rng.random() * ties.size[i])] >> 1
    return -1 if kind == 3 and ties.size[i] > _HUB else i


@helper
def _describe(
    ties: Ties, known: Known, near: Floats, mean_degree: float, i: int, k: int, row: Floats
) -> None:
    n, returned, walks = len(ties.size), near[k, _IN], near[k, _WALKS]
    own, degree, three_steps = ties.size[i], ties.size[k], 0.0
    if degree <= _HUB:
        for place in range(ties.start[k], ties.start[k] + degree):
            w = ties.entries[place] >> 1
            if near[w, _WALKS] > 0 and ties.size[w] <= _HUB:
                three_steps += near[w, _WALKS] / ties.size[w]
    proposed = 1 / n + (returned + walks + three_steps) / max(own, 1)
    for layer in range(len(known.group)):
        if place_of(known, layer, i, k) >= 0:
            proposed += 1 / (known.indptr[layer * n + i + 1] - known.indptr[layer * n + i])
    row[len(row) - 1] = proposed

    describe_known(known, i, k, row)
    at = len(row) - 1 - N_FEATURES - N_DIRECTED * ties.directed
    paths = near[k, _PATHS] + near[k, _PATHS + 1] + near[k, _PATHS + 2] + near[k, _PATHS + 3]
    log_paths = np.log(1.0 + paths)
    log_own, log_degree = np.log((1 + own) / mean_degree), np.log((1 + degree) / mean_degree)
    q, l = ties.block[i], ties.block[k]
    row[at] = np.log((ties.between[q, l] + 0.5) / ties.received[l])
    row[at + 1], row[at + 2] = log_paths, paths > 0
    row[at + 3] = np.log(1 + walks * mean_degree)
    row[at + 4] = np.log(0.3 + three_steps * n * mean_degree / ((1 + own) * (1 + degree)))
    row[at + 5], row[at + 6] = log_degree, degree == 0
    row[at + 7], row[at + 8] = log_degree * log_degree, log_degree * log_own
    if ties.directed:
        at += N_FEATURES
        for way in range(4):
            row[at + way] = np.log(1.0 + near[k, _PATHS + way])
        log_out = np.log((1 + degree - ties.n_in[k]) / mean_degree)
        row[at + 4] = np.log(1 + ties.n_in[k])
        row[at + 5], row[at + 6] = returned, returned * log_paths
        row[at + 7], row[at + 8] = returned * log_out, returned * log_own
