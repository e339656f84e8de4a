"""The chain's kernel: a tie keeps its source, and chooses its target anew among a few candidates.

A target's weight is exp(slopes · features), given all the other ties. Candidates come from short
walks, from the known lists and from anywhere. Each weight is divided by the chance of its being
proposed, which makes the choice a Gibbs step, and a regression on such choices consistent.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .._base.types import MISSING, Ints
from .arrays import Index, Integer, Matrix, Neighbours, Stack
from .jit import helper, inner, kernel
from .known import Known, describe_known, outcome_of, place_of
from .lanes import LANES, exp, load, log_ratio, maximum, padded_rows, splat, store
from .ties import (
    BLOCK,
    FLAGS,
    GROUP_BIT,
    IN_BIT,
    N_IN,
    PATHS,
    SIDE_BIT,
    SIZE,
    START,
    STEP,
    UNIT,
    WALKS,
    Ties,
    enter,
    fill,
    has_room,
    leave,
    moving_targets,
    retie,
    three_steps,
    untie,
)

#: The features that the ties give a pair, and how many more if they have a direction.
N_FEATURES, N_DIRECTED = 9, 9
#: The proposals that may be made for each candidate, as most are of pairs that are not open.
_TRIES = 8
#: The rows of `Candidates.counts`. The last four are the two-step paths by their ways.
_BETWEEN, _PATHS, _WALKS, _THREE_STEPS, _DEGREE, _IN, _RETURNED, _LISTED, _WAYS = range(9)


class Candidates(NamedTuple):
    """The tie's own target and its rivals, in a column each, so that they are rated as vectors."""

    nodes: Neighbours
    #: A node from anywhere, and where a walk is after two steps, three and one.
    ends: Neighbours
    counts: Matrix
    #: The features, and then the chance of being proposed.
    features: Matrix
    #: The state of SplitMix64, which unlike NumPy's generators can be inlined.
    random: Annotated[Ints, np.uint64, 1]

    @classmethod
    def empty(cls, n_rivals: int, width: int, rng: np.random.Generator) -> "Candidates":
        size, state = 1 + n_rivals, rng.integers(2**63, size=1, dtype=np.uint64)
        counts = padded_rows(_WAYS + 4, size)
        return cls(
            np.zeros(size, np.uint32),
            np.zeros(4, np.uint32),
            counts,
            padded_rows(width, size),
            state,
        )


@kernel
def rewire(
    ties: Ties,
    known: Known,
    source: Index,
    target: Index,
    n_fixed: int,
    order: Neighbours,
    found: Candidates,
    rule: Matrix,
    rows: Stack,
) -> None:
    """Each node in `order` moves the ties that leave it, but for the first `n_fixed`.

    An undirected tie so moves twice. `rule` has the slopes, and the most that each feature may add.
    Without one, nothing moves and the candidates are observed non-edges: `rows` then gets their
    `Candidates.features` for each tie.
    """
    fill(ties, source, target, n_fixed)
    n, is_moving, done = len(order), len(rule) > 0, 0
    targets = np.empty(2 * n, np.uint32)
    for i in order:
        n_ties = moving_targets(ties, i, targets)
        if n_ties == 0:
            continue
        opening = _open_flags(ties, known, i, is_moving)
        enter(ties, i)
        for tie in range(n_ties):
            k = targets[tie]
            untie(ties, i, k)
            n_found = _propose(ties, known, i, k, opening, is_moving, found)
            _describe(ties, known, 2 * len(source) / n, i, n_found, found)
            if is_moving:
                k = _choose(ties, rule, n_found, found)
            else:
                for slot in range(n_found):
                    for f in range(rows.shape[2]):
                        rows[done, slot, f] = found.features[f, slot]
                done += 1
            retie(ties, i, k)
        leave(ties, i)

    for i in order:
        for tie in range(moving_targets(ties, i, targets)):
            if ties.directed or i < targets[tie]:
                source[n_fixed], target[n_fixed] = i, targets[tie]
                n_fixed += 1


@inner
def _random_bits(found: Candidates) -> tuple[Integer, Integer]:
    """Twice 32 of them. A number below n is then ``bits * n >> 32``."""
    found.random[0] = z = found.random[0] + np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ z >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ z >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    z ^= z >> np.uint64(31)
    return np.int64(z >> np.uint64(32)), np.int64(z & np.uint64(0xFFFFFFFF))


@inner
def _step(ties: Ties, i: int, bits: int) -> Integer:
    """A neighbour at random. An empty list gives any node."""
    place = ties.nodes[i, START] + np.uint32(bits * np.int64(ties.nodes[i, SIZE]) >> 32)
    return np.uint32(ties.entries[place] >> 2)


@inner
def _open_flags(ties: Ties, known: Known, i: int, is_moving: bool) -> tuple[int, int]:
    """A bit for each value of the flags: of i's untied pairs, and of those open by default."""
    own, pairs, by_default = ties.near[i, FLAGS], 0, 0
    for flags in range(0, 2 << SIDE_BIT, 2):
        is_pair = (flags ^ own) >> SIDE_BIT == ties.is_bipartite
        outcome = known.defaults[0, own >> GROUP_BIT & 1, flags >> GROUP_BIT & 1]
        pairs |= is_pair << flags
        by_default |= (is_pair & ((outcome == MISSING) == is_moving)) << flags
    return pairs, by_default


@inner
def _n_layers(known: Known, i: int) -> int:
    """None, if none of them lists a pair of the node."""
    n_layers, n = known.group.shape
    for layer in range(n_layers):
        if known.indptr[layer * n + i + 1] > known.indptr[layer * n + i]:
            return n_layers
    return 0


@helper
def _propose(
    ties: Ties,
    known: Known,
    i: int,
    own: int,
    opening: tuple[int, int],
    is_moving: bool,
    found: Candidates,
) -> int:
    """From anywhere, from a walk of one, two or three steps, or from a layer's list.

    Every try takes all three steps. With no branch to mispredict, the processor then waits for
    the memory of several tries at once.
    """
    near, nodes, ends = ties.near, found.nodes, found.ends
    n, n_layers = len(near), _n_layers(known, i)
    n_walks = 3 + ties.directed  # without direction, one step leads to a tie that is there
    n_kinds = n_walks + n_layers
    nodes[0], n_found, has_ties = own, 1, ties.nodes[i, SIZE] > 0
    for _ in range(_TRIES * len(nodes)):
        choice, first = _random_bits(found)
        second, third = _random_bits(found)
        kind = np.uint32(choice * n_kinds >> 32)
        if kind < n_walks:
            ends[0] = first * n >> 32
            ends[3] = one = _step(ties, i, first) if has_ties else i
            two = _step(ties, one, second)
            ends[1] = two = two if near[one, STEP] else i
            three = _step(ties, two, third)
            ends[2] = three if near[two, STEP] * near[three, STEP] else i
            k = ends[kind]
        else:
            row = (kind - n_walks) * n + i
            length = known.indptr[row + 1] - known.indptr[row]
            k = (
                np.uint32(known.indices[known.indptr[row] + (first * length >> 32)])
                if length
                else i
            )
        nodes[np.uint32(n_found)] = k
        if n_layers:
            is_open = (outcome_of(known, 0, i, k) == MISSING) == is_moving
            n_found += opening[0] >> near[k, FLAGS] & is_open
        else:
            n_found += opening[1] >> near[k, FLAGS] & 1
        if n_found == len(nodes):
            break
    return n_found


@helper
def _describe(
    ties: Ties, known: Known, mean_degree: float, i: int, n_found: int, found: Candidates
) -> None:
    nodes = ties.nodes
    near = ties.near
    counts = found.counts
    features = found.features
    n, own, last = len(near), float(nodes[i, SIZE]), len(features) - 1
    at, n_layers = last - N_FEATURES - N_DIRECTED * ties.directed, _n_layers(known, i)
    for slot in range(n_found):
        k = found.nodes[slot]
        l, paths, listed = nodes[k, BLOCK], 0, 0.0
        for way in range(4 if ties.directed else 1):
            counts[_WAYS + way, slot] = near[k, PATHS + way]
            paths += near[k, PATHS + way]
        for layer in range(n_layers):
            if place_of(known, layer, i, k) >= 0:
                listed += 1 / (known.indptr[layer * n + i + 1] - known.indptr[layer * n + i])
        counts[_BETWEEN, slot] = (ties.between[nodes[i, BLOCK], l] + 0.5) / ties.received[l]
        counts[_PATHS, slot], counts[_WALKS, slot] = paths, near[k, WALKS] / UNIT
        counts[_DEGREE, slot], counts[_IN, slot] = nodes[k, SIZE], nodes[k, N_IN]
        counts[_RETURNED, slot], counts[_LISTED, slot] = near[k, FLAGS] >> IN_BIT & 1, listed
        features[at + 2, slot], features[at + 6, slot] = paths > 0, nodes[k, SIZE] == 0
        if at:
            describe_known(known, i, k, features[:, slot])
    for slot in range(n_found):
        counts[_THREE_STEPS, slot] = three_steps(ties, found.nodes[slot])

    one, typical = splat(1.0), splat(mean_degree)
    log_own = log_ratio(splat(1 + own), typical)
    for s in range(0, n_found, LANES):
        walks, further = load(counts, _WALKS, s), load(counts, _THREE_STEPS, s)
        degree, returned = load(counts, _DEGREE, s) + 1.0, load(counts, _RETURNED, s)
        proposed = (returned + walks + further) * (1 / max(own, 1.0)) + load(counts, _LISTED, s)
        store(features, last, s, proposed + 1 / n)
        log_paths = log_ratio(load(counts, _PATHS, s) + 1.0, one)
        log_degree = log_ratio(degree, typical)
        further = further * (n * mean_degree / (1 + own)) + 0.3 * degree
        store(features, at, s, log_ratio(load(counts, _BETWEEN, s), one))
        store(features, at + 1, s, log_paths)
        store(features, at + 3, s, log_ratio(walks * mean_degree + 1.0, one))
        store(features, at + 4, s, log_ratio(further, degree))
        store(features, at + 5, s, log_degree)
        store(features, at + 7, s, log_degree * log_degree)
        store(features, at + 8, s, log_degree * log_own)
        if ties.directed:
            to, n_in = at + N_FEATURES, load(counts, _IN, s)
            for way in range(4):
                store(features, to + way, s, log_ratio(load(counts, _WAYS + way, s) + 1.0, one))
            store(features, to + 4, s, log_ratio(n_in + 1.0, one))
            store(features, to + 5, s, returned)
            store(features, to + 6, s, returned * log_paths)
            store(features, to + 7, s, returned * log_ratio(degree - n_in, typical))
            store(features, to + 8, s, returned * log_own)


@helper
def _choose(ties: Ties, rule: Matrix, n_found: int, found: Candidates) -> int:
    features, last = found.features, len(found.features) - 1
    for s in range(0, n_found, LANES):
        log_weight = splat(0.0)
        for f in range(last):
            log_weight -= maximum(load(features, f, s) * -rule[0, f], splat(-rule[1, f]))
        store(features, last, s, exp(log_weight) / load(features, last, s))
    for slot in range(1, n_found):  # running totals
        weight = features[last, slot] * has_room(ties, found.nodes[slot])
        features[last, slot] = features[last, slot - 1] + weight
    drawn, chosen = _random_bits(found)[0] / 2**32 * features[last, n_found - 1], 0
    for slot in range(n_found - 1):
        chosen += features[last, slot] <= drawn
    return found.nodes[chosen]
