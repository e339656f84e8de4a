"""Random sets of pairs, in time proportional to the pairs that are drawn."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from .._base.limits import BYTES_AN_EDGE, require_memory
from .._base.types import Floats, Ints
from .._chances import BlockChances, Chances
from .._observation import MISSING, Observation, joined


def random_pairs(
    sources: Ints, targets: Ints, rate: float, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Each combination of a source and a target, independently, with probability `rate`."""
    n_pairs = len(sources) * len(targets)
    chosen = rng.choice(n_pairs, rng.binomial(n_pairs, rate), replace=False, shuffle=False)
    i, j = np.divmod(np.sort(chosen), max(len(targets), 1))
    return sources[i], targets[j]


def draw_missing_edges(
    seen: Observation, chances: Chances, tau: Floats, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Draw each node's block, and then which missing pairs are edges."""
    n, Q = tau.shape
    blocks = np.minimum((tau.cumsum(axis=1) < rng.random((n, 1))).sum(axis=1), Q - 1)
    certain = np.eye(Q)[blocks]

    def one_by_one(source: Ints, target: Ints) -> tuple[Ints, Ints]:
        is_edge = rng.random(len(source)) < chances(source, target, certain)
        return source[is_edge], target[is_edge]

    if isinstance(chances, BlockChances):
        return joined([one_by_one(*seen.listed(MISSING)), *_unlisted(seen, chances, blocks, rng)])
    batches, n_drawn = [], 0
    for batch in seen.missing_pairs():
        batches.append(one_by_one(*batch))
        _require_room(n_drawn := n_drawn + len(batches[-1][0]))
    return joined(batches)


def _require_room(n_edges: float) -> None:
    request = f"Drawing {n_edges:,.0f} edges"
    require_memory(BYTES_AN_EDGE * n_edges, request, "Use fit.top_missing instead")


def _unlisted(
    seen: Observation, chances: BlockChances, blocks: Ints, rng: np.random.Generator
) -> Iterator[tuple[Ints, Ints]]:
    """Edges among the pairs that are missing by default, where nodes of one class are alike."""
    n_tiers, _, Q, _ = chances.table.shape
    rates = chances.table.transpose(0, 2, 1, 3).reshape(n_tiers * Q, -1)
    classes = chances.tier * Q + blocks
    sources, targets = (
        [np.flatnonzero((classes == c) & eligible) for c in range(len(rates))]
        for eligible in seen.unseen_ends
    )
    expected = np.array([*map(len, sources)]) @ rates @ np.array([*map(len, targets)])
    _require_room(expected / (1 if seen.directed else 2))
    for a, b in product(range(len(rates)), repeat=2):
        if (seen.directed or a <= b) and len(sources[a]) and len(targets[b]):
            source, target = random_pairs(sources[a], targets[b], rates[a, b], rng)
            wanted = source != target if seen.directed or a != b else source < target
            wanted &= seen.outcome_of(source, target) == MISSING
            yield source[wanted], target[wanted]
